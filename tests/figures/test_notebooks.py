"""What a notebook does with the library's findings, and the example notebook itself."""

import ast
import json
import pickle
import shutil
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import texstudio as ts
from tests.textures import blobs

NOTEBOOK = Path(__file__).parents[2] / "examples" / "structure.ipynb"
GREYS = blobs((32, 32), size=0.8)


def shown(thing):
    return np.array(Image.open(BytesIO(thing._repr_png_())))


@pytest.fixture(scope="module")
def model():
    return ts.learn(GREYS, radius=2)


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(NOTEBOOK.parent, tmp_path, dirs_exist_ok=True))
    matplotlib.use("agg")
    names, pictures = {}, []
    for cell in json.loads(NOTEBOOK.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            code = ast.parse("".join(cell["source"]))
            last = ast.unparse(code.body.pop())  # each ends in an expression, which a notebook shows
            exec(ast.unparse(code), names)
            if hasattr(value := eval(last, names), "_repr_png_"):
                pictures.append(shown(value))
    assert len(pictures) == 7 and all(each[..., 0].std() > 5 for each in pictures)
    assert names["flaws"][78, 138] and names["after"].max() < names["before"].max() - 1
    assert (tmp_path / "flaw.pdf").read_bytes().startswith(b"%PDF")


def test_a_result_is_its_picture_to_numpy_and_on_the_screen():
    result = ts.synthesize(GREYS * np.uint16(257), (20, 30))
    assert np.asarray(result) is result.image and not np.shares_memory(np.array(result), result.image)
    assert np.array_equal(np.asarray(result, float), result.image)
    assert np.array_equal(shown(result)[..., 0], np.rint(result.image / 257))


def test_findings_are_drawn_on_the_given_axes_with_labelled_scales(model):
    classifier = ts.train_classifier({"$a$": GREYS}, kind="patterns")
    for finding, word in [
        (model, "gain, bits"),
        (model.tree, "held out"),
        (model.entropy_map, "gain, bits"),
        (model.context(3), "pixels down"),
        (model.surprise(GREYS), "surprise, bits"),
        (classifier.segment(GREYS), "0: "),
        (classifier.confusion({"$a$": GREYS}), "1 of 1 right"),
    ]:
        axes = Figure().add_subplot()
        assert finding.plot(axes) is axes and axes.get_xlabel() and axes.get_ylabel()
        axes.figure.savefig(drawing := BytesIO(), format="svg")
        assert word in drawing.getvalue().decode()


def test_a_map_is_still_an_array(model):
    bits = ts.entropy_map(GREYS, radius=2, given=[(0, -1)])
    assert type(bits + 1) is type(bits[1:]) is np.ndarray and type(np.nanmin(bits)) is np.float64
    assert bits.ravel()._repr_png_() is None
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(bits)), bits)
    assert pickle.loads(pickle.dumps(model)).tree == model.tree
    gains = bits.plot(Figure().add_subplot()).images[0].get_array()
    assert gains[2, 1] == 0  # the given parent adds nothing


def test_all_but_figures_works_without_matplotlib():
    code = """
import sys; sys.modules["matplotlib"] = None
import numpy as np, texstudio as ts
model = ts.learn(np.random.default_rng(0).random((24, 24)), radius=1)
assert model._repr_png_() is None and "held out" in repr(model)
model.tree.plot()
"""
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert "InputError: Drawing a figure takes Matplotlib" in errors


@pytest.mark.parametrize(
    "work",
    [
        lambda image: ts.synthesize(image, (20, 20)).image,
        lambda image: ts.synthesize(ts.Material(image, {"height": image}), (20, 20)).maps["height"],
        lambda image: ts.fill(image, np.pad(np.ones((4, 4), bool), 14)).image,
        lambda image: ts.entropy_map(image, radius=1),
        lambda image: ts.learn(image, radius=1).sample((8, 8)),
        lambda image: ts.train_classifier({"a": image}, kind="fixed").rank(image)[0][1],
        lambda image: ts.split(image, 2),
        lambda image: (ts.write_image("a.tif", image), ts.read_image("a.tif").pixels)[1],
    ],
)
def test_float64_is_taken_as_float32(work, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.testing.assert_array_equal(work(GREYS / 255), work((GREYS / 255).astype(np.float32)), strict=True)


@pytest.mark.parametrize("depth", [np.float32, np.float64])
def test_floats_up_to_255_work_or_are_named(model, depth):
    image = GREYS.astype(depth)
    made = ts.synthesize(image, (20, 20), method=ts.Mrf()).image
    assert np.isin(made, GREYS).all() and made.std() > 10
    for work in ts.learn, ts.find_damage, model.surprise, lambda each: ts.score(GREYS, each):
        with pytest.raises(ts.InputError, match="divide them by 255"):
            work(image)
    lit = GREYS / 255
    lit[:4] = 200  # highlights, as in an EXR
    assert np.isfinite(ts.conditional_entropy(lit, []))
