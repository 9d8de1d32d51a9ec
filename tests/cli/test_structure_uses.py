import csv

import numpy as np
import pytest

import texstudio as ts
from tests.structure.reference import planted
from texstudio.cli import main

ACROSS = planted({(0, -1): 0.9}, 96)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(line):
    return main(line.split())


def test_learn_then_mark_the_flaws(folder, capsys):
    flawed = planted({(0, -1): 0.9}, 96, seed=1)
    flawed[30:60, 30:60] = flawed[30:60, 30:60].T.copy()
    ts.write_image("sound.png", np.dstack([ACROSS, ACROSS, ACROSS // 2])[:60])
    ts.write_image("piece.png", np.dstack([flawed, flawed, flawed // 2]))
    assert run("learn sound.png -o a.tsmodel --radius 1 --margin 2 --colour --figures pdf") == 0
    model = ts.load_model("a.tsmodel")
    assert (model.margin, model.colour) == (
        2,
        True,
    ) and f"held out   {model.held_out:.3f}" in capsys.readouterr().out
    assert (folder / "a-tree.pdf").read_bytes().startswith(b"%PDF")
    assert run("flaws piece.png a.tsmodel -o mask.png --surprise bits.csv") == 0
    mask = ts.read_image("mask.png").pixels > 0
    assert mask[30:60, 30:60].mean() > 0.9 and mask.mean() < 0.25
    expected = model.surprise(ts.read_image("piece.png").pixels)
    np.testing.assert_allclose(np.loadtxt("bits.csv", delimiter=",", skiprows=1), expected)
    assert run("flaws piece.png a.tsmodel -o piece.png") == 2


def test_a_saved_classifier_is_tested_and_labels_pixels(folder, capsys):
    images = {"known/across": ACROSS[:48], "known/down": ACROSS[:48].T, "both": np.hstack([ACROSS, ACROSS.T])}
    images |= {"across/a": ACROSS[48:], "across/b": ACROSS[48:].T, "down/c": ACROSS[48:].T}
    for name, pixels in images.items():
        (folder / name).parent.mkdir(exist_ok=True)
        ts.write_image(f"{name}.png", pixels)
    assert run("classify both.png --classes known --kind fixed --save a.tsclassifier") == 0
    assert run("classify across down --classifier a.tsclassifier --confusion matrix.csv") == 0
    rows = list(csv.reader((folder / "matrix.csv").read_text("utf-8-sig").splitlines()))
    assert rows == [["true class", "across", "down"], ["across", "1", "1"], ["down", "0", "1"]]
    assert run("classify known --classifier a.tsclassifier --confusion matrix.csv") == 2
    assert "no class 'known'" in capsys.readouterr().err
    for how in "--classifier a.tsclassifier", "--count 2":
        assert run(f"split both.png -o labels.png {how}") == 0
        red = ts.read_image("labels.png").pixels[..., 0]
        assert np.ptp(red[:, :88]) == np.ptp(red[:, 104:]) == 0 and red[0, 0] != red[0, -1]
    assert run("split both.png -o labels.png") == 2
