"""The patch engine's solver: it grows canvases from pieces, and fills holes by matching patches."""

from texstudio.core.boxes import Box
from texstudio.core.run import Run
from texstudio.engines.patch.fill.solve import fill_holes
from texstudio.engines.patch.grow.grower import Grower
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Problem, Task
from texstudio.engines.result import Result

_SECONDS_PER_PIXEL = 1e-7
_SECONDS_PER_HOLE_PIXEL = 2e-6


class PatchSolver:
    def __init__(self, settings: Patch) -> None:
        self._settings = settings

    def reach(self, redoing: bool) -> int:
        return self._grower.reach(redoing)

    def remember(self, crop: Box) -> object:
        return self._grower.remember(crop)

    def restore(self, remembered: object) -> None:
        self._grower.restore(remembered)

    def study(self, problem: Problem, run: Run) -> None:
        if problem.task is not Task.FILL:
            self._grower = Grower(problem, self._settings, run)

    def solve(self, problem: Problem, run: Run) -> Result:
        return (
            fill_holes(problem, self._settings, run)
            if problem.task is Task.FILL
            else self._grower.solve(problem, run)
        )

    def estimate_seconds(self, problem: Problem, threads: int) -> float:
        pixels = problem.shape[0] * problem.shape[1] if problem.free is None else int(problem.free.sum())
        return pixels * (_SECONDS_PER_HOLE_PIXEL if problem.task is Task.FILL else _SECONDS_PER_PIXEL)


solver = PatchSolver
