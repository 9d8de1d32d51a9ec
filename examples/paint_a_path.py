"""Grow a tiling ground of leaves, paint a gravel path through it, and write ground.png."""

from importlib.resources import files

import numpy as np

import texstudio as ts

samples = files("texstudio") / "resources" / "textures"
leaves, gravel = (ts.read_image(samples / name).pixels for name in ("autumn-leaves.jpg", "gravel.jpg"))

# Weights are shares of the area: here one part gravel in ten, in small clumps.
mixer = ts.Mixer([leaves, gravel], np.tile([9, 1], (768, 768, 1)), tile=True, method=ts.Patch(clump_size=32))

only_gravel = np.tile([0, 1], (120, 16, 1))
for left in range(0, 768, 16):
    mixer.update((round(320 + 110 * np.sin(2 * np.pi * left / 768)), left), only_gravel)

ts.write_image("ground.png", mixer.image)
