"""The public surface: what was released may never shrink, and whatever is added is added on purpose.

Nothing in a RELEASED table is ever edited, except to take in the ADDED one at a release.
"""

import inspect
import re
import subprocess
import sys
from inspect import Parameter

import numpy as np
import pytest

import texstudio as ts
from texstudio.cli import main
from texstudio.cli.app import COMMANDS

WORK = "seed=0, threads=None, progress=None"
ENGINE = f"method=Patch(), {WORK}"
RELEASED = {
    "synthesize": f"source, shape, *, tile=False, {ENGINE}",
    "mix": f"sources, weights, *, tile=False, {ENGINE}",
    "fill": f"image, hole, *, sample_from=None, tile=False, {ENGINE}",
    "replace": f"image, region, sources, weights=None, *, {ENGINE}",
    "Mixer": f"sources, weights, *, tile=False, start=None, {ENGINE}",
    "find_damage": f"image, *, marks='light', sensitivity=0.5, {WORK}",
    "simulate": f"sources, ratios=None, *, shape=None, scheme=Universal(), {WORK}",
    "polish": f"result, sources, *, {ENGINE}",
    "universal_class_bits": "sequence",
    "universal_sample": "sequence, *, seed=0",
    "conditional_entropy": f"image, parents, *, bandwidth=None, region=None, {WORK}",
    "entropy_map": f"image, *, radius=20, given=(), region=None, {WORK}",
    "learn": f"image, *, radius=20, half_plane=None, region=None, {WORK}",
    "save_model": "path, model",
    "load_model": "path",
    "train_classifier": f"examples, *, kind='learned', {WORK}",
    "read_image": "path",
    "write_image": "path, pixels, *, profile=None, metadata=None, quality=95",
    "Patch": "*, feature_size=0.5, variety=0.1, clump_size=48, edge_roughness=12, mirror=False, rotate=False",
    "Mrf": "*, order=17, sampler='fast', smoothing=0.5, clump_size=48",
    "Resample": "*, window=None, scan='spiral', weighting='uniform', bandwidth=None, limit_reuse=True, "
    "clump_size=48, context=None",
    "Universal": "*, phrase_length=128, scan='hilbert', vector=8, predictor=True, back_reference=6, "
    "directional=True, smooth=True, steady=False",
    "Universal.basic": "",
    "Mixer.update": "corner, block, *, progress=None",
    "Mixer.reroll": "corner, mask, *, progress=None",
    "Mixer.revert": "edit",
    "Result.apply": "maps",
    "model.context": "n",
    "model.border_classes": "shape",
    "model.log_likelihood": "image, *, threads=None, progress=None",
    "model.sample": f"shape, *, {WORK}",
    "classifier.rank": f"image, *, {WORK}",
}
# New names whole, and the new or changed keywords of released ones.
ADDED = {
    "Material": "colour, maps={}, *, name='source', corners=None, crop=None, omit=None, width=None, "
    "depth=None, scale=100, "
    "rotation=0, even_lighting=0, brightness=0, tint=0, tint_hue=30, elevation=0, relief=100, "
    "invert_height=False, derive_maps=False, follow_stroke=False, feature_size=None, mirror=False, "
    "rotate=False, transparency='omit', directx=False, estimates_height=False, profile=None, metadata={}, "
    "map_names={}, notes=(), contrast=100, saturation=100, roughness=0, metallic=0, dye=None, zoom=1",
    "Layer": "source, mask=None, *, lies='among', amount=100, thickness=10, edge_roughness=None, feather=0, "
    "rules=(), hidden=False, offset=(0, 0), seed=None",
    "Decal": "source, centre, *, scale=100, rotation=0, thickness=0, hidden=False, seed=None",
    "Rule": "kind='noise', *, cover=50, size=60, softness=25, facing=90, picture=None",
    "compose": f"layers, shape, *, width=None, tile=False, {ENGINE}",
    "read_material": "path",
    "write_material": "path, result, *, preset=None, pack=None",
    "grow_variants": f"source, shape, count, *, tile=True, kinds=None, {ENGINE}",
    "make_variants": "make, count, *, kinds=None",
    "make_tiles": f"sources, shape, *, variants=6, span=2.0, {WORK}",
    "write_tiles": "path, tiles",
    "clone": f"image, region, offset, *, heal=True, mirror=False, rotation=0, tile=False, {WORK}",
    "unfade": "image, *, amount=None",
    "descreen": f"image, *, {WORK}",
    "remove_stain": f"image, mask, *, {WORK}",
    "find_prints": "scan",
    "refine_edge": f"image, region, band=12, *, {WORK}",
    "synthesize": "*, direction=None",
    "mix": "*, direction=None",
    "Mixer": "*, direction=None",
    "Mixer.steer": "corner, source, degrees, *, progress=None",
    "fill": "*, lines=None",
    "replace": "*, blur=0, defringe=False",
    "find_damage": "*, max_width=None, infrared=None, protect=None",
    "simulate": "*, tile=False",
    "conditional_entropy": "*, held_out=False, estimator='paper', margin=0, colour=False",
    "entropy_map": "*, estimator='paper', margin=0, colour=False",
    "learn": "*, parents=None, estimator='paper', margin=0, colour=False",
    "model.surprise": "image, *, blur=8, threads=None, progress=None",
    "model.flaws": "image, *, sensitivity=0.5, threads=None, progress=None",
    "model.plot": "ax=None",
    "classifier.segment": "image, *, threads=None, progress=None",
    "classifier.confusion": f"tests, *, {WORK}",
    "save_classifier": "path, classifier",
    "load_classifier": "path",
    "split": f"image, count, *, {WORK}",
    "score": f"source, made, *, region=None, {WORK}",
    "bootstrap": "image, statistic=np.mean, *, count=100, method=Resample(window=2, scan='corner', "
    f"weighting='kernel', bandwidth=0.01, limit_reuse=False), {WORK}",
    "model.context": "*, spread=False",
    "Mrf": "*, gradual=True",
    "Universal": "*, phrase_length='auto'",  # the one default that has changed: 128 made mush of weaves
}
RELEASED_MEMBERS = {
    "Mixer": "image result",
    "Result": "image origin",
    "edit": "boxes",
    "simulation": "image origin entropy_bits",
    "model": "parents order entropy bandwidth radius half_plane entropy_map tree",
    "node": "parents entropy bandwidth pruned subset",
    "picture": "pixels profile metadata notes",
    "progress": "fraction stage preview",
}
ADDED_MEMBERS = {
    "Result": "maps width depth",
    "Material": "colour maps notes",
    "simulation": "scheme notes",
    "model": "estimator margin colour held_out notes period",
    "node": "held_out",
    "classifier": "classes kind",
    "picture": "infrared",
}

