"""Growing and mixing textures, and writing them as materials."""
