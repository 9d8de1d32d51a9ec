"""Several tiles that differ inside, and meet each other on every side."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Shape, Tile, check_tile, wrap_of
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.images import as_depth, as_float, check_image, colours_of, has_alpha, is_pixel_art, widen
from texstudio.core.limits import MAX_OUTPUT_SIDE, check_output_shape
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.core.settings import Settings
from texstudio.engines.methods import DEFAULT_METHOD
from texstudio.engines.patch.settings import Patch
from texstudio.engines.result import Result
from texstudio.files.arranging import Written
from texstudio.files.atomic import all_or_none
from texstudio.files.packing import plain_kinds
from texstudio.jobs.paint.exporting import Export, export, flattened, offered_kinds, painted_in
from texstudio.jobs.paint.mixer import Mixer
from texstudio.jobs.paint.mixing import mix, synthesize
from texstudio.jobs.sources import Source
from texstudio.materials.analysis import analysis_of, own_height
from texstudio.materials.maps import kinds_among
from texstudio.materials.material import HEIGHT, Material
from texstudio.materials.sizes import depth_among, pixel_among
from texstudio.tiles.bundles import Bundle, bundle_of, evened, material_of
from texstudio.tiles.stones import find_stones, has_stones
from texstudio.tiles.variants import SMALLEST, Joiner, Laid, with_plain_border

MOST_VARIANTS = 16
_LARGEST_DONOR = 2048  # pixels a side, beyond which each variant has a donor of its own size
_FIRM_ROWS = 0.35  # the strength from which rows do not wander by as much as they are stretched
_PARTS = 32  # to a side of the source, in which it is noted what has been shown
_PATCHES = 1 / 10  # of a tile's side: tones broader than this are evened out


def grow_variants(
    source: Source,
    shape: tuple[int, int],
    count: int,
    *,
    tile: Tile = True,
    kinds: Sequence[str] | None = None,
    method: Settings = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> list[Material]:
    """Grow several tiles that differ inside, and meet each other on every side, in every map.

    Parameters
    ----------
    source, shape, method
        As for `synthesize`.
    count
        How many, up to 16.
    tile
        True, or "x" or "y" for tiles that meet only in that direction.
    kinds
        The maps to grow, derived if need be. Without it, the source's. Any derived later would not meet.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    list
        A `Material` for each, ready for `write_material`.

    Examples
    --------
    >>> gravel = np.random.default_rng(0).integers(0, 256, (96, 96), np.uint8)
    >>> one, other = ts.grow_variants(gravel, (64, 64), 2)
    >>> bool((one.colour[0] == other.colour[0]).all()), bool((one.colour == other.colour).all())
    (True, False)
    """
    run, shape = start_run(seed, threads, progress), check_output_shape(shape)
    check_variants(shape, count, tile)
    given = source if isinstance(source, Material) else Material(check_image(source, "source"))
    flat = flattened(given, _checked_kinds(kinds, [given]))
    if given.transparency == "omit" and has_alpha(flat.colour):  # it only marks what to leave out
        flat = replace(flat, colour=colours_of(flat.colour))
    bundles = grown_bundles(given, flat, shape, count, run, tile=tile, method=method)
    pixel = pixel_among([given])
    like = sized(flat, pixel and pixel * shape[1] / 1000, depth_among([given]), [given])
    run.report(1, "Done")
    return [material_of(bundle, like) for bundle in bundles]


def make_variants(
    make: Callable[[int], Result], count: int, *, kinds: Sequence[str] | None = None
) -> list[Material]:
    """Turn renditions of one tiling picture, such as a mixture, into tiles that meet each other.

    All keep the border of the first. Rows of bricks or planks must lie alike in all the renditions, as
    they do after `Mixer.reroll`, or they will jog where the border ends.

    Parameters
    ----------
    make
        It is called with 0, 1, 2 and so on, and returns a `Result` that tiles, each time of the same size.
    count
        How many, up to 16.
    kinds
        The maps to keep. Without it, those of the sources that show.

    Returns
    -------
    list
        A `Material` for each. The first is what `make(0)` gave.

    Examples
    --------
    >>> gravel = np.random.default_rng(0).integers(0, 256, (96, 96), np.uint8)
    >>> len(ts.make_variants(lambda seed: ts.synthesize(gravel, (64, 64), tile=True, seed=seed), 3))
    3
    """
    if not callable(make):
        raise InputError(f"make is a {type(make).__name__}; give a function from a number to a Result.")
    first = _rendition(make, 0)
    shape, painted = (first.image.shape[0], first.image.shape[1]), painted_in(first)
    check_variants(shape, count, first.tile)
    kinds = _checked_kinds(kinds, painted)
    base = sized(flattened(first, kinds), first.width, first.depth, painted)
    joiner, made = Joiner(bundle_of(base), wrap_of(first.tile), is_pixel_art(first.image)), [base]
    for number in range(1, count):
        other = _rendition(make, number)
        if (other.image.shape, other.image.dtype) != (first.image.shape, first.image.dtype):
            raise InputError(f"make({number}) differs from make(0) in its size, channels or depth.")
        bundle = bundle_of(flattened(other, kinds))
        if HEIGHT in bundle and first.depth and other.depth:
            bundle[HEIGHT] = _on_the_scale_of(joiner.base[HEIGHT], bundle[HEIGHT], other.depth / first.depth)
        made.append(material_of(joiner.joined(bundle), base))
    return made


def mixed_variants(
    sources: Sequence[Source], weights: ArrayLike, count: int, kinds: Sequence[str], run: Run, **options: Any
) -> list[Material]:
    """Of one mixture, with its rows in phase. `options` go to `mix`."""
    work = {"threads": run.threads, **options}
    first = mix(sources, weights, seed=run.seed, progress=run.part(0, 1 / count).relay, **work)

    def rendition(number: int) -> Result:
        seed, part = subseed(run.seed, "variant", number), run.part(number / count, (number + 1) / count)
        if not isinstance(options.get("method", DEFAULT_METHOD), Patch):
            return mix(sources, weights, seed=seed, progress=part.relay, **work)
        mixer = Mixer(sources, weights, start=first, seed=seed, progress=part.part(0, 0.5).relay, **work)
        mixer.reroll((0, 0), np.ones(first.image.shape[:2], bool), progress=part.part(0.5, 1).relay)
        return mixer.result

    return make_variants(lambda number: rendition(number) if number else first, count, kinds=kinds)


def variant_paths(path: Path, count: int, how: Export) -> list[Path]:
    """wall-1.png, wall-2.png and so on, for a preset to rename."""
    name = preset.name_of(path) if (preset := how.packing(path)) else path.stem
    return [path.with_stem(f"{name}-{number}") for number in range(1, count + 1)]


def export_variants(
    path: Path, tiles: Sequence[Material], how: Export, tile: Tile, quality: int | None = None
) -> Written:
    """All or none."""
    written: Written = {}
    with all_or_none():
        for chosen, material in zip(variant_paths(path, len(tiles), how), tiles, strict=True):
            written |= export(chosen, material, how, quality, tile)
    return written


def check_variants(shape: Shape, count: object, tile: object) -> None:
    if not (isinstance(count, Integral) and 1 <= int(count) <= MOST_VARIANTS):
        raise InputError(f"There cannot be {count!r} variants; ask for from 1 to {MOST_VARIANTS}.")
    if not check_tile(tile):
        raise InputError("Variants are tiles that meet each other, so the picture must tile.")
    if min(shape) < SMALLEST:
        raise InputError(
            f"The size is {shape[1]} × {shape[0]} px; a tile needs {SMALLEST} px a side or more."
        )


def grown_bundles(
    source: Material,
    flat: Material,
    shape: Shape,
    count: int,
    run: Run,
    *,
    tile: Tile = True,
    method: Settings = DEFAULT_METHOD,
    evens: bool = False,
) -> list[Bundle]:
    """The variants of a source. `flat` is that source as it is to be shown, with the maps that are wanted."""
    wrap, keeps_palette, usual = wrap_of(tile), is_pixel_art(source.pixels), bundle_of(flat)

    def laid(size: Shape, number: int, part: Run) -> Laid:
        result = _grown(source, flat, size, tile, method, replace(part, seed=subseed(run.seed, number)))
        bundle = bundle_of(flattened(result, list(flat.maps)))
        if evens and not keeps_palette:
            bundle = evened(bundle, _PATCHES * min(shape), usual)
        rows, columns = np.moveaxis(result.origin[..., 1:] * _PARTS // source.shape, -1, 0)
        return Laid(bundle, rows * _PARTS + columns)

    base = with_plain_border(laid(shape, 0, run.part(0, 1 / (count + 1))), wrap)
    if count == 1:
        return [base.bundle]
    is_measured = HEIGHT in base.bundle and own_height(source) is not None
    stones = find_stones(base.bundle, is_measured) if all(wrap) and has_stones(source) else None
    parts = [run.part(number / (count + 1), (number + 1) / (count + 1)) for number in range(1, count + 1)]
    size, is_shared = _donor_shape(source, shape, wrap, count, method)
    donors: Iterator[Laid] = (laid(size, number, part) for number, part in enumerate(parts[1:], 1))
    if is_shared:
        donors = repeat(laid(size, 1, parts[0]), count - 1)
    bundles = [base.bundle]
    for bundle in Joiner(base.bundle, wrap, keeps_palette, stones).from_anywhere(base.parts, donors):
        parts[len(bundles)].report(1, "Joining")
        bundles.append(bundle)
    return bundles


def sized(
    material: Material, width: float | None, depth: float | None, sources: Sequence[Material]
) -> Material:
    """With its real size, as far as the sources state theirs."""
    is_known = depth and (width or any(each.depth for each in sources))
    return replace(
        material,
        width=width and float(np.clip(width, 0.001, 1000)),
        depth=float(np.clip(depth or 0, 0.01, 100_000)) if is_known else None,
    )


def _grown(source: Material, flat: Material, shape: Shape, tile: Tile, method: Settings, run: Run) -> Result:
    # With a height, pixel art would be taken for a scan, and blended.
    guide = replace(source, maps={}) if source.maps and is_pixel_art(source.pixels) else source
    work: dict[str, Any] = {"seed": run.seed, "threads": run.threads, "progress": run.relay}
    result = synthesize(guide, shape, tile=tile, method=method, **work)
    image = (
        result.image if has_alpha(flat.colour) and source.transparency != "omit" else colours_of(result.image)
    )
    return replace(result, image=widen([image, flat.colour[:1, :1]])[0], materials=(flat,))


def _donor_shape(
    source: Material, shape: Shape, wrap: tuple[bool, bool], count: int, method: Settings
) -> tuple[Shape, bool]:
    """Of the picture that middles are taken from, and whether one serves all the variants.

    A large one has larger pieces and more places to choose from. But rows are stretched to fit a tile, and
    only a donor of the tile's size has them stretched alike.
    """
    times = max(2, round(count**0.5) + 1)
    is_quick = isinstance(method, Patch) and times * max(shape) <= _LARGEST_DONOR
    if is_quick and analysis_of(source).repeats.strength < _FIRM_ROWS:
        return (times * shape[0], times * shape[1]), True
    rows, columns = (
        side if wraps else min(2 * side, MAX_OUTPUT_SIDE) for side, wraps in zip(shape, wrap, strict=True)
    )
    return (rows, columns), False


def _checked_kinds(kinds: Sequence[str] | None, sources: Sequence[Material]) -> list[str]:
    if kinds is None:
        return kinds_among(sources)
    offered = plain_kinds(offered_kinds(sources)) + offered_kinds(sources)
    if not isinstance(kinds, list | tuple) or any(each not in offered for each in kinds):
        raise InputError(f"kinds is {kinds!r}; give a list from {', '.join(dict.fromkeys(offered))}.")
    return list(kinds)


def _on_the_scale_of(base: np.ndarray, height: np.ndarray, deeper: float) -> np.ndarray:
    """Each rendition of a stack of layers chooses its own millimetres for black and white."""
    scaled = as_float(height) * np.float32(deeper)
    return as_depth(scaled + np.float32(np.median(as_float(base)[::3, ::3] - scaled[::3, ::3])), height.dtype)


def _rendition(make: Callable[[int], Result], number: int) -> Result:
    if not isinstance(result := make(number), Result):
        raise InputError(f"make({number}) is a {type(result).__name__}; it must return a Result.")
    return result
