"""The one path from a method's settings to its engine.

Engines are imported late: they load numba, which --help and the window's first paint do without.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from texstudio.core.errors import InputError
from texstudio.core.problem import Problem
from texstudio.core.run import Run
from texstudio.core.settings import Settings
from texstudio.engines.mrf.settings import Mrf
from texstudio.engines.patch.settings import Patch
from texstudio.engines.resample.settings import Resample

if TYPE_CHECKING:
    from texstudio.core.result import Result
    from texstudio.jobs.pixelwise import PixelEngine

# By the name that flags and projects use, which is also that of the engine's package.
METHODS: dict[str, type[Settings]] = {"patch": Patch, "mrf": Mrf, "resample": Resample}
DEFAULT_METHOD = Patch()
STUDYING = 0.15  # the share of a job's progress that goes to preparing its sources

_PATCH_SECONDS_PER_PIXEL = 1e-7
_PATCH_SECONDS_PER_HOLE_PIXEL = 2e-6


class Engine(Protocol):
    """Solves the problem that it was prepared for, and any crop of it with other weights."""

    @property
    def reach(self) -> int:
        """How many pixels away a change of the table can show."""

    def solve(self, problem: Problem, run: Run) -> "Result": ...


def check_method(method: object) -> Settings:
    if not isinstance(method, Settings) or type(method) not in METHODS.values():
        raise InputError(f"method is {method!r}; give settings such as Patch(), Mrf() or Resample().")
    return method


def method_name(method: Settings) -> str:
    return {kind: name for name, kind in METHODS.items()}[type(check_method(method))]


def prepare(problem: Problem, method: Settings, run: Run, start: "Result | None" = None) -> Engine:
    """`start` is a picture to improve on, which only the patch engine heeds."""
    if not isinstance(method, Patch):
        return _pixel_engine(method)
    from texstudio.engines.patch.grow import Grower

    return Grower(problem, method, run, start)


def solve(problem: Problem, method: Settings, run: Run, start: "Result | None" = None) -> "Result":
    if not isinstance(method, Patch):
        return _pixel_engine(method).solve(problem, run)
    if not problem.is_hole:
        return prepare(problem, method, run.part(0, STUDYING), start).solve(problem, run.part(STUDYING, 1))
    from texstudio.engines.patch.fill import fill_holes

    return fill_holes(problem, method, run)


def estimate_seconds(problem: Problem, method: Settings, threads: int) -> float:
    """Roughly how long `solve` takes: enough to tell seconds from minutes from hours."""
    if not isinstance(method, Patch):
        return _pixel_engine(method).estimate_seconds(problem, threads)
    pixels = problem.shape[0] * problem.shape[1] if problem.free is None else int(problem.free.sum())
    return pixels * (_PATCH_SECONDS_PER_HOLE_PIXEL if problem.is_hole else _PATCH_SECONDS_PER_PIXEL)


def _pixel_engine(method: Settings) -> "PixelEngine":
    from texstudio.jobs.pixelwise import PixelEngine

    module: Any = import_module(f"texstudio.engines.{method_name(method)}.engine")
    return PixelEngine(method, module.solve, module.estimate_seconds)
