"""Tiles that fit each other: variants of one tile, and terrain sets. The pictures are grown elsewhere."""
