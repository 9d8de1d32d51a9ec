"""Scratch a photo, find the scratch, fill it, and write scratched.png and healed.png."""

from importlib.resources import files

import numpy as np

import texstudio as ts

photo = ts.read_image(files("texstudio") / "resources" / "photos" / "cat.jpg")
rows, columns = np.indices(photo.pixels.shape[:2])
scratched = photo.pixels.copy()
scratched[np.abs(rows - 0.4 * columns - 30) < 1.2] = 245

healed = ts.fill(scratched, ts.find_damage(scratched))

ts.write_image("scratched.png", scratched)
ts.write_image("healed.png", healed.image, profile=photo.profile, metadata=photo.metadata)
