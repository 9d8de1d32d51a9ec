"""Scratch a photo, find the scratch, fill it, and write scratched.png and healed.png."""

from importlib.resources import files

import numpy as np

import texstudio as ts

photo = ts.read_image(files("texstudio") / "resources" / "photos" / "cat.jpg")
rows, columns = np.indices(photo.pixels.shape[:2])
scratched = photo.pixels.copy()
from_line = np.abs(rows - 0.4 * columns - 30)
scratched[from_line < 1.2] = 245

# Whiskers look like scratches too, so keep what is found within a rough band round the damage.
healed = ts.fill(scratched, ts.find_damage(scratched) & (from_line < 15))

ts.write_image("scratched.png", scratched)
ts.write_image("healed.png", healed.image, profile=photo.profile, metadata=photo.metadata)
