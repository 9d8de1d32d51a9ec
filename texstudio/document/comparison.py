"""One input for several methods to be compared on, small enough that all finish in seconds."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings, describe
from texstudio.document.recipe import scaled_method
from texstudio.engines.methods import engine_of
from texstudio.engines.result import Result
from texstudio.figures import export_figure
from texstudio.files.colour import to_display
from texstudio.jobs.paint.mixing import mix
from texstudio.jobs.repair.filling import fill
from texstudio.jobs.structure.statistics import score
from texstudio.materials.material import Material

if TYPE_CHECKING:
    from matplotlib.figure import Figure


BUDGET_SECONDS = 12.0  # for all the methods together
SIDES = (384, 256, 192, 128, 96, 80, 64, 48, 32, 24)  # of a source; the canvas has twice that
_SCORES = "distance", "copied"


class Trial(NamedTuple):
    method: Settings  # as it was run, with its lengths scaled along with the canvas
    picture: np.ndarray  # uint8 RGBA
    seconds: float
    scores: dict[str, float] | None = None  # from `score`, unless there is too little to judge


@dataclass(frozen=True)
class Comparison:
    description: str
    input_name: str
    input: np.ndarray  # uint8 RGBA: the table, or the photo with its hole
    profile: bytes | None
    zoom: float  # of the canvas, against the document's
    seconds: Callable[[Settings], float]
    solve: Callable[..., "Result"]  # takes `method` and `progress`
    sources: Sequence[Material] = ()  # as the methods get them. A hole's is the photo round it

    def run(self, method: Settings, progress: OnProgress | None = None) -> Trial:
        method, started = scaled_method(method, self.zoom), time.perf_counter()
        image = self.solve(method=method, progress=progress).image
        seconds = time.perf_counter() - started
        picture = to_display(image, self.profile)
        return Trial(method, picture, seconds, self._scores(picture))

    def _scores(self, picture: np.ndarray) -> dict[str, float] | None:
        """Of what the method made, which is all that differs from the input."""
        made, sources = (
            (picture != self.input).any(2),
            [to_display(each.pixels, each.profile) for each in self.sources],
        )
        try:
            return score(sources or self.input * ~made[..., None], picture, region=made)
        except InputError:
            return None


def export_sheet(path: Path, comparison: Comparison, trials: Sequence[Trial]) -> None:
    """The sources and the input over each method's picture, as a figure. CSV gets the times and scores."""
    rows = [
        (engine_of(method).title, settings_text(method), seconds, *map((scores or {}).get, _SCORES))
        for method, _, seconds, scores in trials
    ]

    def draw() -> "Figure":
        from texstudio.figures.sheets import Exhibit, draw_sheet

        given = [
            Exhibit(f"Source: {each.name}", size_text(each.shape), to_display(each.pixels, each.profile))
            for each in comparison.sources
        ]
        given.append(Exhibit(comparison.input_name, size_text(comparison.input.shape[:2]), comparison.input))
        made = []
        for each in trials:
            title = f"{engine_of(each.method).title}: {time_text(each.seconds)}"
            made.append(
                Exhibit(title, f"{scores_text(each)} {settings_text(each.method)}".strip(), each.picture)
            )
        return draw_sheet([given, made], comparison.description)

    export_figure(path, ("method", "settings", "seconds", *_SCORES), rows, draw)


def load_kernels(method: Settings, progress: OnProgress | None = None) -> None:
    """A method's first use reads its code from the disk, which should not count towards its time."""
    noise = np.random.default_rng(0).integers(0, 256, (24, 24, 3), np.uint8)
    mix([noise, noise], np.ones((16, 16, 2)), method=method, progress=progress)
    fill(noise, np.pad(np.ones((4, 4), bool), 10), method=method, progress=progress)


def first_quick(comparisons: Iterable[Comparison], methods: Sequence[Settings]) -> Comparison:
    """Or the last, if none is."""
    for comparison in comparisons:
        if sum(map(comparison.seconds, methods)) <= BUDGET_SECONDS:
            break
    return comparison


def settings_text(method: Settings) -> str:
    """The words among its settings, and the numbers that were changed."""
    values = [(each, getattr(method, each.name)) for each in describe(method)]
    words = [
        value if each.choices else f"{each.label.lower()} {value}"
        for each, value in values
        if each.choices or value != each.default
    ]
    context = getattr(method, "context", None)
    return ", ".join([*words, f"a context of {len(context)} px"] if context else words)


def scores_text(trial: Trial) -> str:
    return "Distance {distance:.3f}, {copied:.0%} copied.".format(**trial.scores) if trial.scores else ""


def time_text(seconds: float) -> str:
    return f"{seconds:.{3 if seconds < 0.1 else 2 if seconds < 10 else 0}f} s"


def size_text(shape: Shape) -> str:
    return f"{shape[1]} × {shape[0]} px"
