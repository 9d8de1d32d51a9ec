"""What is measured: a texture, the part of it to learn from, and all that has been found out about them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_white
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.files.colour import to_display
from texstudio.jobs.structure.learning import Texture, model_with_parents, search
from texstudio.materials.material import Crop, Material
from texstudio.structure.bandwidth import Fit
from texstudio.structure.entropy import check_margin
from texstudio.structure.estimators import PAPER, USUAL_SAMPLES, check_estimator
from texstudio.structure.maps import first_order_map, map_given
from texstudio.structure.model import TextureModel
from texstudio.structure.offsets import Parents, check_radius
from texstudio.structure.periods import fitting_scale, period_of
from texstudio.structure.samples import MAX_SAMPLES, image_of, planes_of, shared_region, widest

RADIUS = 20
MAX_SEED = 2**31 - 1
_LEAST_POSITIONS = 256
_LARGEST_SIDE = 1024  # a larger picture is opened scaled down
_ROOMY_SIDE, _LEAST_SIDE = 96, 64  # a suggested scale goes below the first only if the period needs it


def opening_scale(source: Material) -> int:
    return max(2, min(100, 100 * _LARGEST_SIDE // max(replace(source, scale=100).shape)))


def suggested_scale(source: Material, radius: int, colour: bool) -> int | None:
    """The per cent at which the texture's period fits in the map, or None if it has none that can."""
    opened = replace(source, scale=opening_scale(source))
    period = period_of(widest(planes_of(opened.pixels, colour)))
    if period is None:
        return None
    side = min(opened.shape)
    factor = max(fitting_scale(period, radius), min(_ROOMY_SIDE / side, (radius - 1) / period, 1))
    return max(2, round(factor * opened.scale)) if factor * side >= min(_LEAST_SIDE, side) else None


@dataclass(frozen=True, eq=False)
class Subject:
    """Measurements follow from the fields that are given, so they stay here and return with an Undo."""

    source: Material
    region: Crop | None = None
    seed: int = 0
    estimator: str = PAPER
    radius: int = RADIUS
    margin: int = 0
    colour: bool = False
    searched: np.ndarray | None = None  # if it came as a model: a mask of where that was measured
    fits: dict[Parents, Fit] = field(default_factory=dict, init=False)
    held_outs: dict[Parents, float] = field(default_factory=dict, init=False)
    maps: dict[Parents, np.ndarray] = field(default_factory=dict, init=False)
    models: dict[float, TextureModel] = field(default_factory=dict, init=False)
    chosen_models: dict[Parents, TextureModel] = field(default_factory=dict, init=False)

    @staticmethod
    def of_model(name: str, model: TextureModel, seed: int) -> "Subject":
        """On the pixels that the model holds."""
        source, searched = Material(image_of(model.planes, model.depth), name=name), model.searched
        if searched is None:  # older files do not say
            searched = shared_region(
                model.greys, model.radius, model.region, limit=USUAL_SAMPLES[model.estimator]
            )
        how = model.estimator, model.radius, model.margin, model.colour
        subject = Subject(source, None, seed, *how, searched).check()
        if np.count_nonzero(np.isnan(model.entropy_map)) == 1:
            subject.keep(model)
        else:  # its parents were chosen, with no search
            subject.chosen_models[tuple(sorted(model.parents))] = model
        return subject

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
        return suggested_scale(self.source, self.radius, self.colour)

    @cached_property
    def texture(self) -> Texture:
        return Texture.of(self.source.pixels, self.estimator, self.margin, self.colour)

    @cached_property
    def positions(self) -> np.ndarray:
        """The pixels that every set is scored on, so that a cell, a click and a node agree."""
        greys, (top, left, rows, columns) = self.texture.planes[0], self.area
        if self.searched is not None:
            return shared_region(greys, self.radius, self.searched, limit=MAX_SAMPLES)
        mask = np.zeros(self.source.shape, bool)
        mask[top : top + rows, left : left + columns] = True
        return shared_region(greys, self.radius, mask, seed=self.seed, limit=USUAL_SAMPLES[self.estimator])

    def check(self) -> "Subject":
        (height, width), (top, left, rows, columns) = self.source.shape, self.area
        name = f"{self.source.name} ({width} × {height} px)"
        if not (0 <= top < top + rows <= height and 0 <= left < left + columns <= width):
            raise InputError(f"The region {self.region} does not lie inside {name}.")
        if not 0 <= self.seed <= MAX_SEED:
            raise InputError(f"The seed is {self.seed}; give one from 0 to {MAX_SEED}.")
        if self.searched is not None and self.searched.shape != self.source.shape:
            raise InputError(f"The places that were measured do not fit {name}.")
        radius = check_radius(self.radius)
        down = min(top + rows, height - radius) - max(top, radius)
        across = min(left + columns, width - radius) - max(left, radius)
        if (count := max(down, 0) * max(across, 0)) < _LEAST_POSITIONS:
            raise InputError(
                f"{'That region of ' if self.region else ''}{name} has {count} pixels at least {radius} from "
                f"the edges, and learning takes {_LEAST_POSITIONS}. Use a larger one, or a smaller radius."
            )
        if max(down, across) <= 2 * check_margin(self.margin) + 1:
            raise InputError(f"A margin of {self.margin} px is too wide for {name}. Use a smaller one.")
        check_estimator(self.estimator)
        check_white(self.source.colour, self.source.name)
        self.source.check_usable()
        return self

    def fit(self, parents: Parents, progress: OnProgress | None = None) -> Fit:
        if parents not in self.fits:
            self.fits[parents] = self.texture.sampled(self.positions).best_fit(parents, self._run(progress))
        return self.fits[parents]

    def held_out(self, parents: Parents, progress: OnProgress | None = None) -> float:
        if parents not in self.held_outs:
            sampled, fit = self.texture.sampled(self.positions), self.fit(parents, progress)
            self.held_outs[parents] = sampled.held_out(parents, fit, self._run(progress))
        return self.held_outs[parents]

    def map(self, parents: Parents, progress: OnProgress | None = None) -> np.ndarray:
        if parents not in self.maps:
            sampled, run = self.texture.sampled(self.positions), self._run(progress)
            self.maps[parents] = (
                map_given(sampled, self.radius, parents, run)
                if parents
                else first_order_map(sampled, self.radius, run)[0]
            )
        return self.maps[parents]

    def model(self, half_plane: float, progress: OnProgress | None = None) -> TextureModel:
        """With no region, it is just what `learn` gives for the same pixels."""
        if half_plane not in self.models:
            region = None if self.region is None and self.searched is None else self.positions
            self.keep(search(self.texture, self.radius, half_plane, region, self._run(progress)))
        return self.models[half_plane]

    def model_with(self, parents: Parents, progress: OnProgress | None = None) -> TextureModel:
        if parents not in self.chosen_models:
            run = self._run(progress)
            self.chosen_models[parents] = model_with_parents(
                self.texture, parents, self.positions, run, self.radius
            )
        return self.chosen_models[parents]

    def keep(self, model: TextureModel) -> None:
        """A search measures the first-order map too."""
        for name in "radius", "estimator", "margin":
            if (found := getattr(model, name)) != (wanted := getattr(self, name)):
                raise InputError(f"The model's {name} is {found}; learn it again with {wanted}.")
        self.models[model.half_plane] = model
        self.maps.setdefault((), np.asarray(model.entropy_map))

    def _run(self, progress: OnProgress | None) -> Run:
        return start_run(self.seed, None, progress)
