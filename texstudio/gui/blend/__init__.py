"""The Blend workspace: textures mixed by ratio, with universal simulation."""
