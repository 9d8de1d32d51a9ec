"""The maps of several sources as sets, with stand-ins for those that are lacking."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.images import as_float, colours_of, rounded, white
from texstudio.materials import normals
from texstudio.materials.material import DERIVED, HEIGHT, NORMAL, Material

# What stands in for a map that cannot be derived. Other kinds have no neutral value, and take an average.
_NEUTRAL = {"opacity": (1.0, "white"), "metallic": (0.0, "black"), "emission": (0.0, "black")}


def kinds_among(materials: Sequence[Material]) -> list[str]:
    return list(dict.fromkeys(kind for each in materials for kind in each.kinds))


def is_directx(materials: Sequence[Material]) -> bool:
    """Normals come out in the convention of the first source that has them."""
    return next((each.directx for each in materials if NORMAL in each.maps), False)


def map_set(kind: str, materials: Sequence[Material]) -> list[np.ndarray]:
    """One map for each material, with stand-ins for those that have none."""
    made = [each.map_or_derived(kind) for each in materials]
    present, maps = [each for each in made if each is not None], []
    for material, pixels in zip(materials, made, strict=True):
        if pixels is None:
            pixels = _stand_in(kind, material.shape, present)
        elif kind == NORMAL and NORMAL not in material.maps and material.directx != is_directx(materials):
            pixels = normals.flipped(pixels)
        maps.append(pixels)
    return maps


def stand_in_notes(materials: Sequence[Material], kinds: Sequence[str] | None = None) -> list[str]:
    """On what was made up for `kinds`, or for all that the materials have. Derived maps were asked for."""
    lacking: dict[tuple[str, str], list[str]] = {}  # kinds, by who lacks them and what stands in
    for kind in kinds_among(materials) if kinds is None else kinds:
        without = [each for each in materials if kind not in (*each.maps, *DERIVED * each.derive_maps)]
        if names := ", ".join(each.name for each in without):
            lacking.setdefault((names, _stand_in_words(kind)), []).append(kind)
    return [
        f"There is no {' or '.join(those)} map for {names}, so it is {words} there."
        for (names, words), those in lacking.items()
    ]


def _stand_in_words(kind: str) -> str:
    if kind in (*DERIVED, "gloss", "arm"):
        return "estimated" if kind == HEIGHT else "derived"
    return _NEUTRAL[kind][1] if kind in _NEUTRAL else "the others' average"


def _stand_in(kind: str, shape: tuple[int, int], others: Sequence[np.ndarray]) -> np.ndarray:
    depth = others[0].dtype
    if kind in _NEUTRAL:
        value = np.array(_NEUTRAL[kind][0], np.float32)
    else:
        means = [as_float(colours_of(each)).mean(axis=(0, 1), dtype=np.float64) for each in others]
        value = np.mean(np.broadcast_arrays(*means), axis=0).astype(np.float32).squeeze()
    return np.full(shape + value.shape, rounded(value * white(depth), depth))
