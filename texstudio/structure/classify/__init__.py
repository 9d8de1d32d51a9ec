"""Telling textures apart: by their densities, as in the paper, or by local binary patterns."""

KINDS = ("patterns", "learned", "fixed")  # the most accurate first
