"""replace with soft edges, and clone."""

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.cli import main
from texstudio.jobs.repair.matting import band_round, feather

SHAPE = (64, 96)
SUBJECT = disc(SHAPE, (32, 30), 14)
PHOTO = np.where(SUBJECT, blobs(SHAPE, low=180), blobs(SHAPE, 1, 60, 90))
SKY, ROUGH = blobs(high=40), disc(SHAPE, (33, 32), 15)
CORNER = disc(SHAPE, (20, 50), 10)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, pixels in {"photo": PHOTO, "sky": SKY, "rough": ROUGH * 255, "corner": CORNER * 255}.items():
        ts.write_image(f"{name}.png", np.uint8(pixels))


def run(command):
    assert main(f"{command} -o out.png".split()) == 0
    return ts.read_image("out.png").pixels


def test_replace_refines_feathers_defringes_and_blurs_as_the_library_does():
    edge = "--invert --refine-edge 6 --refine-band corner.png --feather 1"
    out = run(f"replace photo.png rough.png sky.png {edge} --blur 3")
    matte = feather(ts.refine_edge(PHOTO, ~ROUGH, band_round(ROUGH, 6) | CORNER), 1)
    assert np.array_equal(out, ts.replace(PHOTO, matte, [ts.Material(SKY)], blur=3, defringe=True).image)
    assert out[disc(SHAPE, (32, 30), 12)].min() > 150 and out[~disc(SHAPE, (32, 30), 16)].max() < 50


def test_clone_gives_what_the_library_gives():
    out = run("clone photo.png rough.png --offset 40,-5 --mirror --feather 2")
    assert np.array_equal(out, ts.clone(PHOTO, feather(ROUGH, 2), (-5, 40), mirror=True).image)
    assert run("clone photo.png rough.png --offset 40,0 --no-heal --grow 3").max() <= 90


@pytest.mark.parametrize(("offset", "message"), [("5", "as in 35,-20"), ("90,0", "outside the image")])
def test_a_bad_offset_gets_a_sentence(offset, message, capsys):
    assert main(f"clone photo.png rough.png --offset {offset} -o out.png".split()) == 2
    assert message in capsys.readouterr().err
