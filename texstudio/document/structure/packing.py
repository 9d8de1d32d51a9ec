"""A study as a manifest entry and named arrays: one part of a project file."""

from typing import Any

from texstudio.core.images import check_image
from texstudio.core.run import OnProgress
from texstudio.document.packing import Arrays, pack_sources, unpack_source, unpack_sources
from texstudio.document.structure.document import Choices, StructureDocument
from texstudio.document.structure.lineup import Lineup
from texstudio.document.structure.subject import RADIUS, Subject
from texstudio.document.structure.syntheses import Context, Synthesis
from texstudio.engines.resample.settings import checked_context
from texstudio.jobs.structure.models import pack_model, unpack_model
from texstudio.materials.material import Material
from texstudio.structure.classify import KINDS
from texstudio.structure.estimators import PAPER
from texstudio.structure.offsets import check_angle, check_parents, reach_of

# What an older project means by lacking a key. Version 4 added the first, and version 5 the rest.
_ADDED: dict[str, Any] = {
    "estimator": PAPER,
    "radius": RADIUS,
    "margin": 0,
    "colour": False,
    "segments": False,
    "piece": [],
    "sensitivity": 0.5,
}


def pack(study: StructureDocument, part: str) -> tuple[dict[str, Any], Arrays] | None:
    if study.is_untouched_sample:
        return None
    choices, subject, lineup = study.choices, study.choices.subject, study.choices.lineup
    arrays = {f"{part}/syntheses/{index}": each.pixels for index, each in enumerate(choices.syntheses)}
    entry: dict[str, Any] = {
        "sources": pack_sources([subject.source], arrays, part),
        "region": subject.region,
        "seed": subject.seed,
        "estimator": subject.estimator,
        "radius": subject.radius,
        "margin": subject.margin,
        "colour": subject.colour,
        "half_plane": choices.half_plane,
        "parents": choices.parents,
        "model": None,
        "syntheses": [each.name for each in choices.syntheses],
        "contexts": [
            [(*cell, weight) for cell, weight in each.context.items()] for each in choices.syntheses
        ],
        "examples": pack_sources(lineup.examples, arrays, f"{part}/examples"),
        "query": pack_sources([lineup.query] if lineup.query else [], arrays, f"{part}/query"),
        "kind": lineup.kind,
        "segments": choices.segments,
        "piece": pack_sources([choices.piece] if choices.piece else [], arrays, f"{part}/piece"),
        "sensitivity": choices.sensitivity,
    }
    if subject.searched is not None:
        arrays[f"{part}/searched"] = subject.searched
    if model := subject.models.get(choices.half_plane):
        entry["model"], more = pack_model(model, f"{part}/model/")
        arrays.update(more)
    return entry, arrays


def unpack(entry: dict[str, Any], arrays: Arrays, part: str, _: OnProgress | None) -> StructureDocument:
    (source,) = unpack_sources(entry["sources"], arrays, part)
    region = None
    if entry["region"] is not None:
        top, left, rows, columns = map(int, entry["region"])
        region = top, left, rows, columns
    entry, searched = _ADDED | entry, arrays.get(f"{part}/searched")
    how = entry["estimator"], entry["radius"], entry["margin"], bool(entry["colour"])
    subject = Subject(
        source, region, int(entry["seed"]), *how, None if searched is None else searched != 0
    ).check()
    half_plane = check_angle(entry["half_plane"])
    parents = tuple(sorted(check_parents(entry["parents"], "parents")))
    if reach_of(parents) > subject.radius:
        raise ValueError("a parent lies outside the map")
    if entry["model"] is not None:
        subject.keep(unpack_model(entry["model"], arrays, f"{part}/model/"))
    contexts = entry.get("contexts", [[]] * len(entry["syntheses"]))
    syntheses = tuple(
        Synthesis(
            str(name),
            check_image(arrays[f"{part}/syntheses/{index}"], "a synthesis"),
            _unpack_context(context),
        )
        for index, (name, context) in enumerate(zip(entry["syntheses"], contexts, strict=True))
    )
    lineup, sensitivity = _unpack_lineup(entry, arrays, part), float(entry["sensitivity"])
    if not 0 <= sensitivity <= 1:
        raise ValueError("the sensitivity is out of range")
    uses = bool(entry["segments"]), next(iter(_unpack_list("piece", entry, arrays, part)), None), sensitivity
    return StructureDocument(Choices(subject, half_plane, parents, syntheses, lineup, *uses))


def _unpack_list(key: str, entry: dict[str, Any], arrays: Arrays, part: str) -> list[Material]:
    return [unpack_source(each, arrays, f"{part}/{key}/sources/{at}") for at, each in enumerate(entry[key])]


def _unpack_context(entries: Any) -> Context:
    weights = {(down, right): weight for down, right, weight in entries}
    return dict(checked_context(weights)) if weights else {}


def _unpack_lineup(entry: dict[str, Any], arrays: Arrays, part: str) -> Lineup:
    examples, queries = (_unpack_list(key, entry, arrays, part) for key in ("examples", "query"))
    if entry["kind"] not in KINDS:
        raise ValueError(f"there is no classifier called {entry['kind']!r}")
    return Lineup(tuple(examples), next(iter(queries), None), entry["kind"])
