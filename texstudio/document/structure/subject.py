"""What is measured: a texture, the part of it to learn from, and all that has been found out about them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, start_run
from texstudio.files.colour import to_display
from texstudio.jobs.structure.learning import entropy_map, fit_of, learn
from texstudio.materials.material import Crop, Material
from texstudio.structure.bandwidth import Fit
from texstudio.structure.estimators import PAPER, USUAL_SAMPLES, check_estimator
from texstudio.structure.model import TextureModel
from texstudio.structure.offsets import Parents
from texstudio.structure.periods import fitting_scale, period_of
from texstudio.structure.samples import greys_of, shared_region

RADIUS = 20
MAX_SEED = 2**31 - 1
_LEAST_POSITIONS = 256
_LARGEST_SIDE = 1024  # a larger picture is opened scaled down
_ROOMY_SIDE, _LEAST_SIDE = 96, 64  # a suggested scale goes below the first only if the period needs it


def opening_scale(source: Material) -> int:
    return max(2, min(100, 100 * _LARGEST_SIDE // max(replace(source, scale=100).shape)))


def suggested_scale(source: Material) -> int | None:
    """The per cent at which the texture's period fits in the map, or None if it has none that can."""
    opened = replace(source, scale=opening_scale(source))
    period = period_of(greys_of(opened.pixels))
    if period is None:
        return None
    side = min(opened.shape)
    factor = max(fitting_scale(period, RADIUS), min(_ROOMY_SIDE / side, (RADIUS - 1) / period, 1))
    return max(2, round(factor * opened.scale)) if factor * side >= min(_LEAST_SIDE, side) else None


@dataclass(frozen=True, eq=False)
class Subject:
    """Measurements follow from the first four fields, so they stay here and return with an Undo."""

    source: Material
    region: Crop | None = None
    seed: int = 0
    estimator: str = PAPER
    fits: dict[Parents, Fit] = field(default_factory=dict, init=False)
    maps: dict[Parents, np.ndarray] = field(default_factory=dict, init=False)
    models: dict[float, TextureModel] = field(default_factory=dict, init=False)

    @property
    def area(self) -> Crop:
        return self.region or (0, 0, *self.source.shape)

    @property
    def pixels(self) -> np.ndarray:
        """Of the region alone."""
        top, left, rows, columns = self.area
        return self.source.pixels[top : top + rows, left : left + columns]

    @cached_property
    def display(self) -> np.ndarray:
        return to_display(self.source.pixels, self.source.profile)

    @cached_property
    def suggested_scale(self) -> int | None:
        return suggested_scale(self.source)

    @cached_property
    def positions(self) -> np.ndarray:
        """The pixels that every set is scored on, so that a cell, a click and a node agree."""
        top, left, rows, columns = self.area
        mask = np.zeros(self.source.shape, bool)
        mask[top : top + rows, left : left + columns] = True
        return shared_region(
            greys_of(self.source.pixels), RADIUS, mask, seed=self.seed, limit=USUAL_SAMPLES[self.estimator]
        )

    def check(self) -> "Subject":
        (height, width), (top, left, rows, columns) = self.source.shape, self.area
        name = f"{self.source.name} ({width} × {height} px)"
        if not (0 <= top < top + rows <= height and 0 <= left < left + columns <= width):
            raise InputError(f"The region {self.region} does not lie inside {name}.")
        if not 0 <= self.seed <= MAX_SEED:
            raise InputError(f"The seed is {self.seed}; give one from 0 to {MAX_SEED}.")
        down = min(top + rows, height - RADIUS) - max(top, RADIUS)
        across = min(left + columns, width - RADIUS) - max(left, RADIUS)
        if (count := max(down, 0) * max(across, 0)) < _LEAST_POSITIONS:
            raise InputError(
                f"{'That region of ' if self.region else ''}{name} has {count} pixels at least {RADIUS} from "
                f"the edges, and learning takes {_LEAST_POSITIONS}. Use a larger one."
            )
        check_estimator(self.estimator)
        self.source.check_usable()
        return self

    def fit(self, parents: Parents, progress: OnProgress | None = None) -> Fit:
        if parents not in self.fits:
            run = start_run(self.seed, None, progress)
            self.fits[parents] = fit_of(self.source.pixels, parents, self.positions, self.estimator, run)
        return self.fits[parents]

    def map(self, parents: Parents, progress: OnProgress | None = None) -> np.ndarray:
        if parents not in self.maps:
            self.maps[parents] = entropy_map(
                self.source.pixels,
                radius=RADIUS,
                given=parents,
                estimator=self.estimator,
                region=self.positions,
                seed=self.seed,
                progress=progress,
            )
        return self.maps[parents]

    def model(self, half_plane: float, progress: OnProgress | None = None) -> TextureModel:
        if half_plane not in self.models:
            pixels, positions = self.source.pixels, self.positions
            self.keep(
                learn(
                    pixels,
                    radius=RADIUS,
                    half_plane=half_plane,
                    region=positions,
                    estimator=self.estimator,
                    seed=self.seed,
                    progress=progress,
                )
            )
        return self.models[half_plane]

    def keep(self, model: TextureModel) -> None:
        """A search measures the first-order map too."""
        if model.radius != RADIUS:
            raise InputError(f"The model has a radius of {model.radius}; learn it again with {RADIUS}.")
        if model.estimator != self.estimator:
            raise InputError(
                f"The model's estimator is {model.estimator}; learn it again with {self.estimator}."
            )
        self.models[model.half_plane] = model
        self.maps.setdefault((), model.entropy_map)
