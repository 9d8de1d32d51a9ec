"""The Structure workspace's document: what a person has chosen, with undo."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from texstudio.core.errors import InputError
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, start_run
from texstudio.document.base import Document
from texstudio.document.history import Step
from texstudio.document.structure import syntheses
from texstudio.document.structure.lineup import Lineup, Ranking
from texstudio.document.structure.subject import Subject, opening_scale, suggested_scale
from texstudio.document.structure.syntheses import CHOSEN, LEARNED, Order, Synthesis
from texstudio.files.colour import convert_profile
from texstudio.imaging.half_planes import Offset
from texstudio.jobs.structure.classifying import Classifier, train_classifier
from texstudio.jobs.structure.learning import model_with_parents
from texstudio.materials.material import Crop, Material
from texstudio.structure.offsets import Parents, angle_holding


@dataclass(frozen=True)
class Choices:
    subject: Subject
    half_plane: float = 0.0  # degrees anticlockwise from the raster scan's
    parents: Parents = ()  # sorted, so that a set has one spelling
    syntheses: tuple[Synthesis, ...] = ()
    lineup: Lineup = field(default_factory=Lineup)


class StructureDocument(Document[Choices]):
    def __init__(self, choices: Choices, is_sample: bool = False) -> None:
        super().__init__(choices, is_sample)
        self.rankings: dict[Lineup, Ranking] = {}
        self._trained: tuple[Lineup, Classifier] | None = None

    @property
    def choices(self) -> Choices:
        return self.state

    def open(self, source: Material, fits_period: bool = False) -> None:
        scale = (fits_period and suggested_scale(source)) or opening_scale(source)
        subject = replace(self.choices.subject, source=replace(source, scale=scale), region=None)
        self._change("Open Texture", subject=subject.check(), parents=(), syntheses=())

    def set_scale(self, scale: int) -> None:
        subject = self.choices.subject
        source = replace(subject.source, scale=scale)
        self._change("Scale", subject=replace(subject, source=source, region=None).check(), syntheses=())

    def use_suggested_scale(self) -> None:
        if scale := self.choices.subject.suggested_scale:
            self.set_scale(scale)

    def set_estimator(self, estimator: str) -> None:
        if estimator != self.choices.subject.estimator:
            self._change("Estimator", subject=replace(self.choices.subject, estimator=estimator).check())

    def set_region(self, region: Crop | None) -> None:
        if region != self.choices.subject.region:
            self._change("Region", subject=replace(self.choices.subject, region=region).check(), syntheses=())

    def set_seed(self, seed: int) -> None:
        self._change("Seed", subject=replace(self.choices.subject, seed=seed))

    def toggle(self, offset: Offset) -> None:
        parents = self.choices.parents
        self.choose({*parents} ^ {offset}, "Remove Parent" if offset in parents else "Add Parent")

    def choose(self, parents: Iterable[Offset], name: str = "Choose Set") -> None:
        self._change(name, parents=tuple(sorted(parents)))

    def choose_best(self) -> None:
        self.choose(self.choices.subject.model(self.choices.half_plane).parents)

    def turn(self, degrees: float) -> None:
        self.turn_to(self.choices.half_plane + degrees)

    def turn_to(self, degrees: float) -> None:
        self._change("Turn Half Plane", half_plane=degrees % 360)

    def fit_half_plane(self) -> None:
        self.turn_to(angle_holding(self.choices.parents))

    def synthesize(self, order: Order, progress: OnProgress | None = None) -> None:
        subject, parents, shape = self.choices.subject, self.choices.parents, check_output_shape(order.shape)
        run, made = start_run(subject.seed, None, progress), list[Synthesis]()
        choosing, growing = run.part(0, 0.05), run.part(0.05, 1)
        if order.basis == LEARNED:
            model = subject.model(self.choices.half_plane, progress)
            contexts = syntheses.learned_contexts(model, order.count, choosing)
        else:
            if not parents:
                raise InputError("No parents are chosen. Click cells of the map, or a node of the tree.")
            model = model_with_parents(
                subject.source.pixels, parents, subject.positions, choosing, subject.estimator
            )
            contexts = {CHOSEN: dict.fromkeys(parents, 1.0)}
        for each in syntheses.compare(subject.pixels, contexts, model, shape, growing):
            made.append(replace(each, pixels=convert_profile(each.pixels, subject.source.profile, None)))
            growing.report(len(made) / (len(contexts) + 2), "", found=tuple(made))
        self._change("Synthesize", syntheses=tuple(made))

    def add_examples(self, examples: Sequence[Material]) -> None:
        self._change_lineup("Add Examples", examples=(*self.choices.lineup.examples, *examples))

    def remove_class(self, name: str) -> None:
        kept = tuple(each for each in self.choices.lineup.examples if each.name != name)
        self._change_lineup("Remove Class", examples=kept)

    def set_query(self, query: Material) -> None:
        self._change_lineup("Classify Image", query=query)

    def set_kind(self, kind: str) -> None:
        self._change_lineup("Classifier", kind=kind)

    def classify(self, progress: OnProgress | None = None) -> None:
        lineup = self.choices.lineup
        assert lineup.query is not None
        training = replace(lineup, query=None)
        try:
            if self._trained is None or self._trained[0] != training:
                self._trained = (
                    training,
                    train_classifier(lineup.classes, kind=lineup.kind, progress=progress),
                )
            self.rankings[lineup] = tuple(self._trained[1].rank(lineup.query.pixels, progress=progress))
        except InputError:
            self.rankings[lineup] = ()  # said once, and not again after every click on the map
            raise

    def _change_lineup(self, name: str, **changes: Any) -> None:
        self._change(name, lineup=replace(self.choices.lineup, **changes))

    def _change(self, name: str, **changes: Any) -> None:
        if (changed := replace(self.choices, **changes)) != self.choices:
            self.swap(Step(name), changed)

    def _left(self, old: Choices) -> int:
        source = old.subject.source
        return 0 if source is self.choices.subject.source else source.colour.nbytes
