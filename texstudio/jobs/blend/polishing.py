"""Remove the seams from a result, with the patch engine."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from texstudio.core.boxes import Shape, Tile
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, start_run
from texstudio.engines.methods import DEFAULT_METHOD, engine_of, solver_for
from texstudio.engines.patch.grow.regions import gathered_regions
from texstudio.engines.patch.settings import Patch
from texstudio.engines.problem import Pinned, Task
from texstudio.engines.result import Result
from texstudio.imaging.shares import soft_table
from texstudio.jobs.blend.simulating import Simulation
from texstudio.jobs.paint.mixing import blank_problem, finished
from texstudio.jobs.sources import Source, check_sources

_STUDYING = 0.7  # of the time that one polish takes


class Polisher:
    """Sources that are laid over the canvas once, to show wherever a rough picture has them.

    Each further picture is then quick, and the textures stand still from one to the next. With `keep`, they
    are laid round the large pieces of that result. Use it from one thread at a time.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        shape: Shape,
        *,
        tile: Tile = False,
        keep: Result | None = None,
        method: Patch = DEFAULT_METHOD,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> None:
        run = start_run(seed, threads, progress)
        self._run, self._clump_size = replace(run, progress=None), method.clump_size
        self._images, materials = check_sources(sources)
        self._problem = blank_problem(
            self._images, np.zeros((len(sources), *shape), np.uint8), tile, materials
        )
        self._solver = solver_for(method)
        if keep is not None:
            pinned = Pinned(np.atleast_3d(keep.image), keep.placements)
            self._problem = replace(self._problem, task=Task.POLISH, pinned=pinned)
        self._solver.study(self._problem, run)

    def polish(self, rough: Result, progress: OnProgress | None = None) -> Result:
        """`rough` is made from the same sources, at the same size."""
        run = replace(self._run, progress=progress)
        problem = replace(self._problem, table=self._table(rough.placements["source"][..., 0]))
        made = self._solver.solve(problem, run)
        return finished(made, self._images, run, problem.materials, problem.frame.tile)

    def _table(self, labels: np.ndarray) -> np.ndarray:
        """Materials get shares that vary softly, so that their heights decide. Plain arrays get clumps."""
        count, tile = len(self._images), self._problem.frame.tile
        if self._problem.materials:
            return soft_table(labels, count, self._clump_size / 2, tile)
        regions = gathered_regions(np.ascontiguousarray(labels), self._clump_size)
        return (regions == np.arange(count)[:, None, None]).view(np.uint8)


def polish(
    result: Result,
    sources: Sequence[Source],
    *,
    method: Patch = DEFAULT_METHOD,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Redraw a simulation, or any grown or mixed result, without seams.

    Each source keeps its share and roughly its place, and a result that tiles still does. Plain arrays have
    their specks gathered into clumps; large pieces stay, and small ones give way to whole features. Materials
    mix by height, and keep none of a simulation's phrases.

    Parameters
    ----------
    result
        What `simulate`, `synthesize` or `mix` returned.
    sources
        The sources that it was made from.
    method
        A `Patch`. No other engine polishes.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Result
        The redrawn picture, at the same size.

    Examples
    --------
    >>> dark, light = np.full((32, 32), 40, np.uint8), np.full((32, 32), 200, np.uint8)
    >>> rough = ts.simulate([dark, light], [30, 70], shape=(96, 128))
    >>> ts.polish(rough, [dark, light]).image.shape
    (96, 128)
    """
    run = start_run(seed, threads, progress)
    images, materials = check_sources(sources)
    if not isinstance(result, Result):
        raise InputError(f"result is a {type(result).__name__}; give a Result, such as simulate returns.")
    if Task.POLISH not in engine_of(method).tasks:
        raise InputError(f"method is {method!r}; polishing takes the patch engine's settings, Patch().")
    result.check_fits([source.shape[:2] for source in images], "sources")
    if not result.placements["weight"][..., 0].all():
        raise InputError("result keeps parts of a photo; polish one from simulate, synthesize or mix.")

    polisher = Polisher(
        materials or images,
        result.placements.shape[:2],
        tile=result.tile,
        keep=None if materials and isinstance(result, Simulation) else result,
        method=method,
        seed=seed,
        threads=threads,
        progress=run.part(0, _STUDYING).relay,
    )
    return polisher.polish(result, run.part(_STUDYING, 1).relay)
