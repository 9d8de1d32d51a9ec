"""Brown's universal simulation: of one texture, of a mixture by ratio, or of any sequence."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.result import Result
from texstudio.core.run import OnProgress
from texstudio.engines.universal.settings import Universal

S = TypeVar("S", bound=Hashable)

DEFAULT_SCHEME = Universal()


@dataclass(frozen=True, eq=False)
class Simulation(Result):
    """A `Result` with `entropy_bits`: −log2 of the probability of the draws that made it."""

    entropy_bits: float = 0.0


@dataclass(frozen=True, eq=False)
class Blend:
    result: Result
    phrases: np.ndarray = field(repr=False)  # int32 (rows, columns): each pixel's phrase number
    shares: tuple[float, ...]  # of the pixels, per source; they sum to 1


class Blender:
    """Sources that are parsed once, to be blended at any ratios. Use it from one thread at a time."""

    mean_phrase_length: float

    def __init__(
        self,
        sources: Sequence[np.ndarray],
        shape: tuple[int, int] | None = None,
        scheme: Universal = DEFAULT_SCHEME,
        *,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> None:
        raise NotImplementedError

    def blend(
        self, ratios: ArrayLike | None, *, smooth: bool = True, progress: OnProgress | None = None
    ) -> Blend:
        raise NotImplementedError

    def entropy_bits(self, ratios: ArrayLike | None, progress: OnProgress | None = None) -> float:
        raise NotImplementedError


def simulate(
    sources: Sequence[np.ndarray],
    ratios: ArrayLike | None = None,
    *,
    shape: tuple[int, int] | None = None,
    scheme: Universal = DEFAULT_SCHEME,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Simulation:
    """`ratios` are on any scale, and equal by default. `shape` is by default the first source's."""
    raise NotImplementedError


def universal_class_bits(sequence: Iterable[Hashable]) -> float:
    raise NotImplementedError


def universal_sample(sequence: Iterable[S], *, seed: int = 0) -> list[S]:
    raise NotImplementedError
