"""Blending textures by ratio."""
