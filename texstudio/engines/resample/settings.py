"""The resampling engine's settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from reprlib import repr as brief
from typing import Any

from texstudio.core.errors import InputError
from texstudio.core.settings import Settings, clump_size_setting, setting
from texstudio.imaging.half_planes import Offset, half_plane_of

MAX_WINDOW = 64

Context = tuple[tuple[Offset, float], ...]


@dataclass(frozen=True, kw_only=True)
class Resample(Settings):
    """Copy one pixel at a time from a place in the source whose surroundings match.

    Parameters
    ----------
    context
        The pixels to compare, in place of `window` and `scan`. Give `{(down, right): weight}`, as
        `TextureModel.context` does, or a list of offsets to weigh them equally. They must lie in one half
        plane.

    Examples
    --------
    >>> stripes = np.tile(np.uint8([0, 0, 255, 255]), (16, 4))
    >>> ts.synthesize(stripes, (24, 24), method=ts.Resample(window=3, bandwidth=0.1)).image.shape
    (24, 24)
    """

    window: int | None = setting(
        None,
        "Window",
        "How far each pixel looks, counting itself. Large keeps patterns but is slow. Automatic runs trials.",
        limits=(2, MAX_WINDOW),
        unit="px",
    )
    scan: str = setting(
        "spiral",
        "Scan",
        "Spiral grows from the middle. The others go row by row; corner looks only up and to the left.",
        choices=("spiral", "rectangular", "corner"),
    )
    weighting: str = setting(
        "uniform",
        "Weighting",
        "Uniform draws evenly from the matches near the best; kernel draws from all, favouring good ones.",
        choices=("uniform", "kernel"),
        advanced=True,
    )
    bandwidth: float | None = setting(
        None,
        "Bandwidth",
        "Higher accepts worse matches. Typical: 0.1 for uniform, 0.01 for kernel. Automatic runs trials.",
        limits=(0.0, 10.0),
        advanced=True,
    )
    limit_reuse: bool = setting(
        True,
        "Limit reuse",
        "Rest a source pixel that is copied too often, so that no flat area spreads. Off is as published.",
        advanced=True,
    )
    clump_size: int = clump_size_setting()
    context: Mapping[Offset, float] | Iterable[Any] | None = None  # stored as a `Context`

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.context is not None:
            object.__setattr__(self, "context", checked_context(self.context))


def checked_context(context: Any) -> Context:
    """The offsets with their weights, sorted, or what is wrong with them."""
    try:
        entries = context.items() if isinstance(context, Mapping) else context
        pairs: list[Any] = [((a, b), 1.0) if isinstance(a, Real) else (a, b) for a, b in entries]
        triples = [(down, right, weight) for (down, right), weight in pairs]
    except (TypeError, ValueError):
        triples = []
    if not triples:
        raise InputError(
            f"context is {brief(context)}; give {{(down, right): weight}} or a list of (down, right) offsets."
        )
    weights: dict[Offset, float] = {}
    for down, right, weight in triples:
        if not all(isinstance(step, Integral) and abs(int(step)) < MAX_WINDOW for step in (down, right)):
            raise InputError(
                f"context has the offset {(down, right)!r}; "
                f"give whole numbers from {1 - MAX_WINDOW} to {MAX_WINDOW - 1}."
            )
        offset = int(down), int(right)
        if not (isinstance(weight, Real) and 0 < float(weight) < inf):
            raise InputError(f"context gives {offset} the weight {weight!r}; give a number above 0.")
        if offset in weights:
            raise InputError(f"context has the offset {offset} twice; give it once.")
        weights[offset] = float(weight)
    if half_plane_of(weights) is None:
        raise InputError(
            f"context has the offsets {brief(list(weights))}, which no scan can visit before the pixel "
            "itself; give offsets that lie in one half plane, without (0, 0)."
        )
    return tuple(sorted(weights.items()))
