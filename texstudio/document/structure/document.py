"""The Structure workspace's document: what a person has chosen, with undo."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_white
from texstudio.core.limits import check_output_shape
from texstudio.core.run import OnProgress, start_run
from texstudio.document.base import Document
from texstudio.document.history import Step
from texstudio.document.structure import syntheses
from texstudio.document.structure.inspection import Inspection
from texstudio.document.structure.lineup import Lineup, Ranking, Segmentation
from texstudio.document.structure.subject import Subject, opening_scale, suggested_scale
from texstudio.document.structure.syntheses import CHOSEN, LEARNED, Context, Order, Synthesis
from texstudio.files.colour import convert_profile
from texstudio.imaging.half_planes import Offset
from texstudio.jobs.structure.classifying import Classifier, train_classifier
from texstudio.materials.material import Crop, Material
from texstudio.structure.model import TextureModel
from texstudio.structure.offsets import Parents, angle_holding, reach_of


@dataclass(frozen=True)
class Choices:
    subject: Subject
    half_plane: float = 0.0  # degrees anticlockwise from the raster scan's
    parents: Parents = ()  # sorted, so that a set has one spelling
    syntheses: tuple[Synthesis, ...] = ()
    lineup: Lineup = field(default_factory=Lineup)
    segments: bool = False  # whether the lineup's image is labelled pixel by pixel
    piece: Material | None = None  # to look for flaws in
    sensitivity: float = 0.5


class StructureDocument(Document[Choices]):
    def __init__(self, choices: Choices, is_sample: bool = False) -> None:
        super().__init__(choices, is_sample)
        self.rankings: dict[Lineup, Ranking] = {}
        self._trained: tuple[Lineup, Classifier] | None = None
        self._segmented: tuple[Lineup, Segmentation] | None = None
        self._inspected: tuple[tuple[object, ...], float, Inspection] | None = None

    @property
    def choices(self) -> Choices:
        return self.state

    @property
    def inspection(self) -> Inspection | None:
        """If it has been made for the present choices."""
        is_fresh = self._inspected and self._inspected[:2] == (self._question, self.choices.sensitivity)
        return self._inspected[2] if self._inspected and is_fresh else None

    @property
    def segmentation(self) -> Segmentation | None:
        """Likewise."""
        is_fresh = self._segmented and self._segmented[0] == self.choices.lineup and self.choices.segments
        return self._segmented[1] if self._segmented and is_fresh else None

    def carried_over(self) -> "StructureDocument":
        """The same study, for another project to start with."""
        return StructureDocument(self.choices, self.is_untouched_sample)

    def open(self, source: Material, fits_period: bool = False) -> None:
        old = self.choices.subject
        scale = (fits_period and suggested_scale(source, old.radius, old.colour)) or opening_scale(source)
        subject = replace(old, source=replace(source, scale=scale), region=None, searched=None)
        self._change("Open Texture", subject=subject.check(), parents=(), syntheses=(), piece=None)

    def open_model(self, name: str, model: TextureModel) -> None:
        subject = Subject.of_model(name, model, self.choices.subject.seed)
        chosen = {"parents": next(iter(subject.chosen_models), ()), "half_plane": model.half_plane}
        self._change("Open Model", subject=subject, syntheses=(), piece=None, **chosen)

    def set_scale(self, scale: int) -> None:
        subject, piece = self.choices.subject, self.choices.piece
        if piece is not None:  # it keeps step
            piece = replace(piece, scale=min(max(round(piece.scale * scale / subject.source.scale), 2), 400))
        subject = replace(subject, source=replace(subject.source, scale=scale), region=None, searched=None)
        self._change("Scale", subject=subject.check(), syntheses=(), piece=piece)

    def use_suggested_scale(self) -> None:
        if scale := self.choices.subject.suggested_scale:
            self.set_scale(scale)

    def set_measure(self, name: str, value: object) -> None:
        """The subject's estimator, margin or colour, which leave its samples where they are."""
        if value != getattr(subject := self.choices.subject, name):
            changes: dict[str, Any] = {name: value}
            self._change(name.title(), subject=replace(subject, **changes).check())

    def set_radius(self, radius: int) -> None:
        if radius != (subject := self.choices.subject).radius:
            parents = tuple(each for each in self.choices.parents if reach_of([each]) <= radius)
            self._change(
                "Radius", subject=replace(subject, radius=radius, searched=None).check(), parents=parents
            )

    def set_region(self, region: Crop | None) -> None:
        if region != (subject := self.choices.subject).region:
            self._change(
                "Region", subject=replace(subject, region=region, searched=None).check(), syntheses=()
            )

    def set_seed(self, seed: int) -> None:
        self._change("Seed", subject=replace(self.choices.subject, seed=seed, searched=None))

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
            model = subject.model_with(parents, choosing.relay)
            contexts = {CHOSEN: dict.fromkeys(parents, 1.0)}
        for each in syntheses.compare(subject.pixels, contexts, model, shape, growing):
            made.append(replace(each, pixels=convert_profile(each.pixels, subject.source.profile, None)))
            growing.report(len(made) / (len(contexts) + 2), "", found=tuple(made))
        self._change("Synthesize", syntheses=tuple(made))

    def model(self, progress: OnProgress | None = None) -> TextureModel:
        """The one to put to work: with the chosen parents, or if there are none, with the best."""
        subject, parents, half_plane = self.choices.subject, self.choices.parents, self.choices.half_plane
        learned = subject.models.get(half_plane)
        if parents and not (learned and set(learned.parents) == set(parents)):
            return subject.model_with(parents, progress)
        return subject.model(half_plane, progress)

    def context(self, count: int, progress: OnProgress | None = None) -> Context:
        """As `synthesize` would use: the chosen parents, or the spread context."""
        if self.choices.parents:
            return dict.fromkeys(self.choices.parents, 1.0)
        contexts = syntheses.learned_contexts(self.model(progress), count, start_run(0, None, progress))
        return contexts[syntheses.SPREAD]

    def set_piece(self, piece: Material) -> None:
        """It is taken to be a picture like the one that was learned from, and so gets the same scale."""
        check_white(piece.colour, piece.name)
        piece = replace(piece, scale=self.choices.subject.source.scale)
        piece.check_usable()
        self._change("Inspect", piece=piece)

    def scale_piece(self, scale: int) -> None:
        if (piece := self.choices.piece) and scale != piece.scale:
            (scaled := replace(piece, scale=scale)).check_usable()
            self._change("Scale", piece=scaled)

    def set_sensitivity(self, sensitivity: float) -> None:
        self._change("Sensitivity", sensitivity=sensitivity)

    def inspect(self, progress: OnProgress | None = None) -> Inspection:
        piece, sensitivity, model = self.choices.piece, self.choices.sensitivity, self.model(progress)
        if piece is None:
            raise InputError("There is no piece to look for flaws in. Choose one with Inspect Image.")
        if self._inspected and self._inspected[0] == self._question:
            surprise = self._inspected[2].surprise
        else:
            surprise = np.asarray(model.surprise(piece.pixels, progress=progress))
        found = Inspection.of(piece, surprise, model.flaws_in(piece.pixels, surprise, sensitivity))
        self._inspected = self._question, sensitivity, found
        return found

    def add_examples(self, examples: Sequence[Material]) -> None:
        self._change_lineup("Add Examples", examples=(*self.choices.lineup.examples, *examples))

    def remove_class(self, name: str) -> None:
        kept = tuple(each for each in self.choices.lineup.examples if each.name != name)
        self._change_lineup("Remove Class", examples=kept)

    def set_query(self, query: Material) -> None:
        self._change_lineup("Classify Image", query=query)

    def set_kind(self, kind: str) -> None:
        self._change_lineup("Classifier", kind=kind)

    def set_segments(self, segments: bool) -> None:
        self._change("Label Each Pixel", segments=segments)

    def open_classifier(self, classifier: Classifier) -> None:
        pairs = zip(classifier.examples, classifier.labels, strict=True)
        examples = tuple(Material(pixels, name=name) for pixels, name in pairs)
        self._change_lineup("Open Classifier", examples=examples, kind=classifier.kind)
        self._trained = replace(self.choices.lineup, query=None), classifier

    def classifier(self, progress: OnProgress | None = None) -> Classifier:
        training = replace(self.choices.lineup, query=None)
        if self._trained is None or self._trained[0] != training:
            self._trained = (
                training,
                train_classifier(training.classes, kind=training.kind, progress=progress),
            )
        return self._trained[1]

    def classify(self, progress: OnProgress | None = None) -> None:
        lineup = self.choices.lineup
        assert lineup.query is not None
        try:
            self.rankings[lineup] = tuple(
                self.classifier(progress).rank(lineup.query.pixels, progress=progress)
            )
        except InputError:
            self.rankings[lineup] = ()  # said once, and not again after every click on the map
            raise

    def segment(self, progress: OnProgress | None = None) -> None:
        lineup = self.choices.lineup
        assert lineup.query is not None
        labels = self.classifier(progress).segment(lineup.query.pixels, progress=progress)
        self._segmented = lineup, Segmentation.of(lineup.query, np.asarray(labels))

    @property
    def _question(self) -> tuple[object, ...]:
        """All that a surprise map follows from."""
        return self.choices.subject, self.choices.half_plane, self.choices.parents, self.choices.piece

    def _change_lineup(self, name: str, **changes: Any) -> None:
        self._change(name, lineup=replace(self.choices.lineup, **changes))

    def _change(self, name: str, **changes: Any) -> None:
        if (changed := replace(self.choices, **changes)) != self.choices:
            self.swap(Step(name), changed)

    def _left(self, old: Choices) -> int:
        source = old.subject.source
        return 0 if source is self.choices.subject.source else source.colour.nbytes
