"""texstudio split"""

from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_outputs, read_pixels
from texstudio.cli.terminal import plain, progress_bar, show
from texstudio.core.errors import InputError
from texstudio.figures.appearance import label_colours, label_picture


def split(
    image: Annotated[Path, Argument(metavar="IMAGE", help="A picture of several textures.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="The image to write, with a flat colour for each.")
    ],
    count: Annotated[int | None, Option(metavar="N", help="How many textures it shows.")] = None,
    classifier: Annotated[
        Path | None, Option(metavar="FILE", help="In place of --count: one that classify saved.")
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Label each pixel of a picture with its texture."""
    if (count is None) == (classifier is None):
        raise InputError("Give one of --count N and --classifier FILE, to say what the textures are.")
    known, pixels = classifier and ts.load_classifier(classifier), read_pixels(image)
    check_outputs([output], (pixels.shape[0], pixels.shape[1]), [image, *filter(None, [classifier])])
    with progress_bar() as progress:
        if known:
            labels = known.segment(pixels, threads=threads, progress=progress)
        else:
            labels = ts.split(pixels, count or 0, seed=seed, threads=threads, progress=progress)
    ts.write_image(output, label_picture(labels))
    shares = np.bincount(labels.ravel()) / labels.size
    for index, (share, colour) in enumerate(zip(shares, label_colours(len(shares)), strict=True)):
        if share:
            show(
                f"#{colour.tobytes().hex()}  {share:6.1%}  {plain(known.classes[index]) if known else index}"
            )
