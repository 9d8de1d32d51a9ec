"""The one path from a method's settings to its engine."""

from typing import TYPE_CHECKING

from texstudio.core.errors import InputError
from texstudio.core.problem import Problem
from texstudio.core.run import Run
from texstudio.core.settings import Settings
from texstudio.engines.patch.settings import Patch

if TYPE_CHECKING:
    from texstudio.engines.patch.grow import Grower

METHODS: dict[str, type[Settings]] = {"patch": Patch}  # by the name that flags and projects use
DEFAULT_METHOD = Patch()


def check_method(method: object) -> Patch:
    if not isinstance(method, Patch):
        raise InputError(f"method is {method!r}; give settings such as Patch().")
    return method


def prepare(problem: Problem, method: Settings, run: Run) -> "Grower":
    """An engine that has studied the problem's sources, ready to solve it or crops of it."""
    from texstudio.engines.patch.grow import Grower  # loads numba, which --help and the window do without

    return Grower(problem, check_method(method), run)
