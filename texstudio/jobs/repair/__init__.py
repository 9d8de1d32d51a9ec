"""Mending a photo, and replacing parts of it."""
