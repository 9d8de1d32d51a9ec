"""One input for several methods to be compared on, small enough that all finish in seconds."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from texstudio.core.boxes import Shape
from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings, describe
from texstudio.document.recipe import scaled_method
from texstudio.engines.methods import engine_of
from texstudio.engines.result import Result
from texstudio.figures import export_figure
from texstudio.files.colour import to_display
from texstudio.jobs.paint.mixing import mix
from texstudio.jobs.repair.filling import fill
from texstudio.materials.material import Material

if TYPE_CHECKING:
    from matplotlib.figure import Figure


BUDGET_SECONDS = 12.0  # for all the methods together
SIDES = (384, 256, 192, 128, 96, 80, 64, 48, 32, 24)  # of a source; the canvas has twice that


class Trial(NamedTuple):
    method: Settings  # as it was run, with its lengths scaled along with the canvas
    picture: np.ndarray  # uint8 RGBA
    seconds: float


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
        return Trial(method, to_display(image, self.profile), seconds)


def export_sheet(path: Path, comparison: Comparison, trials: Sequence[Trial]) -> None:
    """The sources and the input over each method's picture, as SVG or PNG. CSV gets the times."""
    rows = [(engine_of(each.method).title, settings_text(each.method), each.seconds) for each in trials]

    def draw() -> "Figure":
        from texstudio.figures.sheets import Exhibit, draw_sheet

        given = [
            Exhibit(f"Source: {each.name}", size_text(each.shape), to_display(each.pixels, each.profile))
            for each in comparison.sources
        ]
        given.append(Exhibit(comparison.input_name, size_text(comparison.input.shape[:2]), comparison.input))
        made = [
            Exhibit(f"{title}: {time_text(seconds)}", settings, trial.picture)
            for (title, settings, seconds), trial in zip(rows, trials, strict=True)
        ]
        return draw_sheet([given, made], comparison.description)

    export_figure(path, ("method", "settings", "seconds"), rows, draw)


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
    return ", ".join(
        value if each.choices else f"{each.label.lower()} {value}"
        for each, value in values
        if each.choices or value != each.default
    )


def time_text(seconds: float) -> str:
    return f"{seconds:.{3 if seconds < 0.1 else 2 if seconds < 10 else 0}f} s"


def size_text(shape: Shape) -> str:
    return f"{shape[1]} × {shape[0]} px"
