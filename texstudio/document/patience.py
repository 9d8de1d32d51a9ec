"""Which work just happens, and which waits to be asked for."""

from dataclasses import dataclass

from texstudio.core.settings import Settings
from texstudio.engines.patch.settings import Patch

QUICK_SECONDS = 3.0


@dataclass(frozen=True)
class Estimate:
    """Made on the worker, since the estimates load numba."""

    words: str
    is_quick: bool

    @classmethod
    def of(cls, seconds: float) -> "Estimate":
        from texstudio.jobs.estimates import in_words

        return cls(in_words(seconds), seconds <= QUICK_SECONDS)


class TooSlow(Exception):
    """An edit was not begun, because the user should hear first how long it takes."""

    def __init__(self, method: Settings, estimate: Estimate) -> None:
        super().__init__(f"{name_of(method)} would take {estimate.words}")


def is_live(method: Settings) -> bool:
    """Whether it keeps up with the brush."""
    return isinstance(method, Patch)


def live_method(method: Settings) -> Settings:
    """The method itself, or else the one that sketches for it, with the same clumps."""
    return method if is_live(method) else Patch(clump_size=vars(method)["clump_size"])


def name_of(method: Settings) -> str:
    return type(method).__name__