METHOD_FLAGS = (
    "method seed threads feature-size variety clump-size edge-roughness mirror rotate order sampler "
    "smoothing window scan weighting bandwidth limit-reuse no-limit-reuse"
)
RELEASED_FLAGS = {
    "grow": f"size tile maps scheduler {METHOD_FLAGS}",
    "mix": f"table size tile maps {METHOD_FLAGS}",
    "fill": f"invert grow sample-from damage sensitivity tile extend scheduler {METHOD_FLAGS}",
    "replace": f"table invert grow {METHOD_FLAGS}",
    "simulate": "ratios size sweep frames polish basic seed threads phrase-length scan vector predictor "
    "no-predictor back-reference directional no-directional smooth no-smooth steady",
    "learn": "radius half-plane figures seed threads",
    "classify": "classes models kind top seed threads scheduler",
    "render": "workspace size",
}
GRADUAL = "gradual no-gradual"
EXPORT = "preset export-maps export-size normals pack"
SOURCES = (
    "direction crop corners omit scale rotation even-lighting brightness tint tint-hue elevation relief "
    "invert-height derive-maps transparency width depth contrast saturation roughness metallic"
)
ADDED_FLAGS = {
    "grow": f"tile-only variants quality format context context-size spread {GRADUAL} {SOURCES} {EXPORT}",
    "mix": "tile-only variants quality source-feature-size source-mirror source-rotate "
    f"{GRADUAL} {SOURCES} {EXPORT}",
    "tiles": "size variants span seed threads source-feature-size source-mirror source-rotate "
    + SOURCES.removeprefix("direction"),
    "fill": f"tile-only quality format lines protect max-width infrared write-masks {GRADUAL}",
    "replace": f"quality refine-edge refine-band feather defringe no-defringe blur {GRADUAL}",
    "clone": "offset heal no-heal mirror rotation opacity tile tile-only invert grow feather quality",
    "restore": "damage sensitivity max-width unfade no-unfade descreen no-descreen colour like split "
    "projects no-projects quality format scheduler",
    "simulate": "quality tile tile-only maps",
    "learn": "estimator margin colour",
    "flaws": "sensitivity surprise threads",
    "classify": "classifier save confusion",
    "split": "count classifier seed threads",
    "desktop": "remove",
    "render": f"quality {EXPORT}",
}


