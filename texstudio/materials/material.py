"""A source: its colour and maps as they were given, and adjustments that never touch those."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property, wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import (
    as_depth,
    as_float,
    channels_of,
    check_finite,
    check_image,
    check_mask,
    check_source,
    colours_of,
    has_alpha,
    shaped_like,
)
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.core.settings import Settings, setting
from texstudio.imaging import transforms
from texstudio.materials import deriving, normals
from texstudio.materials.adjusting import (
    estimated_height,
    fitted,
    judged_transparency,
    leaving_out,
    mean_colour,
    premultiplied,
    reshaped_height,
    restored,
    tone_matrix,
    toned,
)
from texstudio.materials.evening import even_out_lighting

T = TypeVar("T")
Crop = tuple[int, int, int, int]  # top, left, rows, columns
NORMAL, HEIGHT = "normal", "height"
DERIVED = (HEIGHT, *deriving.FROM_HEIGHT)  # the kinds that any picture can be given
KINDS = (
    NORMAL,
    HEIGHT,
    "bump",
    "roughness",
    "gloss",
    "ao",
    "metallic",
    "specular",
    "arm",
    "opacity",
    "emission",
)
_TRANSPARENCY_NOTES = {
    "omit": "Its transparent areas are left out. Set transparency to pattern to grow them too.",
    "pattern": "Its transparent areas are part of the pattern. Set transparency to omit to leave them out.",
    "data": "Its alpha is taken for a packed map. Set transparency to omit or pattern if it is not.",
}
_LARGE_SIDE = 2048
_SWATCH_SIDE = 192


@dataclass(frozen=True, eq=False)
class Material(Settings):
    """A source with its maps and its own settings. It is accepted wherever a source is.

    Unlike a plain array, a material has its tone and height levelled across joints, and mixes by height.
    It cannot be changed: `dataclasses.replace(material, scale=50)` makes an adjusted copy.

    Parameters
    ----------
    colour
        An image.
    maps
        Images of the same size by their kind, such as "height", "normal" or "roughness".
    name
        What messages call it.
    corners
        Four (row, column) points, clockwise from the top left, of a rectangle in perspective to straighten.
    crop
        (top, left, rows, columns). It is applied after the corners, and before the other settings.
    omit
        A mask of the colour's size, true where it must not be used. Those pixels count as transparent.
    dye
        (red, green, blue) up to 255: the colour that it should have on average.
    directx
        Whether the normal map's green points down. In OpenGL it points up.
    profile, metadata
        The colour's, as `read_image` gives them. `write_material` writes them again.
    zoom, estimates_height, map_names, notes
        Leave these to `read_material` and the window.

    Examples
    --------
    >>> colour, height = np.zeros((40, 60, 3), np.uint8), np.zeros((40, 60), np.uint16)
    >>> material = ts.Material(colour, {"height": height}, scale=50)
    >>> ts.synthesize(material, (64, 96)).maps["height"].shape
    (64, 96)
    """

    colour: np.ndarray = field(repr=False)
    maps: Mapping[str, np.ndarray] = field(default_factory=dict, repr=False)  # each the size of the colour
    _: KW_ONLY
    name: str = "source"
    corners: transforms.Corners | None = None
    crop: Crop | None = None
    omit: np.ndarray | None = field(default=None, repr=False)
    width: float | None = setting(
        None, "Width", "How many metres the whole picture shows across.", limits=(0.001, 1000.0), unit="m"
    )
    depth: float | None = setting(
        None,
        "Depth",
        "How many millimetres its height's whole range spans.",
        limits=(0.01, 100_000.0),
        unit="mm",
    )
    scale: int = setting(
        100, "Scale", "How large the texture's features are on the canvas.", limits=(2, 400), unit="%"
    )
    rotation: int = setting(
        0, "Rotation", "Turn the texture clockwise. The corners are trimmed.", limits=(-180, 180), unit="°"
    )
    even_lighting: int = setting(
        0,
        "Even out lighting",
        "Take out broad shadows and bright spots, which would show as patches. "
        "Above 100%, smaller spots, glare and colour casts go too.",
        limits=(0, 200),
        unit="%",
    )
    brightness: int = setting(0, "Brightness", "Darken or lighten it.", limits=(-100, 100), unit="%")
    contrast: int = setting(
        100, "Contrast", "How far its colours stray from their mean.", limits=(0, 200), unit="%"
    )
    saturation: int = setting(100, "Saturation", "How colourful it is.", limits=(0, 200), unit="%")
    tint: int = setting(
        0, "Tint", "How far its colours go over to the tint's hue.", limits=(0, 100), unit="%"
    )
    tint_hue: int = setting(
        30, "Tint's hue", "0 is red, 60 yellow, 120 green and 240 blue.", limits=(0, 360), unit="°"
    )
    roughness: int = setting(0, "Roughness", "Make it glossier, or more matt.", limits=(-100, 100), unit="%")
    metallic: int = setting(
        0, "Metallic", "How much it is made to reflect as a metal does.", limits=(0, 100), unit="%"
    )
    elevation: int = setting(
        0,
        "Lies higher",
        "Raise or sink it among the others. Higher, it covers more than the table says.",
        limits=(-100, 100),
        unit="%",
    )
    relief: int = setting(100, "Relief", "How deep its height and normals are.", limits=(0, 300), unit="%")
    invert_height: bool = setting(
        False, "Invert the height", "Take bright for low: for pale mortar, or for a map of depths."
    )
    derive_maps: bool = setting(
        False,
        "Derive missing maps",
        "Make any normal, occlusion and roughness that it lacks from its height, or from its brightness.",
    )
    follow_stroke: bool = setting(
        False, "Follow the stroke", "In Paint, its rows or grain bend along the brush's path."
    )
    feature_size: float | None = setting(
        None,
        "Feature size",
        "How much of its width stays in one piece, if not as the method says.",
        limits=(0.1, 0.8),
        advanced=True,
    )
    mirror: bool = setting(False, "Allow mirroring", "Also use it flipped.", advanced=True)
    rotate: bool = setting(False, "Allow turning", "Also use it turned by quarter turns.", advanced=True)
    transparency: str = setting(
        "omit",
        "Transparency",
        "Omit leaves clear areas out. Pattern grows them too, as in a fence. Data takes alpha for a map.",
        choices=("omit", "pattern", "data"),
        advanced=True,
    )
    dye: tuple[int, int, int] | None = None
    zoom: float = field(default=1.0, repr=False)  # on top of the scale, to bring it to a canvas's real size
    directx: bool = False  # the normal map's green points down, where in OpenGL it points up
    estimates_height: bool = False  # from brightness, for want of a height map
    profile: bytes | None = field(default=None, repr=False)  # of the colour; maps are data
    metadata: Metadata = field(default_factory=lambda: Metadata(), repr=False)
    map_names: Mapping[str, str] = field(default_factory=dict, repr=False)  # of the files that they came from
    notes: tuple[str, ...] = field(default=(), repr=False)  # on reading those files

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "colour", check_image(self.colour, self.name))
        size = self.colour.shape[:2]
        if self.corners is not None:
            object.__setattr__(self, "corners", _checked_corners(self.corners, size))
        if self.omit is not None:
            object.__setattr__(self, "omit", check_mask(self.omit, "omit", size))
            if self.transparency != "omit":
                raise InputError(f"{self.name} has parts to leave out, so its transparency must be omit.")
        if self.dye is not None:
            object.__setattr__(self, "dye", _checked_dye(self.dye))
        height, width = self.uncropped_shape
        top, left, rows, columns = self.crop or (0, 0, height, width)
        if not (0 <= top < top + rows <= height and 0 <= left < left + columns <= width):
            raise InputError(f"The crop {self.crop} does not lie inside {self.name} ({width} × {height} px).")
        if not isinstance(self.maps, Mapping):
            raise InputError(
                f"maps is a {type(self.maps).__name__}; give a dict, such as {{'height': array}}."
            )
        for kind, pixels in self.maps.items():
            check_map(pixels, kind, self.map_names.get(kind, f"The {kind} map"), self.colour.shape)
        object.__setattr__(self, "maps", {kind: check_image(each, kind) for kind, each in self.maps.items()})

    @classmethod
    def from_picture(cls, name: str, picture: Picture) -> "Material":
        return cls(
            picture.pixels, name=name, profile=picture.profile, metadata=picture.metadata, notes=picture.notes
        )

    def with_transparency_judged(self) -> "Material":
        """With `transparency` set to what its alpha plainly is, and a note that says so."""
        if (judged := judged_transparency(self.colour)) is None:
            return self
        return replace(self, transparency=judged, notes=(*self.notes, _TRANSPARENCY_NOTES[judged]))

    @property
    def kinds(self) -> list[str]:
        """Of its maps, estimated and derived ones included."""
        own = [*self.maps, *[HEIGHT] * self.estimates_height, *DERIVED * self.derive_maps]
        own += [kind for kind in ("roughness", "metallic") if getattr(self, kind)]
        return [kind for kind in dict.fromkeys([*KINDS, *own]) if kind in own]

    def with_map(self, kind: str, pixels: np.ndarray, name: str, directx: bool = False) -> "Material":
        rest = self.without_map(kind)
        maps, names = {**rest.maps, kind: pixels}, {**rest.map_names, kind: name}
        return replace(rest, maps=maps, map_names=names, directx=directx if kind == NORMAL else self.directx)

    def without_map(self, kind: str) -> "Material":
        maps = {each: pixels for each, pixels in self.maps.items() if each != kind}
        return replace(self, maps=maps, estimates_height=self.estimates_height and kind != HEIGHT)

    def with_estimated_height(self) -> "Material":
        return replace(self.without_map(HEIGHT), estimates_height=True)

    def suited_to(self, canvas: tuple[int, int]) -> "Material":
        """Scaled down if it dwarfs the canvas, as a camera's photo does."""
        ratio = max(canvas) / max(self.shape)
        if ratio >= 0.5 or max(self.shape) <= _LARGE_SIDE:
            return self
        return replace(self, scale=max(2, round(100 * ratio)))

    def reduced_to(self, side: int) -> "Material":
        """For a quick look: the part in use fitted into `side` pixels, and left unscaled."""

        def small(pixels: np.ndarray) -> np.ndarray:
            return fitted(self._cropped(pixels), side)

        maps = {kind: small(pixels) for kind, pixels in self.maps.items()}
        omit = None if self.omit is None else small(self.omit * np.uint8(255)) > 127
        return replace(
            self, colour=small(self.colour), maps=maps, omit=omit, corners=None, crop=None, scale=100, zoom=1
        )

    def check_usable(self) -> None:
        """The engine would refuse these too, but not by name, and not while there is only a draft."""
        check_image_size(*self._scaled_shape, f"{self.name} at {self.scale}%")
        if has_alpha(self.colour) or self.omit is not None or self.colour.dtype.kind == "f":
            check_source(self.pixels, self.name, self.transparency == "omit")

    @property
    def uncropped_shape(self) -> tuple[int, int]:
        rows, columns = self.colour.shape[:2]
        return (
            (rows, columns)
            if self.corners is None
            else transforms.straightened_shape(self.corners, (rows, columns))
        )

    @property
    def shape(self) -> tuple[int, int]:
        """Of `pixels`, without working them out."""
        return transforms.rotated_shape(*self._scaled_shape, self.rotation)

    @cached_property
    def pixels(self) -> np.ndarray:
        """The colour as adjusted, in its own depth: what engines are given."""
        check_image_size(*self._scaled_shape, f"{self.name} at {self.scale}%")
        # Resampling smears what is left out a little way, so that goes too.
        left_out = None if self.omit is None else np.abs(self.adjusted(self.omit.astype(np.float32))) > 0.1
        if not (self._is_resampled or self.even_lighting or self.is_toned):
            pixels = self._cropped(self.colour)
        elif self.transparency == "data" and has_alpha(self.colour):  # alpha must not weigh the colour
            colour = replace(self, colour=colours_of(self.colour), maps={}).pixels
            pixels = np.dstack([colour, self.adjusted(self.colour[..., -1])])
        else:
            floats = self._scaled_and_turned(premultiplied(self._cropped(self.colour)))
            if self.even_lighting:
                floats = even_out_lighting(floats, self.even_lighting / 100, left_out)
            if self.is_toned:
                floats = toned(floats, self.tone)
            pixels = restored(floats, like=self.colour)
            if self.transparency == "pattern" and has_alpha(pixels):  # engines filter across clear pixels too
                hidden = replace(self, colour=colours_of(self.colour), maps={}).pixels
                np.copyto(pixels[..., :-1], np.atleast_3d(hidden), where=floats[..., -1:] < 0.02)
        return np.ascontiguousarray(pixels if left_out is None else leaving_out(pixels, left_out))

    @property
    def is_toned(self) -> bool:
        return (self.brightness, self.contrast, self.saturation, self.tint, self.dye) != (
            0,
            100,
            100,
            0,
            None,
        )

    @cached_property
    def tone(self) -> np.ndarray:
        """What its settings do to each colour, as `tone_matrix` has it."""
        rows, columns = self.colour.shape[:2]
        top, left, rows, columns = self.crop if self.crop and not self.corners else (0, 0, rows, columns)
        part = self.colour[top : top + rows, left : left + columns]
        mean = mean_colour(colours_of(part) if self.transparency == "data" else part)
        shares = self.contrast / 100, self.saturation / 100, self.tint / 100
        return tone_matrix(mean, self.dye, 2 ** (self.brightness / 100), *shares, self.tint_hue)

    def map(self, kind: str) -> np.ndarray | None:
        """A map adjusted to match `pixels`. It is data: neither transparent nor lit."""
        return self.map_or_derived(kind) if kind in self.kinds else None

    def map_or_derived(self, kind: str) -> np.ndarray | None:
        """As `map`, but made from the other maps or the colour if need be, where that can be done."""
        if kind not in self._made:
            made = self._own(kind) if kind in self.maps else deriving.converted(kind, self._own)
            self._made[kind] = self._finished(kind, self._derived(kind) if made is None else made)
        return self._made[kind]

    def adjusted(self, data: np.ndarray, kind: str = "") -> np.ndarray:
        cropped, relief = self._cropped(data), self.relief if kind == NORMAL else 100
        if self._is_resampled or relief != 100:
            floats = self._scaled_and_turned(np.atleast_3d(as_float(cropped))).copy()
            if kind == NORMAL:
                vectors = normals.rotated(normals.decode(floats, self.directx), self.rotation)
                vectors[..., :2] *= relief / 100
                floats[..., :3] = normals.encode(vectors, self.directx, np.float32)
            cropped = as_depth(floats, cropped.dtype).reshape(floats.shape[:2] + cropped.shape[2:])
        if kind in (HEIGHT, "bump"):
            return self._reshaped(deriving.inverted(cropped) if self.invert_height else cropped)
        return cropped

    @cached_property
    def swatch(self) -> np.ndarray:
        """A small square from the middle."""
        longest = math.ceil(_SWATCH_SIDE * max(self.shape) / min(self.shape))
        is_large = max(self.shape) > longest  # adjusting all of it would hold up a slider
        pixels = replace(self, maps={}).reduced_to(longest).pixels if is_large else self.pixels
        rows, columns = pixels.shape[:2]
        side = min(rows, columns)
        return fitted(pixels[(rows - side) // 2 :, (columns - side) // 2 :][:side, :side], _SWATCH_SIDE)

    @property
    def _scaled_shape(self) -> tuple[int, int]:
        rows, columns = self.crop[2:] if self.crop else self.uncropped_shape
        factor = self.scale / 100 * self.zoom
        return max(1, round(rows * factor)), max(1, round(columns * factor))

    @property
    def _is_resampled(self) -> bool:
        return (self.scale, self.zoom, self.rotation) != (100, 1, 0)

    @cached_property
    def _made(self) -> dict[str, np.ndarray | None]:
        return {}

    def _own(self, kind: str) -> np.ndarray | None:
        return self.adjusted(self.maps[kind], kind) if kind in self.maps else None

    def _derived(self, kind: str) -> np.ndarray | None:
        if kind == HEIGHT:
            return self._reshaped(estimated_height(self.pixels, self.invert_height))
        if kind in deriving.FROM_HEIGHT and (height := self.map_or_derived(HEIGHT)) is not None:
            return deriving.from_height(kind, height, self.directx)
        if kind == "gloss" and (roughness := self.map_or_derived("roughness")) is not None:
            return deriving.inverted(roughness)
        if kind == "arm":
            return deriving.stacked([self.map_or_derived(each) for each in deriving.ARM], self.shape)
        return None

    def _finished(self, kind: str, made: np.ndarray | None) -> np.ndarray | None:
        """With the settings for roughness and metal, in whichever map holds those."""
        if kind == "metallic" and self.metallic:
            own = np.zeros(self.shape, np.uint8) if made is None else deriving.plane_of(made)
            return as_depth(1 - (1 - as_float(own)) * np.float32(1 - self.metallic / 100), own.dtype)
        if made is not None and kind == "roughness" and self.roughness:
            shifted = as_float(deriving.plane_of(made)) + np.float32(self.roughness / 100)
            return as_depth(shifted.clip(0, 1), made.dtype)
        return self._derived(kind) if kind in ("gloss", "arm") and (self.roughness or self.metallic) else made

    def _reshaped(self, height: np.ndarray) -> np.ndarray:
        if (self.relief, self.elevation) == (100, 0):
            return height
        shaped = reshaped_height(height, self.relief / 100, self.elevation / 100)
        return shaped_like(shaped, [height])

    def _cropped(self, pixels: np.ndarray) -> np.ndarray:
        if self.corners is not None:
            straight = transforms.straighten(np.atleast_3d(as_float(pixels)), self.corners)
            pixels = shaped_like(as_depth(straight, pixels.dtype), [pixels])
        top, left, rows, columns = self.crop or (0, 0, *pixels.shape[:2])
        return pixels[top : top + rows, left : left + columns]

    def _scaled_and_turned(self, floats: np.ndarray) -> np.ndarray:
        if (self.scale, self.zoom) != (100, 1):
            floats = transforms.resize(floats, self._scaled_shape)
        return transforms.rotate(floats, self.rotation)


def once_per_material(find: Callable[[Material], T]) -> Callable[[Material], T]:
    """Keep what a function finds for as long as its material lives. That must not refer to the material."""
    found: WeakKeyDictionary[Material, T] = WeakKeyDictionary()

    @wraps(find)
    def kept(material: Material) -> T:
        if material not in found:
            found[material] = find(material)
        return found[material]

    return kept


def _checked_dye(dye: object) -> tuple[int, int, int]:
    values = np.array(dye)
    if values.shape != (3,) or values.dtype.kind not in "iu" or not 0 <= values.min() <= values.max() <= 255:
        raise InputError(f"dye is {dye!r}; give (red, green, blue), as whole numbers from 0 to 255.")
    return int(values[0]), int(values[1]), int(values[2])


def _checked_corners(corners: transforms.Corners, size: tuple[int, ...]) -> transforms.Corners:
    try:
        places = np.array(corners, float).reshape(4, 2)
    except (TypeError, ValueError):
        raise InputError(f"corners is {corners!r}; give four pairs of (row, column).") from None
    checked = tuple((row, column) for row, column in places.tolist())
    if not (((places >= 0) & (places <= size)).all() and transforms.is_convex(checked)):
        raise InputError(
            f"The corners must lie in the picture ({size[1]} × {size[0]} px), and run clockwise with no dent."
        )
    return checked


def check_map(pixels: np.ndarray, kind: str, name: str, shape: tuple[int, ...]) -> None:
    if check_image(pixels, name).shape[:2] != shape[:2]:
        sizes = (f"{each[1]} × {each[0]} px" for each in (pixels.shape, shape))
        raise InputError(f"{name} is {' but its source is '.join(sizes)}; make them one size.")
    if kind == NORMAL and channels_of(pixels) < 3:
        raise InputError(f"{name} is grey; a normal map needs red, green and blue.")
    check_finite(pixels, name)
