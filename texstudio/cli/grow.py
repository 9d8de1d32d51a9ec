"""texstudio grow"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import texstudio as ts
from texstudio.cli import options
from texstudio.cli.layers import read_layers, write_layers
from texstudio.cli.terminal import progress_bar, warn_if_slow


@options.with_method_options
def grow(
    source: Annotated[Path, Argument(metavar="SOURCE", help="An example of the texture.")],
    output: options.Output,
    size: Annotated[str, Option(metavar="WxH", help="Width and height in pixels, as in 1024x768.")],
    tile: options.Tile = False,
    maps: options.Maps = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    method: options.Method = "patch",
    **settings: Any,
) -> None:
    """Grow a texture of any size from one example."""
    from texstudio.jobs.estimates import mix_seconds  # loads numba, which --help does without

    chosen, shape = options.build_method(method, settings), options.parse_size(size)
    layers = read_layers([source], maps or [], output, shape)
    warn_if_slow(mix_seconds(layers[0].images, shape, chosen, threads))
    with progress_bar() as progress:
        result = ts.synthesize(
            layers[0].images[0],
            shape,
            tile=tile,
            method=chosen,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    write_layers(layers, result)