@pytest.fixture(scope="module")
def owners(tmp_path_factory):
    """One of each thing that the functions return."""
    image = np.random.default_rng(0).integers(0, 256, (24, 24), np.uint8)
    path, reports = tmp_path_factory.mktemp("contract") / "image.png", []
    ts.write_image(path, image)
    mixer = ts.Mixer([image], np.ones((24, 24, 1)), progress=reports.append)
    model = ts.learn(image, radius=1)
    return {
        "Mixer": mixer,
        "Result": mixer.result,
        "Material": ts.Material(image),
        "Universal": ts.Universal,
        "edit": mixer.reroll((0, 0), image > 0),
        "simulation": ts.simulate([image]),
        "model": model,
        "node": model.tree[0],
        "classifier": ts.train_classifier({"a": image}, kind="patterns"),
        "picture": ts.read_image(path),
        "progress": reports[0],
    }


def arguments_of(function):
    """Those that may be given by position, in their order, and the keywords in any. Each has its default."""
    positional, keywords = [], {}
    for each in inspect.signature(function).parameters.values():
        default = {} if repr(each.default) == "<factory>" else each.default
        if each.kind is Parameter.KEYWORD_ONLY:
            keywords[each.name] = default
        else:
            positional.append((each.name, each.kind, default))
    return positional, keywords


def promised(arguments):
    return arguments_of(
        eval(f"lambda {arguments}: None", {"np": np, **{name: getattr(ts, name) for name in dir(ts)}})
    )


def test_the_names():
    callables = {name for name in RELEASED | ADDED if "." not in name}
    assert dir(ts) == sorted([*callables, "Cancelled", "InputError", "Result"])
    assert issubclass(ts.InputError, ValueError) and issubclass(ts.Cancelled, Exception)


@pytest.mark.parametrize("name", RELEASED | ADDED)
def test_the_arguments(name, owners):
    owner, _, member = name.rpartition(".")
    positional, keywords = promised(RELEASED.get(name, ADDED.get(name)))
    keywords |= promised(ADDED.get(name, ""))[1]
    assert arguments_of(getattr(owners[owner] if owner else ts, member)) == (positional, keywords)
    assert Parameter.empty not in keywords.values()  # a released call would lack it


def test_the_members(owners):
    for owner, names in [*RELEASED_MEMBERS.items(), *ADDED_MEMBERS.items()]:
        assert set(names.split()) <= set(dir(owners[owner]))


@pytest.mark.parametrize("command", sorted({*COMMANDS, *RELEASED_FLAGS, *ADDED_FLAGS}))
def test_the_flags(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")  # a narrow terminal cuts names short
    assert main([command, "--help"]) == 0
    uncoloured = re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)
    listed = set(re.findall(r"--([a-z-]+)", uncoloured))
    output = "" if command == "desktop" else "output"
    assert listed == {
        *f"{output} help {RELEASED_FLAGS.get(command, '')} {ADDED_FLAGS.get(command, '')}".split()
    }


def test_importing_loads_neither_qt_nor_numba():
    code = "import sys, texstudio as ts; ts.Patch, ts.Mrf, ts.Resample, ts.Universal; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"PySide6", "numba"} & set(loaded.split())
