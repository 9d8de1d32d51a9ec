"""Settings are frozen dataclasses whose fields describe themselves.

The settings panel, the command-line options and the project file are all derived from
`describe`, so a new setting is added in one place.
"""

from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Final, TypeVar

import numpy as np

from texstudio.core.errors import InputError

T = TypeVar("T")

AUTO: Final = "auto"  # the default of a number that is chosen for you, where None means something else


@dataclass(frozen=True)
class Setting:
    """One field of a settings class."""

    name: str
    default: Any
    label: str
    help: str
    limits: tuple[float, float] | None = None  # of a number, both ends included
    choices: tuple[str, ...] = ()  # of a word
    unit: str = ""
    advanced: bool = False
    none_means: str = ""  # the word for None, if a number with a default may be None too

    @property
    def kind(self) -> type:
        return type(self.limits[0] if self.automatic and self.limits else self.default)

    @property
    def automatic(self) -> bool:
        """Whether this is a number that may be None: for the engine to choose, or as `none_means` says."""
        return self.default is None or bool(self.none_means)

    def checked(self, value: Any) -> Any:
        """Return `value` as a plain Python value, or say what is wrong with it."""
        if value is None and self.automatic:
            return None
        if isinstance(value, str) and value == self.default == AUTO:
            return AUTO
        if self.choices:
            if not isinstance(value, str) or value not in self.choices:
                raise InputError(f"{self.name} is {value!r}; choose from {', '.join(self.choices)}.")
            return str(value)
        is_flag = isinstance(value, bool | np.bool_)
        if self.limits is None:
            if not is_flag:
                raise InputError(f"{self.name} is {value!r}; give True or False.")
            return bool(value)
        low, high = self.limits
        number, wanted = (Integral, "a whole number") if self.kind is int else (Real, "a number")
        if is_flag or not isinstance(value, number) or not low <= float(value) <= high:
            raise InputError(f"{self.name} is {value!r}; give {wanted} from {low:g} to {high:g}.")
        return self.kind(value)


def setting(default: T, label: str, help: str, **details: Any) -> T:
    """Declare a field. `details` are the remaining attributes of `Setting`."""
    return field(default=default, metadata={"label": label, "help": help, **details})


def clump_size_setting() -> int:
    """The setting that all engines share, since all draw their clumps from `engines.clumps`."""
    help = "How large each texture's clumps are where several share an area."
    return setting(48, "Clump size", help, limits=(8, 512), unit="px")


def values_of(settings: "Settings | type[Settings]") -> dict[str, Any]:
    """Each described field by name. A class gives the defaults."""
    return {each.name: getattr(settings, each.name) for each in describe(settings)}


def describe(settings: "Settings | type[Settings]") -> list[Setting]:
    return [Setting(f.name, f.default, **f.metadata) for f in fields(settings) if f.metadata]


@dataclass(frozen=True, kw_only=True, eq=False)
class Settings:
    """The base of every method's settings: it checks each field against its description."""

    def __post_init__(self) -> None:
        for each in describe(self):
            object.__setattr__(self, each.name, each.checked(getattr(self, each.name)))
