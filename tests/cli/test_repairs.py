from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.cli import main
from texstudio.jobs.repair.borders import extend, make_tileable
from texstudio.jobs.repair.filling import fill

SHAPE = (96, 128)
CLEAN = np.dstack([blobs(SHAPE, seed, 60, 90) for seed in range(3)])
HOLE = disc(SHAPE, (48, 64), 12)
PHOTO = np.where(HOLE[..., None], 255, CLEAN)
LEFT = np.indices(SHAPE)[1] < 64
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PHOTO).save("photo.png", icc_profile=PROFILE, dpi=(600, 600))
    files = {"hole": HOLE, "keep": ~HOLE, "left": LEFT, "right": ~LEFT, "empty": HOLE & False}
    files |= {"full": HOLE | True, "small": HOLE[:50], "erased": np.dstack([PHOTO, ~HOLE * np.uint8(255)])}
    files |= {"dark": blobs(high=30), "light": blobs(low=150, high=200)}
    for name, pixels in files.items():
        Image.fromarray(pixels).save(f"{name}.png")


def run(command):
    assert main(f"{command} -o out.png".split()) == 0
    return ts.read_image("out.png").pixels


def test_fill_gives_what_the_library_gives_with_profile_and_dpi(capsys):
    out = run("fill photo.png hole.png --seed 3 --tile --sample-from left.png")
    np.testing.assert_array_equal(out, fill(PHOTO, HOLE, sample_from=LEFT, tile=True, seed=3).image)
    assert out.max() < 120
    info = Image.open("out.png").info
    assert info["icc_profile"] == PROFILE
    assert info["dpi"] == pytest.approx((600, 600), abs=0.1)
    assert capsys.readouterr() == ("", "")


def test_the_mask_is_inverted_and_then_grown():
    changed = (run("fill photo.png keep.png --invert --grow 4") != PHOTO).any(2)
    assert changed[disc(SHAPE, (48, 64), 15) & ~HOLE].mean() > 0.5
    assert not changed[~disc(SHAPE, (48, 64), 17)].any()


@pytest.mark.parametrize("files", ["erased.png", "erased.png erased.png"])
def test_an_erased_photo_is_its_own_mask(files):
    out = run(f"fill {files}")
    assert out[..., :3].max() < 120
    assert out[..., 3].min() == 255


def test_damage_is_found_in_place_of_a_mask():
    scratched = CLEAN.copy()
    scratched[40:42, 10:110] = 230
    ts.write_image("scratched.png", scratched)
    assert run("fill scratched.png --damage light --sensitivity 0.4").max() < 120


def test_borders():
    np.testing.assert_array_equal(run("fill photo.png --tile"), make_tileable(PHOTO).image)
    np.testing.assert_array_equal(run("fill photo.png --extend 1,8,0,3"), extend(PHOTO, (1, 8, 0, 3)).image)
    assert run("fill photo.png --extend 5").shape == (106, 138, 3)


def test_a_map_is_made_tileable_with_its_colour():
    wall = CLEAN[:-9, :-9]  # whole, it tiles already
    Image.fromarray(wall).save("wall.png")
    Image.fromarray(wall[..., 0] * 2).save("wall_roughness.png")
    colour = run("fill wall.png --tile")
    roughness = ts.read_image("out-roughness.png").pixels
    assert (roughness != wall[..., 0] * 2).mean() > 0.05
    assert np.corrcoef(roughness.ravel(), colour[..., 0].ravel())[0, 1] > 0.95


def test_odd_masks_run_with_a_note(capsys):
    np.testing.assert_array_equal(run("fill photo.png empty.png"), PHOTO)
    assert "unchanged" in capsys.readouterr().err
    run("fill photo.png keep.png")
    assert "--invert" in capsys.readouterr().err


def test_replace_follows_the_table_and_keeps_the_rest():
    out = run("replace photo.png hole.png dark.png light.png --invert --table left.png right.png")
    np.testing.assert_array_equal(out[HOLE], PHOTO[HOLE])
    assert out[:, :40].max() <= 30
    assert out[:, -40:].min() >= 150
    assert Image.open("out.png").info["icc_profile"] == PROFILE


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fill photo.png", "give a MASK"),
        ("fill photo.png photo.png", "no transparency"),
        ("fill photo.png absent.png", "absent.png"),
        ("fill photo.png small.png", "128 × 50 px"),
        ("fill photo.png full.png", "nothing to sample"),
        ("fill photo.png hole.png --sample-from empty.png", "sample"),
        ("fill photo.png hole.png --extend 4", "only one"),
        ("fill photo.png --damage red", "light, dark, both"),
        ("fill photo.png hole.png --sensitivity 0.2", "--damage"),
        ("fill photo.png --tile --grow 2", "need a MASK"),
        ("fill photo.png --extend 1,2", "top,right,bottom,left"),
        ("fill photo.png --extend 9999", "16,384"),
        ("fill photo.png hole.png -o hole.png", "one of the inputs"),
        ("replace photo.png hole.png dark.png -o photo.png", "one of the inputs"),
        ("replace photo.png hole.png", "SOURCE"),
    ],
)
def test_bad_input_gets_one_line(command, cause, capsys):
    assert main((command if " -o " in command else f"{command} -o out.png").split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not Path("out.png").exists()
