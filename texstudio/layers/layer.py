"""What a stack is made of: layers that are grown, with rules for their masks, and decals that are placed."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, check_finite, check_image, luma, white
from texstudio.core.settings import Settings, setting
from texstudio.materials.material import Material

AMONG, ON_TOP, LIQUID = "among", "on top", "liquid"
MAX_RULES = 8
_PLAIN_SIDE = 16


@dataclass(frozen=True, eq=False)
class Rule(Settings):
    """A mask that is worked out, from noise or from the surface beneath. A layer's rules multiply its mask.

    Parameters
    ----------
    picture
        For the kind "picture": an image that is white where the layer may show. It is repeated.

    Examples
    --------
    >>> moss = ts.Layer((60, 90, 30), lies="on top", thickness=3, rules=[ts.Rule("hollows", cover=25)])
    >>> moss.rules[0].cover
    25
    """

    kind: str = setting(
        "noise",
        "Rule",
        "Keep the layer to patches, the hollows or tops beneath, slopes that face one way, or a picture.",
        choices=("noise", "hollows", "tops", "slope", "picture"),
    )
    _: KW_ONLY
    cover: int = setting(
        50, "Cover", "About how much of the area the rule lets through.", limits=(0, 100), unit="%"
    )
    size: int = setting(
        60,
        "Size",
        "How large the patches, hollows or slopes are, or the picture.",
        limits=(2, 20_000),
        unit="mm",
    )
    softness: int = setting(25, "Softness", "How gradually the layer thins out.", limits=(0, 200), unit="%")
    facing: int = setting(
        90, "Facing", "Which way the slopes face: 0 is right, and 90 is up.", limits=(-180, 180), unit="°"
    )
    picture: np.ndarray | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.picture is not None:
            check_finite(picture := check_image(self.picture, "picture"), "picture")
            if picture.ndim > 2 or picture.dtype != np.uint8:
                greys = luma(picture) / np.float32(white(picture.dtype))
                object.__setattr__(self, "picture", as_depth(greys, np.uint8))
        elif self.kind == "picture":
            raise InputError("A rule of the kind picture needs one; give picture=, an image.")


@dataclass(frozen=True, eq=False)
class Layer(Settings):
    """One source, grown over the canvas, that shows where its mask and its rules let it.

    Parameters
    ----------
    source
        A `Material`, an image, or a plain colour as (red, green, blue): whole numbers up to 255,
        or floats up to 1.
    mask
        (rows, columns) numbers from 0 to 1, or booleans. None is everywhere.
        An image of 8 or 16 bits will do too.
    rules
        A list of `Rule`s.
    hidden
        Whether it is left out of the picture.
    offset
        The (down, right) pixels by which its rules' noise and pictures are moved.
    seed
        Layers with different seeds get different pieces and noise. None is its place in the stack.

    Examples
    --------
    >>> mask = np.zeros((64, 96))
    >>> mask[:, 48:] = 1
    >>> plaster = ts.Layer((230, 225, 210), mask, lies="on top", thickness=12)
    >>> ts.compose([ts.Layer((150, 60, 40)), plaster], (64, 96)).image[32, [0, -1]].tolist()
    [[150, 60, 40], [230, 225, 210]]
    """

    source: Material
    mask: np.ndarray | None = field(default=None, repr=False)  # a stack takes uint8
    _: KW_ONLY
    lies: str = setting(
        AMONG,
        "Lies",
        "Among the others, the higher surface shows. On top, it coats them. A liquid lies level.",
        choices=(AMONG, ON_TOP, LIQUID),
    )
    amount: float = setting(
        100.0, "Amount", "How far it spreads, or how high a liquid stands.", limits=(0.0, 100.0), unit="%"
    )
    thickness: float = setting(
        10.0,
        "Thickness",
        "How thick a coat is; or how deep a liquid must be to hide the ground.",
        limits=(0.0, 1000.0),
        unit="mm",
    )
    edge_roughness: int | None = setting(
        None,
        "Ragged edge",
        "How far its edge wanders from its mask, if not as the method says.",
        limits=(0, 48),
        unit="px",
    )
    feather: int = setting(0, "Feather", "How far its edge fades out.", limits=(0, 48), unit="px")
    rules: Sequence[Rule] = ()
    hidden: bool = False
    offset: tuple[int, int] = (0, 0)
    seed: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.rules, Sequence) or not all(isinstance(each, Rule) for each in self.rules):
            raise InputError(f"rules is {self.rules!r}; give a list of Rule.")
        if len(self.rules) > MAX_RULES:
            raise InputError(f"A layer may have up to {MAX_RULES} rules; remove one first.")
        down, right = _place(self.offset, "offset")
        checked = {"source": _material(self.source), "mask": _mask(self.mask), "rules": tuple(self.rules)}
        for name, value in (checked | {"offset": (round(down), round(right))}).items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True, eq=False)
class Decal(Settings):
    """A source that is placed once, such as a manhole or a poster. Its alpha is its outline.

    Parameters
    ----------
    source
        As for `Layer`. One that states its width comes in at its real size, if the canvas has one.
    centre
        Its (row, column) on the canvas.
    hidden, seed
        As for `Layer`. Nothing about a decal is random, so its seed only tells it from the others.

    Examples
    --------
    >>> poster = np.full((20, 30, 3), 250, np.uint8)
    >>> made = ts.compose([ts.Layer((90, 90, 90)), ts.Decal(poster, (32, 48), rotation=90)], (64, 96))
    >>> made.image[[20, 32], [48, 62], 0].tolist()
    [250, 90]
    """

    source: Material
    centre: tuple[float, float]
    _: KW_ONLY
    scale: float = setting(100.0, "Scale", "How large it is.", limits=(1.0, 2000.0), unit="%")
    rotation: float = setting(0.0, "Rotation", "Turn it clockwise.", limits=(-360.0, 360.0), unit="°")
    thickness: float = setting(
        0.0, "Thickness", "How far it stands above its seat.", limits=(0.0, 1000.0), unit="mm"
    )
    hidden: bool = False
    seed: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "source", _material(self.source))
        object.__setattr__(self, "centre", _place(self.centre, "centre"))


AnyLayer = Layer | Decal


def plain_colour(colour: Sequence[float], name: str = "colour") -> Material:
    values = np.array(colour)
    is_whole = values.dtype.kind in "iu"
    if values.shape != (3,) or values.dtype.kind not in "iuf" or not 0 <= values.min() <= values.max() <= 255:
        raise InputError(f"source is {colour!r}; give a colour as (red, green, blue), each from 0 to 255.")
    pixel = values.astype(np.uint8) if is_whole or values.max() > 1 else values.astype(np.float32)
    return Material(np.tile(pixel, (_PLAIN_SIDE, _PLAIN_SIDE, 1)), name=name)


def _material(source: object) -> Material:
    if isinstance(source, Material):
        return source
    if isinstance(source, tuple | list) or (isinstance(source, np.ndarray) and source.shape == (3,)):
        if not all(isinstance(each, Real | np.number) for each in source):
            raise InputError("source is not a colour; give a Material, an image, or (red, green, blue).")
        return plain_colour(list(source))
    return Material(check_image(source, "source")).with_transparency_judged()


def _mask(mask: object) -> np.ndarray | None:
    if mask is None:
        return None
    try:
        array = np.asarray(mask)
    except ValueError as error:
        raise InputError("mask is not a rectangular array; give (rows, columns) from 0 to 1.") from error
    if array.ndim != 2 or not array.size or array.dtype.kind not in "buif":
        raise InputError(
            f"mask has shape {array.shape} and type {array.dtype}; give (rows, columns) from 0 to 1."
        )
    if array.dtype not in (np.uint8, np.uint16) and not 0 <= array.min() <= array.max() <= 1:
        raise InputError(f"mask runs from {array.min()} to {array.max()}; give numbers from 0 to 1.")
    return array


def _place(place: object, name: str) -> tuple[float, float]:
    try:
        row, column = np.array(place, float).reshape(2).tolist()
    except (TypeError, ValueError):
        raise InputError(f"{name} is {place!r}; give two numbers, (row, column).") from None
    if not max(abs(row), abs(column)) < 2**24 or np.isnan(row + column):
        raise InputError(f"{name} is {place!r}; give a place on the canvas, or near it.")
    return row, column
