"""A crop is four corners, so one resampling also straightens, turns, and corrects perspective."""

import math

import numpy as np

from texstudio.core.boxes import Box, Shape, corner, grown, moved, shape_of, tiles, whole
from texstudio.core.errors import InputError
from texstudio.imaging import vips
from texstudio.imaging.transforms import Corners, is_convex, straightened_shape

REACH = 2  # of the bicubic kernel
_TILE = 1024
_SHORTEST_SIDE = 4


def as_corners(points: object) -> Corners:
    return tuple((row, column) for row, column in np.array(points, float).reshape(4, 2).tolist())


def corners_of(box: Box) -> Corners:
    (top, bottom), (left, right) = ((span.start, span.stop) for span in box)
    return as_corners([(top, left), (top, right), (bottom, right), (bottom, left)])


def is_crop(corners: Corners, shape: Shape) -> bool:
    """Whether they make a frame that lies in a picture of this shape."""
    points = np.array(corners)
    sides = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)
    is_inside = ((points >= -1e-6) & (points <= np.add(shape, 1e-6))).all()
    return bool(is_inside and sides.min() >= _SHORTEST_SIDE and is_convex(corners))


def check_crop(corners: Corners, shape: Shape) -> Corners:
    if not is_crop(corners, shape):
        raise InputError("A crop needs four corners inside the photo, clockwise from its top left.")
    return corners


def box_round(points: np.ndarray | Corners, shape: Shape, margin: int = 0) -> Box:
    (top, left), (bottom, right) = np.min(points, axis=0), np.max(points, axis=0)
    box = slice(math.floor(top), math.ceil(bottom)), slice(math.floor(left), math.ceil(right))
    return grown(box, margin, shape)


def slant_of(corners: Corners) -> float:
    """By how many degrees the frame is turned clockwise, apart from whole quarter turns."""
    down, right = np.subtract(corners[1], corners[0]) + np.subtract(corners[2], corners[3])
    return (math.degrees(math.atan2(down, right)) + 45) % 90 - 45


def rotated(corners: Corners, degrees: float, shape: Shape) -> Corners:
    """Turned clockwise about its middle, and made smaller if it would leave the picture."""
    middle, angle = np.mean(corners, axis=0), math.radians(degrees)
    arms = (corners - middle) @ [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    room = np.where(arms > 0, shape - middle, middle) / np.maximum(np.abs(arms), 1e-9)
    return as_corners((middle + arms * min(1, room.min())).round(6))


class Crop:
    """The map between a picture and its crop."""

    def __init__(self, corners: Corners, shape: Shape) -> None:
        self._source_shape = shape
        self.shape = straightened_shape(corners, shape)
        self._to_source = _homography(corners_of(whole(self.shape)), corners)
        # Then every pixel is one of the picture's own.
        self.is_exact = bool(np.allclose(self._to_source, self._to_source.round(), rtol=0, atol=1e-7))

    def sources(self, places: np.ndarray) -> np.ndarray:
        """Where in the picture these (..., 2) places of the crop lie."""
        return _projected(places, self._to_source)

    def box_showing(self, box: Box) -> Box | None:
        """The part of the crop that a box of the picture has a share in."""
        near = box_round(self.sources(np.array(corners_of(whole(self.shape)))), self._source_shape, REACH)
        rows, columns = (
            slice(max(one.start - REACH, other.start), min(one.stop + REACH, other.stop))
            for one, other in zip(box, near, strict=True)
        )
        if min(shape_of((rows, columns))) <= 0:
            return None
        back = np.column_stack([corners_of((rows, columns)), np.ones(4)]) @ np.linalg.inv(self._to_source).T
        if (back[:, 2] <= 0).any():  # it reaches past the horizon
            return whole(self.shape)
        shown = box_round(back[:, :2] / back[:, 2:], self.shape)
        return shown if min(shape_of(shown)) > 0 else None

    def of(self, pixels: np.ndarray, part: Box | None = None) -> np.ndarray:
        """The crop of the picture's pixels, or only a `part` of it."""
        part = part or whole(self.shape)
        result = np.empty((*shape_of(part), *pixels.shape[2:]), pixels.dtype)
        image, interpolate = vips.library().Image, vips.library().Interpolate.new("bicubic")
        for tile in tiles(result.shape, _TILE, _TILE):
            box = moved(tile, *corner(part))
            read = box_round(self.sources(np.array(corners_of(box))), self._source_shape, REACH + 1)
            places = self.sources(np.moveaxis(np.mgrid[box], 0, -1) + 0.5) - 0.5 - corner(read)
            places = places.clip(0, np.subtract(shape_of(read), 1))
            if self.is_exact:
                result[tile] = pixels[read][*np.moveaxis(np.rint(places).astype(np.intp), -1, 0)]
                continue
            index = image.new_from_array(np.ascontiguousarray(places[..., ::-1], np.float32))
            source = image.new_from_array(np.ascontiguousarray(np.atleast_3d(pixels[read])))
            warped = source.mapim(index, interpolate=interpolate, extend="copy", premultiplied=True)
            result[tile] = vips.to_pixels(warped).reshape(result[tile].shape)
        return result


def _homography(starts: Corners, ends: Corners) -> np.ndarray:
    equations = []
    for (y, x), (row, column) in zip(starts, ends, strict=True):
        equations += [[y, x, 1, 0, 0, 0, -row * y, -row * x], [0, 0, 0, y, x, 1, -column * y, -column * x]]
    return np.append(np.linalg.solve(equations, np.ravel(ends)), 1).reshape(3, 3)


def _projected(places: np.ndarray, homography: np.ndarray) -> np.ndarray:
    projected = places @ homography[:, :2].T + homography[:, 2]
    return projected[..., :2] / projected[..., 2:]
