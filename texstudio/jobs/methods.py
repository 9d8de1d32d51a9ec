"""The one path from a method's settings to its engine."""

from typing import TYPE_CHECKING

from texstudio.core.errors import InputError
from texstudio.core.problem import Problem
from texstudio.core.run import Run
from texstudio.core.settings import Settings
from texstudio.engines.patch.settings import Patch

if TYPE_CHECKING:
    from texstudio.core.result import Result
    from texstudio.engines.patch.grow import Grower

METHODS: dict[str, type[Settings]] = {"patch": Patch}  # by the name that flags and projects use
DEFAULT_METHOD = Patch()
STUDYING = 0.15  # the share of a job's progress that goes to preparing its sources


def check_method(method: object) -> Patch:
    if not isinstance(method, Patch):
        raise InputError(f"method is {method!r}; give settings such as Patch().")
    return method


def prepare(problem: Problem, method: Settings, run: Run) -> "Grower":
    """An engine that has studied the problem's sources, ready to solve it or crops of it."""
    from texstudio.engines.patch.grow import Grower  # loads numba, which --help and the window do without

    return Grower(problem, check_method(method), run)


def solve(problem: Problem, method: Settings, run: Run) -> "Result":
    if not problem.is_hole:
        return prepare(problem, method, run.part(0, STUDYING)).solve(problem, run.part(STUDYING, 1))
    from texstudio.engines.patch.fill import fill_holes

    return fill_holes(problem, check_method(method), run)
