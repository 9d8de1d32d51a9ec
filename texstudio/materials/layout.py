"""Laying out the sources' maps as placements laid out their colours."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from texstudio.compiling.kernel import kernel
from texstudio.core.boxes import Tile, bands, wrap_of
from texstudio.core.images import as_depth, as_float, colours_of, read_only, shaped_like, widen
from texstudio.core.placements import TURNS, Palette, add_sample, folded
from texstudio.core.run import Run
from texstudio.imaging.levelling import level, seat
from texstudio.materials import normals
from texstudio.materials.maps import is_directx, kinds_among, map_set
from texstudio.materials.material import HEIGHT, NORMAL, Material
from texstudio.materials.relief import by_prominence

_LEVELLED = (HEIGHT, "bump", "roughness", "gloss")  # the others are masks or directions, where 0 must stay 0


class Layout:
    """The maps of some materials, made ready once to be laid out by any placements, or any crop of them."""

    def __init__(self, materials: Sequence[Material], kinds: Sequence[str] | None = None) -> None:
        self._materials = materials
        self._sets = {
            kind: map_set(kind, materials) for kind in (kinds_among(materials) if kinds is None else kinds)
        }
        self._palettes = {kind: Palette.of(widen(maps)) for kind, maps in self._sets.items()}
        self._order = by_prominence(materials) if HEIGHT in self._sets else []
        if NORMAL in self._sets:
            down = [each.directx if NORMAL in each.maps else is_directx(materials) for each in materials]
            self._leans = [
                normals.leans(each, directx) for each, directx in zip(self._sets[NORMAL], down, strict=True)
            ]

    def maps(self, placements: np.ndarray, tile: Tile, run: Run) -> dict[str, np.ndarray]:
        placements, made, wrap = np.require(placements, None, ["C", "W"]), {}, wrap_of(tile)
        # Normals follow a height that was blended. Any other is as torn as the picture, and is no guide.
        guides = HEIGHT in self._sets and NORMAL in self._sets and bool(placements["weight"][..., 1:].any())
        surface = np.zeros((0, 0), np.float32)
        for kind, palette in self._palettes.items():
            depth = palette.pixels.dtype
            if kind == HEIGHT and guides:  # rounding would show in its slopes
                palette = self._exact_heights
            image = _replayed(placements, palette, run)
            if kind in _LEVELLED:
                level(image, placements, palette, colours_of(image).shape[2], wrap, run)
            if kind == HEIGHT and len(self._order) > 1:
                seat(image, placements, palette, self._order, wrap)
            if kind == HEIGHT and guides:
                surface = image[..., 0] * np.float32(self._depth)
            made[kind] = as_depth(image, depth)
        if NORMAL in made:
            self._redraw_normals(made[NORMAL], placements, surface, wrap, run)
        return {kind: shaped_like(made[kind], maps) for kind, maps in self._sets.items()}

    @cached_property
    def _exact_heights(self) -> Palette:
        return self._palettes[HEIGHT]._replace(pixels=read_only(as_float(self._palettes[HEIGHT].pixels)))

    @cached_property
    def _depth(self) -> float:
        """How many pixels the height's range spans, going by the normals. It is 0 if the two do not agree."""
        product = square = 0.0
        for leans, height in zip(self._leans, self._sets[HEIGHT], strict=True):
            lean, slope = leans[:512, :512], normals.slopes(np.atleast_3d(height)[:512, :512, 0])
            if lean.std() > 0.01:
                product -= float((slope * lean).sum())
                square += float(np.square(slope).sum())
        return max(product, 0) / square if square else 0.0

    @cached_property
    def _own_leans(self) -> Palette:
        """What the normals have that the height does not explain."""
        heights = (np.atleast_3d(each)[..., 0] for each in self._sets[HEIGHT])
        return Palette.of(
            [
                lean + np.float32(self._depth) * normals.slopes(each)
                for lean, each in zip(self._leans, heights, strict=True)
            ]
        )

    def _redraw_normals(
        self,
        image: np.ndarray,
        placements: np.ndarray,
        surface: np.ndarray,
        wrap: tuple[bool, bool],
        run: Run,
    ) -> None:
        """With a `surface`, its slopes replace the sources', so that levelling and seating show."""
        leans = self._own_leans if surface.size else Palette.of(self._leans)
        directx = is_directx(self._materials)

        def redraw(rows: slice) -> None:
            vectors = _turned_sum(placements, leans, surface, wrap, rows.start, rows.stop)
            is_placed = placements["weight"][rows, :, :1] > 0
            np.copyto(image[rows, :, :3], normals.encode(vectors, directx, image.dtype), where=is_placed)

        run.map(redraw, bands(image.shape))


def _replayed(placements: np.ndarray, palette: Palette, run: Run) -> np.ndarray:
    """Pixels that were not placed keep what source 0 has there."""
    image = palette.blank(placements.shape)
    if tuple(palette.shapes[0]) == image.shape[:2]:
        image[:] = palette.pixels[: image[..., 0].size].reshape(image.shape)
    run.map(
        lambda rows: palette.replay(placements, image, (rows, slice(0, image.shape[1]))), bands(image.shape)
    )
    return image


@kernel
def _turned_sum(
    placements: np.ndarray,
    leans: Palette,
    surface: np.ndarray,
    wrap: tuple[bool, bool],
    top: int,
    bottom: int,
) -> np.ndarray:
    """Vectors (right, down, out). Each slot has a turn of its own, so it is turned before it is blended."""
    rows, columns = placements.shape[:2]
    vectors, lean = np.empty((bottom - top, columns, 3), np.float32), np.empty(2)
    for y in range(top, bottom):
        above, below = folded(y - 1, rows, wrap[0]), folded(y + 1, rows, wrap[0])
        for x in range(columns):
            down = right = lean[0] = lean[1] = 0.0
            for slot in range(placements.shape[2]):
                each = placements[y, x, slot]
                add_sample(leans, each, lean)
                down += TURNS[each.turn, 0, 0] * lean[0] + TURNS[each.turn, 0, 1] * lean[1]
                right += TURNS[each.turn, 1, 0] * lean[0] + TURNS[each.turn, 1, 1] * lean[1]
                lean[0] = lean[1] = 0
            if surface.size:
                left, after = folded(x - 1, columns, wrap[1]), folded(x + 1, columns, wrap[1])
                down -= (surface[below, x] - surface[above, x]) / (2 - (above == y or below == y))
                right -= (surface[y, after] - surface[y, left]) / (2 - (left == x or after == x))
            vectors[y - top, x, 0], vectors[y - top, x, 1], vectors[y - top, x, 2] = right, down, 1
    return vectors
