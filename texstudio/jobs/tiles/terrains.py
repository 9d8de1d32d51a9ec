"""Grow a terrain set from a few sources, and write it for Tiled or Godot."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.images import colours_of, has_alpha, is_pixel_art, shaped_like, widen
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.files import tile_sets
from texstudio.files.atomic import AnyPath, check_path
from texstudio.files.colour import to_display
from texstudio.jobs.sources import Source, check_sources
from texstudio.jobs.tiles.variants import check_variants, grown_bundles, sized
from texstudio.materials import normals
from texstudio.materials.analysis import analysis_of, own_height
from texstudio.materials.maps import is_directx, kinds_among, map_set
from texstudio.materials.material import HEIGHT, NORMAL, Material
from texstudio.materials.relief import prominence
from texstudio.materials.sizes import USUAL_PIXEL, depth_among, pixel_among, pixels_deep
from texstudio.tiles.bundles import COLOUR, Bundle, material_of
from texstudio.tiles.stones import find_stones, has_stones, no_stones
from texstudio.tiles.terrains import Terrains, grounds_of, seated
from texstudio.tiles.tile_set import Corners, TileSet, box_of, plan_atlas

MOST_TERRAINS = 4
VARIANTS = 6
SPAN = 2.0
_SMALL = 256  # pixels a side
_NEAR_ENOUGH = 0.98  # scaling by less would only blur it
_GROWING = 0.6  # of the time


def make_tiles(
    sources: Sequence[Source],
    shape: tuple[int, int],
    *,
    variants: int = VARIANTS,
    span: float | None = SPAN,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> TileSet:
    """Grow a terrain set: a tile for every way in which the sources can meet at four corners.

    Parameters
    ----------
    sources
        A list of up to four images or materials, one for each terrain.
    shape
        The (rows, columns) of a tile, from 16.
    variants
        How many tiles there are for each set of corners, up to 16. Where three terrains meet there is one.
    span
        A source that would span more tiles than this is scaled down, unless it is pixel art. None scales
        nothing.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    TileSet
        For `write_tiles`.

    Examples
    --------
    >>> dark, light = np.full((16, 16), 40, np.uint8), np.full((16, 16), 200, np.uint8)
    >>> len(ts.make_tiles([dark, light], (32, 32), variants=2).corners)
    32
    """
    run, shape = start_run(seed, threads, progress), check_output_shape(shape)
    check_variants(shape, variants, True)
    materials = [_with_gaps_low(each) for each in _fitted(_checked(sources), shape, span)]
    tiles, columns = plan_atlas(len(materials), variants, shape)
    kinds = kinds_among(materials)
    flats = _flats(materials, list(dict.fromkeys([*kinds, HEIGHT])))
    bundles = _grown(materials, flats, shape, variants, run.part(0, _GROWING))
    pixel = pixel_among(materials)
    terrains = _terrains(materials, bundles, pixel or USUAL_PIXEL, run)
    atlas = _atlas(terrains, tiles, columns, [COLOUR, *kinds], run.part(_GROWING, 1))
    like = material_of(atlas, replace(flats[0], maps={kind: flats[0].maps[kind] for kind in kinds}))
    width = pixel and pixel * columns * shape[1] / 1000
    whole = sized(like, width, terrains.depth * (pixel or USUAL_PIXEL), materials)
    shades = tuple(_shade(each[0], whole.profile) for each in bundles)
    run.report(1, "Done")
    return TileSet(
        whole, shape, tuple(each.name for each in materials), tuple(each for each, _ in tiles), shades
    )


def write_tiles(path: AnyPath, tiles: TileSet) -> tuple[str, ...]:
    """Write a terrain set, ready for an editor's terrain brush. Either all the files are written, or none.

    Parameters
    ----------
    path
        A name that ends in .tsx, for Tiled, or in .tres, for Godot 4. The atlas and its maps go beside it as
        PNG files, and for Tiled so does a map to try it on.
    tiles
        What `make_tiles` returned.

    Returns
    -------
    tuple
        Sentences on whatever was converted.

    Examples
    --------
    >>> dark, light = np.full((16, 16), 40, np.uint8), np.full((16, 16), 200, np.uint8)
    >>> notes = ts.write_tiles("ground.tsx", ts.make_tiles([dark, light], (16, 16), variants=1))
    >>> ts.read_image("ground.png").pixels.shape
    (64, 64)
    """
    if not isinstance(tiles, TileSet):
        raise InputError(f"tiles is a {type(tiles).__name__}; give what make_tiles returned.")
    return tile_sets.write_tile_set(Path(check_path(path)), tiles)


def _checked(sources: Sequence[Source]) -> Sequence[Material]:
    images, materials = check_sources(sources)
    if len(images) > MOST_TERRAINS:
        raise InputError(f"There are {len(images)} sources; a terrain set takes up to {MOST_TERRAINS}.")
    return materials or [Material(each, name=f"terrain {number}") for number, each in enumerate(images, 1)]


def _fitted(sources: Sequence[Material], shape: Shape, span: float | None) -> list[Material]:
    if span is None:
        return list(sources)
    if not (isinstance(span, Real) and 0 < span < np.inf):
        raise InputError(f"span is {span!r}; give a number of tiles above 0, or None.")
    zooms = [
        1 if is_pixel_art(each.colour) else min(1, span * np.sqrt(np.prod(shape) / np.prod(each.shape)))
        for each in sources
    ]
    if real := [zoom for each, zoom in zip(sources, zooms, strict=True) if each.width]:
        common = statistics.geometric_mean(real)  # those that state their size stay in proportion
        zooms = [common if each.width else zoom for each, zoom in zip(sources, zooms, strict=True)]
    return [
        each if zoom > _NEAR_ENOUGH else replace(each, zoom=float(each.zoom * zoom))
        for each, zoom in zip(sources, zooms, strict=True)
    ]


def _with_gaps_low(source: Material) -> Material:
    """A height that has to be guessed takes bright for high, which pale mortar is not."""
    if own_height(source) is not None or HEIGHT in source.kinds or source.invert_height:
        return source
    analysis = analysis_of(source)
    return replace(source, invert_height=True) if (analysis.detail * analysis.gaps).mean() > 0 else source


def _flats(sources: Sequence[Material], kinds: Sequence[str]) -> list[Material]:
    """With no adjustments, and alike in their maps, depths, channels and normals."""

    def alike(images: list[np.ndarray]) -> list[np.ndarray]:
        return [shaped_like(each, images) for each in widen(images)]

    directx, maps = is_directx(sources), {kind: map_set(kind, sources) for kind in kinds}
    for index, each in enumerate(sources):
        if NORMAL in each.maps and each.directx != directx:
            maps[NORMAL][index] = normals.flipped(maps[NORMAL][index])
    maps = {kind: alike(each) for kind, each in maps.items()}
    # Alpha that only marks what to leave out never shows, and one that holds a height has given it up.
    shown = [each.pixels if each.transparency == "pattern" else _opaque(each.pixels) for each in sources]
    return [
        Material(
            colour,
            {kind: each[index] for kind, each in maps.items()},
            directx=directx,
            transparency="pattern",
            profile=sources[0].profile,
        )
        for index, colour in enumerate(alike(shown))
    ]


def _opaque(pixels: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(colours_of(pixels)) if has_alpha(pixels) else pixels


def _grown(
    sources: Sequence[Material], flats: Sequence[Material], shape: Shape, variants: int, run: Run
) -> list[list[Bundle]]:
    """Small tiles are grown side by side. Large ones take turns, so that each can report and be cancelled."""
    count, is_small = len(sources), max(shape) <= _SMALL

    def grow(index: int) -> list[Bundle]:
        part = replace(run, progress=None) if is_small else run.part(index / count, (index + 1) / count)
        own = replace(part, seed=subseed(run.seed, index))
        return grown_bundles(sources[index], flats[index], shape, variants, own, evens=True)

    return (run if is_small else run.alone()).map(grow, range(count), "Growing")


def _terrains(sources: Sequence[Material], bundles: list[list[Bundle]], pixel: float, run: Run) -> Terrains:
    is_stony = [has_stones(each) for each in sources]
    order = sorted(range(len(sources)), key=lambda index: -prominence(sources[index]) * (1 + is_stony[index]))
    is_stony[order[-1]] = False  # the last only takes what the others leave
    grounds = []
    for source, variants, is_wanted in zip(sources, bundles, is_stony, strict=True):
        find = partial(find_stones, has_height=own_height(source) is not None) if is_wanted else no_stones
        grounds.append(grounds_of(variants, run.map(find, variants)))
        run.report(_GROWING, "Finding stones")
    depth = seated(
        bundles,
        [(depth_among([each]) or 0) / pixel if each.depth else pixels_deep(each) for each in sources],
        is_stony,
    )
    keeps_palette = any(is_pixel_art(each.pixels) for each in sources)
    return Terrains(grounds, order, depth, is_directx(sources), keeps_palette, run.seed)


def _atlas(
    terrains: Terrains, tiles: list[tuple[Corners, int]], columns: int, kinds: Sequence[str], run: Run
) -> Bundle:
    first = terrains.grounds[0][0].bundle
    shape = first[COLOUR].shape[0], first[COLOUR].shape[1]
    size = len(tiles) // columns * shape[0], columns * shape[1]
    atlas = {kind: np.empty((*size, first[kind].shape[2]), first[kind].dtype) for kind in kinds}

    def draw(number: int) -> None:
        tile = terrains.tile(*tiles[number])
        for kind, pixels in atlas.items():
            pixels[box_of(number, columns, shape)] = tile[kind]

    run.map(draw, range(len(tiles)), "Blending")
    return atlas


def _shade(bundle: Bundle, profile: bytes | None) -> tuple[int, ...]:
    return tuple(to_display(bundle[COLOUR], profile)[..., :3].mean((0, 1)).round().astype(int).tolist())
