"""The paper's Bayes classifier: the likeliest model wins.

Scoring every model at every pixel is quadratic, and most are plainly wrong after a few. So they race.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress
from math import sqrt
from typing import ClassVar

import numpy as np

from texstudio.core.run import Run
from texstudio.structure.model import TextureModel
from texstudio.structure.offsets import reach_of

NEAREST_CAUSAL = ((0, -1), (-1, 0), (-1, -1), (-1, 1))

_FIRST_LAP = 2_048  # positions, shared out among the models
_SHORTEST_LAP = 32
_DOUBT = 4.0  # bits: about three standard deviations of the gap between two close models at one position

Judge = Callable[[np.ndarray], float]  # one model's mean log likelihood at some positions


@dataclass(frozen=True)
class Bayes:
    models: Sequence[TextureModel]
    most_positions: ClassVar[int] = 8_192

    @property
    def reach(self) -> int:
        return max(reach_of(model.parents) for model in self.models)

    @property
    def colour(self) -> bool:
        """Bits of colour and of grey do not compare, so colour counts only if all the models have it."""
        return all(model.colour for model in self.models)

    def scores(self, planes: np.ndarray, positions: np.ndarray, run: Run) -> np.ndarray:
        """Each model's log likelihood in bits per pixel."""
        quiet = Run(run.seed, threads=1)  # the models share out the threads
        judges = [partial(model.log_likelihood_at, planes, run=quiet) for model in self.models]
        return race(judges, np.random.default_rng(run.seed).permutation(positions), run)


def race(judges: Sequence[Judge], positions: np.ndarray, run: Run) -> np.ndarray:
    """Score all on the same positions, lap by lap, and stop scoring those too far behind to catch up.

    One that drops out keeps its gap to the leader, so only scores from like positions are ever compared.
    """
    scores, running = np.zeros(len(judges)), np.ones(len(judges), bool)
    done, goal = 0, max(_FIRST_LAP // len(judges), _SHORTEST_LAP)
    while done < len(positions) and (not done or running.sum() > 1):
        lap, lead = positions[done:goal], scores.max()
        part = run.part(done / len(positions), (done + len(lap)) / len(positions))
        means = part.map(partial(_score, lap), compress(judges, running), "Scoring")
        done, goal = done + len(lap), 3 * goal
        scores[running] += (means - scores[running]) * len(lap) / done
        scores[~running] += scores[running].max() - lead
        running &= scores > scores.max() - _DOUBT / sqrt(done)
    return scores


def _score(positions: np.ndarray, judge: Judge) -> float:
    return judge(positions)
