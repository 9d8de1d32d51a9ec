"""The Paint workspace."""
