"""Learn which pixels of a brick wall predict which, put that to work, and write contexts.png.

The picture shows the wall, then its synthesis from a square window and from as many learned pixels.
"""

from importlib.resources import files

import numpy as np

import texstudio as ts

textures = files("texstudio") / "resources" / "textures"
bricks, gravel = (ts.read_image(textures / f"{name}.jpg").pixels for name in ("grey-bricks", "gravel"))
wall = bricks[:240:3, :240:3]  # reduced, so that a whole row of bricks lies within the radius

model = ts.learn(wall, radius=12)
gain = model.tree[0].entropy - model.entropy
print(f"The parents {model.parents} gain {gain:.2f} bits, and leave {model.entropy:.2f}.")
ts.save_model("wall.tsmodel", model)

square = ts.synthesize(wall, wall.shape[:2], method=ts.Resample(window=4, scan="rectangular"))
learned = ts.synthesize(wall, wall.shape[:2], method=ts.Resample(context=model.context(24)))
ts.write_image("contexts.png", np.hstack([wall, square.image, learned.image]))

classifier = ts.train_classifier({"bricks": bricks[:96, :96], "gravel": gravel[:96, :96]}, kind="patterns")
print("The far corner of the bricks:", classifier.rank(bricks[-96:, -96:]))
