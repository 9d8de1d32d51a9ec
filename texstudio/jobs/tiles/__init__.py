"""Variants of a tile, and terrain sets."""
