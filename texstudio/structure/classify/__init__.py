"""Telling textures apart: by their densities, as in the paper, or by local binary patterns."""
