"""The public names, arguments and flags. These lists may grow, but nothing may ever leave them."""

import inspect
import re
import subprocess
import sys

import numpy as np
import pytest

import texstudio as ts
from texstudio.cli import main
from texstudio.cli.app import COMMANDS

WORK = "seed=0, threads=None, progress=None"
ENGINE = f"method=Patch(), {WORK}"
SIGNATURES = {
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
}
SETTINGS = {
    "Patch": "feature_size variety clump_size edge_roughness mirror rotate",
    "Mrf": "order sampler smoothing clump_size",
    "Resample": "window scan weighting bandwidth limit_reuse clump_size context",
    "Universal": "phrase_length scan vector predictor back_reference directional smooth steady",
}
METHOD_FLAGS = (
    "method seed threads feature-size variety clump-size edge-roughness mirror rotate order sampler "
    "smoothing window scan weighting bandwidth limit-reuse no-limit-reuse"
)
FLAGS = {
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


def arguments_of(function):
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    text = str(inspect.Signature(bare))[1:-1]
    return text.replace(repr(ts.Patch()), "Patch()").replace(repr(ts.Universal()), "Universal()")


def test_the_names_and_their_arguments():
    assert dir(ts) == sorted([*SIGNATURES, *SETTINGS, "Cancelled", "InputError", "Result"])
    assert {name: arguments_of(getattr(ts, name)) for name in SIGNATURES} == SIGNATURES
    assert {name: " ".join(inspect.signature(getattr(ts, name)).parameters) for name in SETTINGS} == SETTINGS
    assert issubclass(ts.InputError, ValueError) and issubclass(ts.Cancelled, Exception)


def test_the_members_of_what_they_return():
    image = np.random.default_rng(0).integers(0, 256, (24, 24), np.uint8)
    mixer, model = ts.Mixer([image], np.ones((24, 24, 1))), ts.learn(image, radius=1)
    methods = {
        mixer.update: "corner, block, *, progress=None",
        mixer.reroll: "corner, mask, *, progress=None",
        mixer.revert: "edit",
        mixer.result.apply: "maps",
        model.context: "n",
        model.border_classes: "shape",
        model.log_likelihood: "image, *, threads=None, progress=None",
        model.sample: f"shape, *, {WORK}",
        ts.train_classifier({"a": image}, kind="fixed").rank: f"image, *, {WORK}",
        ts.Universal.basic: "",
    }
    assert {method: arguments_of(method) for method in methods} == methods
    for owner, names in [
        (mixer, "image result"),
        (mixer.reroll((0, 0), image > 0), "boxes"),
        (ts.simulate([image]), "image origin entropy_bits"),
        (model, "parents order entropy bandwidth radius half_plane entropy_map tree"),
        (model.tree[0], "parents entropy bandwidth pruned subset"),
    ]:
        assert set(names.split()) <= set(dir(owner))


@pytest.mark.parametrize("command", sorted({*COMMANDS, *FLAGS}))
def test_the_flags(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")  # a narrow terminal cuts names short
    assert main([command, "--help"]) == 0
    uncoloured = re.sub(r"\x1b\[[\d;]*m", "", capsys.readouterr().out)
    listed = set(re.findall(r"--([a-z-]+)", uncoloured))
    assert listed == {"output", "help", *FLAGS[command].split()}


def test_importing_loads_neither_qt_nor_numba():
    code = "import sys, texstudio as ts; ts.Patch, ts.Mrf, ts.Resample, ts.Universal; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"PySide6", "numba"} & set(loaded.split())
