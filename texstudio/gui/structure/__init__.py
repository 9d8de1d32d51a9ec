"""The Structure workspace."""
