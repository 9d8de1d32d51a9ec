"""What every engine returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.images import check_images, shaped_like, widen
from texstudio.core.placements import Palette
from texstudio.core.run import start_run
from texstudio.core.showing import Pictured
from texstudio.materials.layout import Layout
from texstudio.materials.material import Material
from texstudio.materials.sizes import depth_among, pixel_among


@dataclass(frozen=True, eq=False)
class Result(Pictured):
    """A picture, and where its pixels came from. Only the library makes one.

    Attributes
    ----------
    image
        The picture, with the depth and channels of the richest source.
    maps
        If the sources were materials, their maps by kind. They are arranged like the picture and levelled
        across its joints, and normals are turned with their pieces. Plain arrays give `{}`.
    width, depth
        Metres across, if a source states its width; and the millimetres that the whole range of
        `maps["height"]` spans, which is estimated unless the sources state it. Plain arrays give None.
    origin
        (rows, columns, 3) integers: the source, row and column that gave each pixel most.

    Examples
    --------
    >>> result = ts.synthesize(np.full((16, 16), 40, np.uint8), (20, 30))
    >>> result.image.shape, result.origin.shape, result.maps
    ((20, 30), (20, 30, 3), {})
    """

    image: np.ndarray = field(repr=False)
    placements: np.ndarray = field(repr=False)
    source_shapes: tuple[tuple[int, ...], ...] = ()  # empty if not known
    materials: tuple[Material, ...] = field(default=(), repr=False, kw_only=True)  # empty for plain arrays
    tile: Tile = field(default=False, kw_only=True)

    @cached_property
    def maps(self) -> dict[str, np.ndarray]:
        """The materials' maps by kind, arranged like the picture and levelled, with normals turned."""
        return self.laid_out(None)

    @property
    def width(self) -> float | None:
        """Metres across, if a source states its own."""
        pixel = pixel_among(self.materials)
        return pixel and pixel * self.image.shape[1] / 1000

    @property
    def depth(self) -> float | None:
        """The millimetres that the height's whole range spans."""
        return depth_among(self.materials)

    def laid_out(self, kinds: Sequence[str] | None) -> dict[str, np.ndarray]:
        """These maps, derived if need be, or all that the sources have. Not public."""
        return Layout(self.materials, kinds).maps(self.placements, self.tile, start_run(0, None, None))

    @cached_property
    def origin(self) -> np.ndarray:
        """`(rows, columns, 3)` integers: the source, row and column that gave each pixel most."""
        first = self.placements[..., 0]
        origin = np.stack([first["source"], first["row"], first["column"]], -1, dtype=np.int32)
        kept = first["weight"] == 0
        for axis, index in enumerate(np.indices(kept.shape, np.int32, sparse=True), 1):
            np.copyto(origin[..., axis], index, where=kept)
        return origin

    def apply(self, maps: Sequence[np.ndarray]) -> np.ndarray:
        """Arrange other images, such as labels, just as the sources were arranged.

        Values are only copied: tones are not levelled, and normals are not turned. For those, use `Material`.

        Parameters
        ----------
        maps
            One image for each source, of that source's size.

        Returns
        -------
        ndarray
            An image of the result's size, with the depth and channels of the maps.

        Examples
        --------
        >>> result = ts.synthesize(np.full((16, 16), 40, np.uint8), (20, 30))
        >>> int(result.apply([np.full((16, 16), 5000, np.uint16)])[10, 25])
        5000
        """
        maps = check_images(maps, "maps")
        self.check_fits([each.shape[:2] for each in maps], "maps")
        wide = widen(maps)
        palette = Palette.of(wide)
        rows, columns = self.placements.shape[:2]
        image = wide[0].copy() if wide[0].shape[:2] == (rows, columns) else palette.blank((rows, columns))
        palette.replay(self.placements, image, (slice(0, rows), slice(0, columns)))
        return shaped_like(image, maps)

    def check_fits(self, shapes: Sequence[tuple[int, ...]], name: str) -> None:
        """Raise unless images of these shapes can stand in for the sources. Kernels check no bounds."""
        if not self.source_shapes:
            self._check_inside(shapes, name)
        elif len(shapes) != len(self.source_shapes):
            raise InputError(
                f"{name} has {len(shapes)} images; give {len(self.source_shapes)}, one per source."
            )
        for index, (shape, wanted) in enumerate(zip(shapes, self.source_shapes, strict=False)):
            if shape != wanted:
                raise InputError(
                    f"{name}[{index}] is {shape[1]} × {shape[0]} px; "
                    f"give it at its source's size, {wanted[1]} × {wanted[0]} px."
                )

    def _picture(self) -> tuple[np.ndarray, bytes | None]:
        return self.image, self.materials[0].profile if self.materials else None

    def _check_inside(self, shapes: Sequence[tuple[int, ...]], name: str) -> None:
        heights, widths = np.zeros((2, 256), np.uint16)
        heights[: len(shapes)], widths[: len(shapes)] = np.transpose(shapes)
        source, row, column = (self.placements[part] for part in ("source", "row", "column"))
        if ((row >= heights[source]) | (column >= widths[source])).any():
            raise InputError(f"The result uses pixels outside {name}; give the images that it was made from.")
