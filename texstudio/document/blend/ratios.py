"""Linked ratios: they always sum to 1, and a locked one never moves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

Shares = tuple[float, ...]

_NOTHING = 1e-9


@dataclass(frozen=True)
class Ratios:
    values: Shares
    locked: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        if not (min(self.values, default=-1) >= 0 and abs(sum(self.values) - 1) < 1e-6):
            raise ValueError("the ratios are not shares that sum to 1")
        if not self.locked <= set(range(len(self.values))):
            raise ValueError("a lock belongs to no source")

    @property
    def free(self) -> list[int]:
        return [index for index in range(len(self.values)) if index not in self.locked]

    @property
    def room(self) -> float:
        """What the unlocked sources share."""
        return sum(self.values[index] for index in self.free)

    def can_move(self, index: int) -> bool:
        return index not in self.locked and len(self.free) > 1 and self.room > _NOTHING

    def moved(self, index: int, value: float) -> "Ratios":
        """One as near `value` as the locks allow. The others give way, and keep their proportions."""
        if not self.can_move(index):
            return self
        value = min(max(value, 0.0), self.room)
        others = {each: self.values[each] for each in self.free if each != index}
        return self._with({index: value, **_shared(self.room - value, others)})

    def nearest(self, wanted: Sequence[float]) -> "Ratios":
        """The unlocked ones in the proportions of `wanted`."""
        return self._with(_shared(self.room, {each: max(wanted[each], 0.0) for each in self.free}))

    def evened(self) -> "Ratios":
        return self.nearest([1.0] * len(self.values))

    def toggled(self, index: int) -> "Ratios":
        return replace(self, locked=self.locked ^ {index})

    def with_more(self, count: int) -> "Ratios":
        """New sources take an equal part of what is unlocked."""
        longer = replace(self, values=self.values + (0.0,) * count)
        each = self.room / len(longer.free)
        old = _shared(self.room - count * each, {index: self.values[index] for index in self.free})
        return longer._with({**dict.fromkeys(longer.free, each), **old})

    def without(self, index: int) -> "Ratios":
        """Its share goes to the unlocked sources, or to all if there are none."""
        values = dict(enumerate(self.values[:index] + self.values[index + 1 :]))
        locked = frozenset(each - (each > index) for each in self.locked - {index})
        heirs = {each: value for each, value in values.items() if each not in locked} or values
        values = values | _shared(sum(heirs.values()) + self.values[index], heirs)
        return Ratios(tuple(values.values()), locked)

    def travel(self, index: int, stops: int = 11) -> list["Ratios"]:
        """What one slider passes through from end to end."""
        if not self.can_move(index):
            return []
        return [self.moved(index, self.room * stop / (stops - 1)) for stop in range(stops)]

    @property
    def key(self) -> Shares:
        """The same for ratios that differ only by rounding."""
        return tuple(round(value, 6) for value in self.values)

    def _with(self, changed: dict[int, float]) -> "Ratios":
        return replace(self, values=tuple((dict(enumerate(self.values)) | changed).values()))


def percentages(shares: Sequence[float]) -> list[float]:
    """To one decimal, and summing to 100 as shown: the largest remainders are rounded up."""
    exact = 1000 * np.array(shares)
    tenths = np.floor(exact + 1e-6)
    tenths[np.argsort(tenths - exact, kind="stable")[: round(1000 - tenths.sum())]] += 1
    return [float(each) / 10 for each in tenths]


def _shared(amount: float, weights: dict[int, float]) -> dict[int, float]:
    """`amount` split by weight, or equally if none has any."""
    amount, total = max(amount, 0.0), sum(weights.values())
    return {
        index: amount * (weight / total if total > _NOTHING else 1 / len(weights))
        for index, weight in weights.items()
    }
