"""Learn which pixels of a brick wall predict which, put that to work, and write contexts.png.

The picture shows the wall, then its synthesis from a square window of 12 pixels and from 12 learned ones.
"""

from importlib.resources import files

import numpy as np
from PIL import Image

import texstudio as ts

textures = files("texstudio") / "resources" / "textures"
bricks, gravel = (ts.read_image(textures / f"{name}.jpg").pixels for name in ("grey-bricks", "gravel"))
wall = np.array(Image.fromarray(bricks).resize((144, 144)))  # so that a course is 12 pixels high

model = ts.learn(wall, radius=12)
gain = model.tree[0].entropy - model.entropy
print(f"The parents {model.parents} gain {gain:.2f} bits, and leave {model.entropy:.2f}.")
ts.save_model("wall.tsmodel", model)

square = ts.synthesize(wall, wall.shape, method=ts.Resample(window=3, scan="rectangular"))
learned = ts.synthesize(wall, wall.shape, method=ts.Resample(context=model.context(12)))
panels = [np.pad(each, 4, constant_values=255) for each in (wall, square.image, learned.image)]
ts.write_image("contexts.png", np.hstack(panels))

classifier = ts.train_classifier({"bricks": bricks[:96, :96], "gravel": gravel[:96, :96]}, kind="patterns")
print("The far corner of the bricks:", classifier.rank(bricks[-96:, -96:]))
