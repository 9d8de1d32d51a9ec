"""Learning a texture's structure, and classifying by it."""
