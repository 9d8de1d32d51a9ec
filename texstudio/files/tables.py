"""Tables as pictures. A table is one uint8 plane of weights for each source: (sources, rows, columns)."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import LUMA, as_depth, channels_of
from texstudio.core.limits import check_output_shape, check_source_count
from texstudio.files import unmixing
from texstudio.files.atomic import AnyPath
from texstudio.files.decoding import stated_shape
from texstudio.files.images import read_image
from texstudio.files.pixels import split_alpha, to_colour

# The first seven are Okabe and Ito's, which stay apart under colour blindness. Each later one is as far
# as can be from those before it. Exported tables are read by these colours, so they must never change.
_HEX_COLOURS = (
    "e69f00 56b4e9 009e73 cc79a7 f0e442 0072b2 d55e00 5af61e 721ef6 722a66 f61ef6 "
    "aef6ae f61e66 4e7e1e 42f68a 8aae66 f6aef6 6666ae ae1eae a272f6 f68a5a 1e42f6 "
    "1ef6f6 f6c6a2 ae1e2a 2a4e72 a2d2f6 a2d21e ae664e 1ec636 f636ae 1ec6ba"
)
_SPLAT_SLACK = 12  # by which rounding, scaling or compression may leave the weights off their total
SOURCE_COLOURS = tuple((red, green, blue) for red, green, blue in map(bytes.fromhex, _HEX_COLOURS.split()))


def read_table(paths: Sequence[AnyPath], count: int) -> np.ndarray:
    """The table for `count` sources, from splat maps, from one painted image, or from one grey mask for each.

    A splat map holds a source in each channel, in order. A painting in SOURCE_COLOURS gives each colour
    to its own source. In any other, the main colours go to the
    sources from the darkest to the lightest.
    Unpainted pixels have no weight in any plane.
    """
    check_source_count(count)
    pictures = [_read(path) for path in paths[: count + 1]]
    if len(paths) <= -(-count // 3) and count > 1 and (splats := _from_splats(pictures, count)) is not None:
        return splats
    if len(paths) == 1:
        return _from_painting(pictures[0], count, str(paths[0]))
    if len(paths) != count:
        raise InputError(
            f"There are {len(paths)} table images for {count} sources; "
            "give one painted image, or a mask for each."
        )
    masks = list(map(_from_mask, pictures))
    for path, mask in zip(paths, masks, strict=True):
        if mask.shape != masks[0].shape:
            raise InputError(
                f"{path} is {_size(mask)} but {paths[0]} is {_size(masks[0])}; make them one size."
            )
    return np.stack(masks)


def table_picture(planes: np.ndarray) -> np.ndarray:
    """The table as uint8 RGB: SOURCE_COLOURS blended by weight, and black where there is none."""
    picture = np.empty((*planes.shape[1:], 3), np.uint8)
    for top in range(0, len(picture), 64):  # a band at a time, so that the floats stay small
        weights = np.moveaxis(planes[:, top : top + 64], 0, -1).astype(np.float32)
        weights /= weights.sum(axis=2, keepdims=True).clip(1, None)
        picture[top : top + 64] = np.rint(weights @ _shelf(len(planes)))
    return picture


def scale_table(planes: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """The table stretched to (rows, columns)."""
    from PIL import Image

    if planes.shape[1:] == shape:
        return planes
    scaled = (Image.fromarray(plane).resize(shape[::-1], Image.Resampling.BILINEAR) for plane in planes)
    return np.stack([np.asarray(plane) for plane in scaled])


def _read(path: AnyPath) -> np.ndarray:
    if shape := stated_shape(path):
        check_output_shape(shape, str(path))
    pixels = read_image(path).pixels
    check_output_shape(pixels.shape[:2], str(path))
    colour, alpha = split_alpha(pixels)
    if alpha is None and colour.dtype.kind == "u" and colour.max() == 1:  # 0 and 1, as scripts write masks
        return colour.astype(np.uint8) * 255
    return as_depth(pixels, np.uint8)


def splat_maps(planes: Sequence[np.ndarray]) -> list[np.ndarray]:
    """As terrain tools take them: RGBA pictures, each with the weights of four sources."""
    padded = [*planes, *[np.zeros_like(planes[0])] * (-len(planes) % 4)]
    return [np.dstack(padded[first : first + 4]) for first in range(0, len(padded), 4)]


def _from_splats(pictures: Sequence[np.ndarray], count: int) -> np.ndarray | None:
    """Their channels, if those share each pixel out. An alpha that is opaque all over is no weight."""
    if any(channels_of(each) < 3 or each.shape[:2] != pictures[0].shape[:2] for each in pictures):
        return None
    weights = (each[..., :3] if each[..., -1].min() == 255 else each for each in pictures)
    planes = np.concatenate([np.moveaxis(each, -1, 0) for each in weights])
    total = planes.sum(0, np.int16)
    if len(planes) == count - 1 and (planes.max((1, 2)) >= 255 - _SPLAT_SLACK).all():
        planes = np.concatenate([(255 - total).clip(0).astype(np.uint8)[None], planes])  # black is the ground
        total = total.clip(255)
    is_shared = len(planes) >= count and (np.abs(total - 255) <= _SPLAT_SLACK).mean() > 0.98
    return planes[:count].copy() if is_shared and planes[count:].max(initial=0) <= _SPLAT_SLACK else None


def _from_mask(pixels: np.ndarray) -> np.ndarray:
    colour, alpha = split_alpha(to_colour(pixels))
    if alpha is not None and alpha.min() < 255:  # strokes on a transparent layer, in whatever colour
        return alpha[..., 0]
    return np.rint(colour @ LUMA).astype(np.uint8)


def _from_painting(pixels: np.ndarray, count: int, name: str) -> np.ndarray:
    painting, alpha = split_alpha(to_colour(pixels))
    if count == 1:
        return np.full((1, *painting.shape[:2]), 255, np.uint8)
    cover = np.full(painting.shape[:2], 255, np.uint8) if alpha is None else alpha[..., 0]
    solid = cover > cover.max() // 2
    if not solid.any():
        raise InputError(f"{name} is wholly transparent; paint one flat colour for each source.")
    flat = unmixing.flat_pixels(painting) & solid
    common, stands_out = unmixing.common_colours(painting[flat if flat.sum() > solid.sum() / 10 else solid])

    if _is_in_shelf_colours(common, count):
        cover = np.where(painting.any(axis=2), cover, 0)
        return _faded(unmixing.unmix_painting(painting, flat, _shelf(count)), cover)

    palette = unmixing.main_colours(common, stands_out, count)
    on_background = len(palette) == count - 1 and not solid.all()
    if len(palette) != count and not on_background:
        raise InputError(
            f"{name} has {len(palette)} main colour{'s' * (len(palette) != 1)} for {count} sources; "
            "paint one flat colour for each source, or give a grey mask for each."
        )
    palette = palette[np.argsort(palette @ LUMA, kind="stable")]
    planes = _faded(unmixing.unmix_painting(painting, flat, palette), cover)
    return np.concatenate([255 - cover[None], planes]) if on_background else planes


def _is_in_shelf_colours(colours: np.ndarray, count: int) -> bool:
    colours = colours[colours.any(axis=1)]  # black is how table_picture shows no weight
    if not len(colours):
        return False
    _, to_nearest = unmixing.unmix(colours, _shelf(count), most=1)
    # Among many sources, a blend of three would fit a foreign colour by chance.
    _, to_blend = unmixing.unmix(colours, _shelf(count), most=3 if count <= 6 else 2)
    pure = to_nearest <= unmixing.NOISE
    return bool(pure.sum() >= min(count, 3) or np.all(pure | (to_blend <= 2 * unmixing.ROUNDING)))


def _faded(planes: np.ndarray, cover: np.ndarray) -> np.ndarray:
    for plane in planes:
        plane[:] = (plane * cover.astype(np.uint16) + 127) // 255
    return planes


def _shelf(count: int) -> np.ndarray:
    return np.array(SOURCE_COLOURS[:count], np.float32)


def _size(plane: np.ndarray) -> str:
    return f"{plane.shape[1]} × {plane.shape[0]} px"
