"""The table of engines, and the one path from a method's settings to its engine."""

from dataclasses import dataclass
from importlib import import_module
from typing import Protocol, cast

from texstudio.core.boxes import Box
from texstudio.core.errors import InputError
from texstudio.core.run import Run
from texstudio.core.settings import Settings
from texstudio.engines.mrf.settings import Mrf
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Problem, Task
from texstudio.engines.resample.settings import Resample
from texstudio.engines.result import Result

_COMMON_TASKS = frozenset(Task) - {Task.POLISH, Task.TILE, Task.STEER}


class Solver(Protocol):
    """What `solver(settings)` in an engine's `engine.py` returns."""

    def reach(self, redoing: bool) -> int:
        """How many pixels away a change of the table can show, or else a problem's `redo`."""

    def remember(self, crop: Box) -> object:
        """Whatever it keeps about a crop of the canvas that a `redo` would change."""

    def restore(self, remembered: object) -> None: ...

    def study(self, problem: Problem, run: Run) -> None:
        """Prepare for this problem."""

    def solve(self, problem: Problem, run: Run) -> Result:
        """Solve the problem that was studied, or any crop of it with other weights."""

    def estimate_seconds(self, problem: Problem, threads: int) -> float:
        """Enough to tell seconds from minutes from hours. It needs no study."""


@dataclass(frozen=True)
class Engine:
    settings: type[Settings]
    is_live: bool = False  # it keeps up with the brush
    tasks: frozenset[Task] = _COMMON_TASKS
    follows_lines: bool = False  # through a hole
    has_temperatures: bool = False  # its reports carry them
    studying: float = 0.0  # the share of its time that goes to `Solver.study`
    also_compile: tuple[Settings, ...] = ()  # settings that call kernels which the defaults do not

    @property
    def title(self) -> str:
        return self.settings.__name__

    @property
    def name(self) -> str:
        """As flags and projects spell it, and as its folder is called."""
        return self.title.lower()


ENGINES = {
    engine.name: engine
    for engine in (
        Engine(Patch, is_live=True, tasks=frozenset(Task), follows_lines=True, studying=0.5),
        Engine(Mrf, has_temperatures=True, also_compile=(Mrf(sampler="gibbs"),)),
        Engine(Resample),
    )
}
DEFAULT_METHOD = Patch()


def engine_of(method: object) -> Engine:
    for engine in ENGINES.values():
        if type(method) is engine.settings:
            return engine
    raise InputError(f"method is {method!r}; give settings such as Patch(), Mrf() or Resample().")


def live_method(method: Settings) -> Patch:
    """The method itself, or else the one that sketches for it, with the same clumps."""
    return cast(Patch, method) if engine_of(method).is_live else Patch(clump_size=vars(method)["clump_size"])


def solver_for(method: Settings) -> Solver:
    # By name, so that a program loads only the engines that it uses.
    return import_module(f"texstudio.engines.{engine_of(method).name}.engine").solver(method)


def solve(problem: Problem, method: Settings, run: Run) -> Result:
    solver, studying = solver_for(method), engine_of(method).studying
    solver.study(problem, run.part(0, studying))
    return solver.solve(problem, run.part(studying, 1))
