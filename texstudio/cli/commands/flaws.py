"""texstudio flaws"""

from pathlib import Path
from typing import Annotated

import scipy
from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.sources import check_not_an_input, check_outputs, read_pixels
from texstudio.cli.terminal import progress_bar, show
from texstudio.figures import check_figure_path, export_surprise
from texstudio.files.atomic import all_or_none
from texstudio.files.masks import write_mask


def flaws(
    image: Annotated[Path, Argument(metavar="IMAGE", help="A piece of the texture, at the model's scale.")],
    model: Annotated[Path, Argument(metavar="MODEL", help="What learn wrote for a sound piece.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="The mask to write, as fill takes it.")
    ],
    sensitivity: Annotated[
        float,
        Option(metavar="0..1", min=0, max=1, help="Higher marks fainter flaws, and more sound texture."),
    ] = 0.5,
    surprise: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the surprise map, as PNG, SVG, PDF or CSV.")
    ] = None,
    threads: options.Threads = None,
) -> None:
    """Mark where an image departs from a learned texture."""
    learned, pixels = ts.load_model(model), read_pixels(image)
    check_outputs([output], (pixels.shape[0], pixels.shape[1]), [image, model])
    if surprise is not None:
        check_figure_path(surprise)
        check_not_an_input(surprise, [image, model, output])
    with progress_bar() as progress:
        bits = learned.surprise(pixels, threads=threads, progress=progress)
    marks = learned.flaws_in(pixels, bits, sensitivity)
    with all_or_none():
        write_mask(output, marks)
        if surprise is not None:
            export_surprise(surprise, bits)
    show(f"surprise  {bits.mean():.3f} bits on average, and {bits.max():.3f} at most")
    show(f"flaws     {scipy.ndimage.label(marks)[1]}, over {marks.mean():.1%} of the image")
