"""Which work just happens, and which waits to be asked for."""

from dataclasses import dataclass

from texstudio.core.settings import Settings
from texstudio.engines.methods import engine_of
from texstudio.jobs.estimates import in_words

QUICK_SECONDS = 3.0


@dataclass(frozen=True)
class Estimate:
    """Made on the worker, since estimating may call kernels."""

    words: str
    is_quick: bool

    @classmethod
    def of(cls, seconds: float) -> "Estimate":
        return cls(in_words(seconds), seconds <= QUICK_SECONDS)


class TooSlow(Exception):
    """An edit was not begun, because the user should hear first how long it takes."""

    def __init__(self, method: Settings, estimate: Estimate) -> None:
        super().__init__(f"{engine_of(method).title} would take {estimate.words}")
