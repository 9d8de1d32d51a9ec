"""A texture on the shelf: the picture as it was read, and adjustments that never touch it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float, check_finite, has_alpha
from texstudio.core.limits import check_image_size
from texstudio.core.settings import Settings, setting
from texstudio.document import resampling
from texstudio.files.colour import to_display
from texstudio.files.images import Picture

Crop = tuple[int, int, int, int]  # top, left, rows, columns

_LARGE_SIDE = 2048
_THUMBNAIL_SIDE = 192
_LIGHTING_SIDE = 96  # lighting is smooth, so it is measured on a copy this small
_LIGHTING_SIGMA = 9


@dataclass(frozen=True, kw_only=True)
class Adjustments(Settings):
    scale: int = setting(
        100, "Scale", "How large the texture's features are on the canvas.", limits=(2, 400), unit="%"
    )
    rotation: int = setting(
        0, "Rotation", "Turn the texture clockwise. The corners are trimmed.", limits=(-180, 180), unit="°"
    )
    even_lighting: int = setting(
        0,
        "Even out lighting",
        "Take out broad shadows and bright spots, which would show as patches.",
        limits=(0, 100),
        unit="%",
    )


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    original: np.ndarray
    profile: bytes | None = None
    dpi: tuple[float, float] | None = None
    crop: Crop | None = None
    adjustments: Adjustments = field(default_factory=Adjustments)

    def __post_init__(self) -> None:
        height, width = self.original.shape[:2]
        top, left, rows, columns = self.crop or (0, 0, height, width)
        if not (0 <= top < top + rows <= height and 0 <= left < left + columns <= width):
            raise InputError(f"The crop {self.crop} does not lie inside {self.name} ({width} × {height} px).")

    @classmethod
    def from_picture(cls, name: str, picture: Picture) -> "Source":
        return cls(name, picture.pixels, picture.profile, picture.metadata.get("dpi"))

    @property
    def shape(self) -> tuple[int, int]:
        """Of `pixels`, without working them out."""
        scaled = _scaled(self.cropped, self.adjustments.scale / 100)
        return resampling.rotated_shape(*scaled, self.adjustments.rotation)

    def check_usable(self) -> None:
        """The engine would refuse these too, but not by name, and not while there is only a draft."""
        check_finite(self.pixels, self.name)
        if has_alpha(self.pixels) and not self.pixels[..., -1].any():
            raise InputError(f"{self.name} is wholly transparent; use a picture with something in it.")

    def suited_to(self, canvas: tuple[int, int]) -> "Source":
        """Scaled down if it dwarfs the canvas, as a camera's photo does."""
        ratio = max(canvas) / max(self.shape)
        if ratio >= 0.5 or max(self.shape) <= _LARGE_SIDE:
            return self
        return replace(self, adjustments=replace(self.adjustments, scale=max(2, round(100 * ratio))))

    @property
    def cropped(self) -> np.ndarray:
        if self.crop is None:
            return self.original
        top, left, rows, columns = self.crop
        return self.original[top : top + rows, left : left + columns]

    @cached_property
    def pixels(self) -> np.ndarray:
        """What the mixture is grown from, in the original's depth and channels."""
        wanted, cropped = self.adjustments, self.cropped
        if wanted == Adjustments():
            return np.ascontiguousarray(cropped)
        shape = _scaled(cropped, wanted.scale / 100)
        check_image_size(*shape, f"{self.name} at {wanted.scale}%")
        pixels = _premultiplied(cropped)
        if wanted.scale != 100:
            pixels = resampling.resize(pixels, shape)
        pixels = resampling.rotate(pixels, wanted.rotation)
        if wanted.even_lighting:
            pixels = _even_out_lighting(pixels, wanted.even_lighting / 100)
        return _restored(pixels, like=cropped)

    @cached_property
    def thumbnail(self) -> np.ndarray:
        """A small square from the middle, ready for the screen."""
        rows, columns = self.pixels.shape[:2]
        side = min(rows, columns)
        square = self.pixels[(rows - side) // 2 :, (columns - side) // 2 :][:side, :side]
        return to_display(_fitted(square, _THUMBNAIL_SIDE), self.profile)

    def preview(self, side: int) -> np.ndarray:
        """`pixels` for the screen, worked out quickly from a crop reduced to `side` and left unscaled."""
        unscaled = replace(self.adjustments, scale=100)
        small = replace(self, original=_fitted(self.cropped, side), crop=None, adjustments=unscaled)
        return to_display(small.pixels, self.profile)


def _scaled(pixels: np.ndarray, factor: float) -> tuple[int, int]:
    return max(1, round(pixels.shape[0] * factor)), max(1, round(pixels.shape[1] * factor))


def _fitted(pixels: np.ndarray, side: int) -> np.ndarray:
    longest = max(pixels.shape[:2])
    if longest <= side:
        return pixels
    step = max(1, longest // (3 * side))
    sparse = _premultiplied(pixels[::step, ::step])
    return _restored(resampling.resize(sparse, _scaled(pixels, side / longest)), like=pixels)


def _split_alpha(pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Views of the colour channels and of alpha; without alpha, ones in its place."""
    if has_alpha(pixels):
        return pixels[..., :-1], pixels[..., -1:]
    return pixels, np.ones_like(pixels[..., :1])


def _premultiplied(pixels: np.ndarray) -> np.ndarray:
    """So that the colour of transparent pixels does not bleed into their neighbours."""
    floats = np.atleast_3d(as_float(pixels)).copy()
    colour, alpha = _split_alpha(floats)
    colour *= alpha
    return floats


def _restored(premultiplied: np.ndarray, like: np.ndarray) -> np.ndarray:
    floats = premultiplied.copy()
    colour, alpha = _split_alpha(floats)
    np.divide(colour, alpha, out=colour, where=alpha > 1e-4)
    np.clip(alpha, 0, 1, out=alpha)
    return as_depth(floats, like.dtype).reshape(floats.shape[:2] + like.shape[2:])


def _even_out_lighting(premultiplied: np.ndarray, strength: float) -> np.ndarray:
    """Light multiplies, so divide by the local brightness. One gain for all channels keeps the hues."""
    evened = premultiplied.copy()
    colour, alpha = _split_alpha(evened)
    planes = np.dstack([np.abs(colour).mean(axis=2), alpha])
    small = resampling.resize(planes, _scaled(planes, _LIGHTING_SIDE / max(planes.shape[:2])), "linear")
    # Blurring the alpha too, over an empty margin, averages only what is there.
    margin = 3 * _LIGHTING_SIGMA
    padded = np.pad(small, ((margin, margin), (margin, margin), (0, 0)))
    local = resampling.blur(padded, _LIGHTING_SIGMA)[margin:-margin, margin:-margin]
    brightness = local[..., :1] / np.maximum(local[..., 1:], 1e-6)
    overall = small[..., 0].sum() / max(small[..., 1].sum(), 1e-6)
    gain = np.clip(overall / np.maximum(brightness, 1e-6), 1 / 8, 8) ** strength
    colour *= resampling.resize(gain, (colour.shape[0], colour.shape[1]), "linear")
    return evened
