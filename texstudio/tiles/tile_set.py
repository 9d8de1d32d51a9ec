"""A finished terrain set: which tiles it has, where they lie in its atlas, and maps made of them."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import cycle, islice, product

import numpy as np
import scipy

from texstudio.core.boxes import Box, Shape
from texstudio.core.errors import InputError
from texstudio.core.limits import MAX_IMAGE_PIXELS, MAX_OUTPUT_SIDE, check_image_size, check_output_shape
from texstudio.materials.material import Material

Corners = tuple[int, ...]  # four terrains, clockwise from the top left

_PATCH = 1.1  # in tiles: the blur of the noise that shares out a random map


@dataclass(frozen=True, eq=False)
class TileSet:
    """Tiles with a terrain at each corner. Two fit wherever their corners agree. Only the library makes one.

    Attributes
    ----------
    atlas
        A `Material` with all the tiles, numbered from 0 along its rows.
    shape
        The (rows, columns) of one tile.
    names
        Of the terrains, in the order of the sources.
    corners
        For each tile, the indices of its four terrains, clockwise from the top left.

    Examples
    --------
    >>> dark, light = np.full((16, 16), 40, np.uint8), np.full((16, 16), 200, np.uint8)
    >>> tiles = ts.make_tiles([dark, light], (16, 16), variants=1)
    >>> tiles.draw(tiles.random_map((5, 8))).shape
    (80, 128)
    """

    atlas: Material = field(repr=False)
    shape: Shape
    names: tuple[str, ...]
    corners: tuple[Corners, ...] = field(repr=False)
    shades: tuple[tuple[int, ...], ...] = field(repr=False)  # an sRGB colour that stands for each terrain

    @property
    def columns(self) -> int:
        return self.atlas.colour.shape[1] // self.shape[1]

    def random_map(self, shape: tuple[int, int], *, seed: int = 0) -> np.ndarray:
        """Lay the terrains out in random patches, and choose among the tiles that fit, as an editor would.

        Parameters
        ----------
        shape
            The map's (rows, columns), in tiles.
        seed
            Another number gives another map.

        Returns
        -------
        ndarray
            The number of the tile in each cell.
        """
        (rows, columns), rng = check_output_shape(shape), np.random.default_rng(seed % 2**63)
        noise = rng.normal(size=(len(self.names), rows + 1, columns + 1))
        noise = scipy.ndimage.gaussian_filter(noise, (0, _PATCH, _PATCH))
        terrains = (noise - noise.mean((1, 2), keepdims=True)).argmax(0)
        fitting = defaultdict(list)
        for number, corners in enumerate(self.corners):
            fitting[corners].append(number)
        cells = np.dstack([terrains[:-1, :-1], terrains[:-1, 1:], terrains[1:, 1:], terrains[1:, :-1]])
        return np.array([[rng.choice(fitting[tuple(cell)]) for cell in row] for row in cells.tolist()])

    def draw(self, cells: np.ndarray, kind: str | None = None) -> np.ndarray:
        """Put tiles side by side.

        Parameters
        ----------
        cells
            (rows, columns) numbers of tiles, such as `random_map` gives.
        kind
            A map to draw, such as "normal", instead of the colour.

        Returns
        -------
        ndarray
            The picture.
        """
        cells = np.asarray(cells)
        if cells.ndim != 2 or not cells.size or not np.isin(cells, range(len(self.corners))).all():
            raise InputError(f"cells must be rows of tile numbers from 0 to {len(self.corners) - 1}.")
        if kind is not None and kind not in self.atlas.maps:
            raise InputError(
                f"The tiles have no {kind} map; they have {', '.join(self.atlas.maps) or 'none'}."
            )
        check_image_size(len(cells) * self.shape[0], cells.shape[1] * self.shape[1], "The map")
        atlas = self.atlas.colour if kind is None else self.atlas.maps[kind]
        boxes = [[box_of(int(number), self.columns, self.shape) for number in row] for row in cells]
        return np.vstack([np.hstack([atlas[box] for box in row]) for row in boxes])


def box_of(number: int, columns: int, shape: Shape) -> Box:
    row, column = divmod(number, columns)
    return slice(row * shape[0], (row + 1) * shape[0]), slice(column * shape[1], (column + 1) * shape[1])


def plan_atlas(count: int, variants: int, shape: Shape) -> tuple[list[tuple[Corners, int]], int]:
    """For so many terrains: each tile's corners and variant, the plain ones first, and the atlas's columns.

    Tiles in which three terrains meet are many, and seldom used, so they have one variant.
    """
    every = sorted(product(range(count), repeat=4), key=lambda corners: len(set(corners)))
    tiles = [(each, variant) for each in every for variant in range(variants if len(set(each)) < 3 else 1)]
    columns = min(math.ceil(math.sqrt(len(tiles) * shape[0] / shape[1])), len(tiles))
    widest = min(len(tiles) if count == 1 else columns * 3 // 2, MAX_OUTPUT_SIDE // shape[1])
    columns = next((each for each in range(columns, widest + 1) if len(tiles) % each == 0), columns)
    # An editor would offer a blank in the last row as a tile, so that is filled with further variants.
    spare = islice(cycle(every[count:]), -len(tiles) % columns)
    tiles += [(each, variants + number) for number, each in enumerate(spare)]
    rows = math.ceil(len(tiles) / columns)
    if (
        max(rows * shape[0], columns * shape[1]) > MAX_OUTPUT_SIDE
        or len(tiles) * math.prod(shape) > MAX_IMAGE_PIXELS
    ):
        raise InputError(
            f"{len(tiles)} tiles of {shape[1]} × {shape[0]} px do not fit an atlas, whose limits are "
            f"{MAX_OUTPUT_SIDE:,} px a side and {MAX_IMAGE_PIXELS // 10**6} megapixels; "
            "ask for smaller tiles, fewer variants or fewer terrains."
        )
    return tiles, columns
