"""Texture Studio: textures from examples."""
