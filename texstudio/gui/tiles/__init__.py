"""The Tile Set dialog."""
