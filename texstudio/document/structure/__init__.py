"""What the Structure workspace edits and shows."""
