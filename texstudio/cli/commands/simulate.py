"""texstudio simulate"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import texstudio as ts
from texstudio.cli.options import common as options
from texstudio.cli.sources import (
    check_export,
    check_not_an_input,
    read_materials,
    read_pictures,
    with_companions,
    write_result,
)
from texstudio.cli.terminal import progress_bar, say, show, warn_if_slow
from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.files.animations import check_animation_path, frames_in
from texstudio.jobs import estimates
from texstudio.jobs.blend import simulating, sweeps
from texstudio.jobs.estimates import simulate_seconds
from texstudio.jobs.paint.exporting import Export
from texstudio.universal.ratios import check_ratios
from texstudio.universal.settings import Universal


@options.with_options_for({"the scheme": Universal})
def simulate(
    sources: Annotated[list[Path], Argument(metavar="SOURCE", help="An example of each texture.")],
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="OUT", help="The image; with --sweep, a .gif, .mp4 or folder."),
    ],
    ratios: Annotated[
        str | None, Option(metavar="N,N...", help="Each source's share, as in 30,70.", show_default="equal")
    ] = None,
    size: Annotated[
        str | None,
        Option(metavar="WxH", help="Width and height, as in 1024x768.", show_default="the first source's"),
    ] = None,
    tile: options.Tile = False,
    tile_only: options.TileOnly = None,
    maps: options.Maps = None,
    sweep: Annotated[bool, Option("--sweep", help="Make a film that goes through the sources.")] = False,
    frames: Annotated[
        int | None, Option(metavar="N", help="The length of the sweep.", show_default="41")
    ] = None,
    polish: Annotated[bool, Option("--polish", help="Remove the seams with the patch engine.")] = False,
    basic: Annotated[
        bool, Option("--basic", help="Turn every refinement off, except those that other options turn on.")
    ] = False,
    quality: options.Quality = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    **settings: Any,
) -> None:
    """Blend textures by ratio with universal simulation, and print the entropy."""
    scheme = options.with_given(Universal.basic() if basic else Universal(), settings)
    shape = None if size is None else options.parse_size(size)
    check_source_count(len(sources))
    shares = None if ratios is None else _parse_ratios(ratios, len(sources))
    if sweep:
        scheme = replace(scheme, steady=True)
        _sweep(
            sources, output, shape, scheme, options.parse_tile(tile, tile_only), frames, polish, seed, threads
        )
        if shares is not None:
            say("A sweep goes through every ratio, so --ratios had no effect.")
        if maps:
            say("A sweep has only colour, so --maps had no effect.")
        if quality is not None:
            say("A sweep is neither JPEG nor WebP, so --quality had no effect.")
        return
    if frames is not None:
        raise InputError("--frames is the length of a sweep; add --sweep, or leave it out.")
    materials, endings = read_materials(sources, maps or [], [{}] * len(sources))
    images = [each.pixels for each in materials]
    shape = shape or images[0].shape[:2]
    how, inputs = Export(endings=endings), [*sources, *maps] if maps else with_companions(sources)
    check_export(output, materials, materials, shape, how, inputs)
    warn_if_slow(simulate_seconds(images, shape, scheme, polish, threads=threads))
    with progress_bar() as progress:
        made = ts.simulate(
            materials,
            shares,
            shape=shape,
            scheme=scheme,
            tile=options.parse_tile(tile, tile_only),
            seed=seed,
            threads=threads,
            progress=progress,
        )
        result = ts.polish(made, materials, seed=seed, threads=threads, progress=progress) if polish else made
    write_result(output, result, materials, how, quality=quality)
    for note in made.notes:
        say(note)
    show(f"entropy: {made.entropy_bits:.1f} bits")


def _sweep(
    sources: list[Path],
    output: Path,
    shape: tuple[int, int] | None,
    scheme: Universal,
    tile: Tile,
    frames: int | None,
    polish: bool,
    seed: int,
    threads: int | None,
) -> None:
    steps = sweeps.sweep_ratios(len(sources), sweeps.FRAMES if frames is None else frames)
    check_animation_path(output)
    for replaced in output, *frames_in(output):
        check_not_an_input(replaced, sources)
    pictures = read_pictures(sources)
    images = [each.pixels for each in pictures]
    shape = shape or images[0].shape[:2]
    warn_if_slow(estimates.simulate_seconds(images, shape, scheme, polish, len(steps), threads))
    with progress_bar() as progress:
        blender = simulating.Blender(
            pictures, shape, scheme, tile=tile, seed=seed, threads=threads, progress=progress
        )
        notes = sweeps.write_sweep(
            output,
            blender,
            frames=len(steps),
            polish=polish,
            profile=pictures[0].profile,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    for note in (*blender.notes, *(f"{output}: {each}" for each in notes)):
        say(note)
    for ratios in steps:
        percents = ",".join(f"{100 * share:.4g}" for share in ratios)
        show(f"entropy at {percents}: {blender.entropy_bits(ratios):.1f} bits")


def _parse_ratios(text: str, count: int) -> list[float]:
    try:
        ratios = [float(each) for each in text.split(",")]
    except ValueError:
        ratios = []
    if len(ratios) != count:
        raise InputError(f"--ratios is {text!r}; give a number for each of the {count} sources, as in 30,70.")
    check_ratios(ratios, count)
    return ratios
