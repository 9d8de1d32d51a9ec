"""Materials as libraries and games hold them."""

import json
import zipfile

import numpy as np
import pytest

import texstudio as ts
from tests.surfaces import angles, hills, normals_of
from tests.textures import blobs
from texstudio.cli.app import main
from texstudio.core.images import as_depth, as_float
from texstudio.files import downloads
from texstudio.files.images import encode_image
from texstudio.files.materials import without_companions

SHAPE = 64, 64
COLOUR, GREY = np.dstack([blobs(SHAPE, seed) for seed in range(3)]), blobs(SHAPE, 4, size=4)
NORMAL = as_depth(normals_of(hills(SHAPE)), np.uint8)
BALL = np.zeros((32, 32, 4), np.uint8)
LIBRARIES = {
    "beside": {
        "Ground001_1K-PNG_Color.png": COLOUR,
        "Ground001_1K-PNG_Displacement.png": GREY,
        "Ground001.png": BALL,
    },
    "nested": {"textures/rock_diff_1k.png": COLOUR, "textures/rock_disp_1k.png": GREY, "preview.png": BALL},
    "editions": {
        "1K/B_COL_1K.png": COLOUR[::2, ::2],
        "1K/B_DISP_1K.png": GREY[::2, ::2],
        "2K/B_COL_2K.png": COLOUR,
        "2K/B_DISP_2K.png": GREY,
        "Previews/B_Sphere.png": BALL,
        "__MACOSX/2K/._B_COL_2K.png": BALL,
    },
}


def zipped(path, pictures):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("licence.txt", "CC0")
        for name, pixels in pictures.items():
            archive.writestr(name, encode_image(pixels, ".png"))
    return path


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_zip_or_its_folder_is_one_material(tmp_path, library):
    path = zipped(tmp_path / "download.zip", LIBRARIES[library])
    with zipfile.ZipFile(path) as archive:
        archive.extractall(tmp_path / "folder")
    for each in path, tmp_path / "folder":
        material = ts.read_material(each)
        np.testing.assert_equal([material.colour, dict(material.maps)], [COLOUR, {"height": GREY}])


def test_commands_take_a_download_and_pass_over_its_preview(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(zipped(tmp_path / "a.zip", LIBRARIES["beside"])) as archive:
        archive.extractall("a")
    (tmp_path / "out").mkdir()
    for source, output in ("a.zip", "out/zip.png"), ("a", "out/folder.png"), ("a", "batch"):
        assert main(["grow", source, "--size", "32x32", "-o", output]) == 0
    assert {each.stem for each in tmp_path.glob("out/*")} == {"zip", "zip-height", "folder", "folder-height"}
    assert len(list(tmp_path.glob("batch/*.png"))) == 2


def test_other_textures_are_not_taken_for_previews(tmp_path):
    names = [
        "rock_color.png",
        "rock_normal.png",
        "rock_preview.png",
        "flat_stones.png",
        "golf ball.png",
        "rocks.png",
    ]
    assert [each.name for each in without_companions([tmp_path / name for name in names])] == [
        names[0],
        *names[3:],
    ]


def test_several_materials_in_one_zip_are_named(tmp_path):
    pictures = {f"{name}_{kind}.png": GREY for name in ("rock", "sand") for kind in ("color", "height")}
    with pytest.raises(ts.InputError, match=r"rock_color\.png, sand_color\.png"):
        ts.read_material(zipped(tmp_path / "a.zip", pictures))


def test_no_name_in_a_zip_leads_out_of_its_folder(tmp_path, monkeypatch):
    (inner := tmp_path / "deep" / "temporary").mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(inner))
    names = ["../../up.png", str(tmp_path / "absolute.png"), "..\\..\\back.png"]
    with downloads.unpacked(zipped(tmp_path / "a.zip", dict.fromkeys(names, GREY))) as folder:
        made = list(tmp_path.rglob("*.png"))
        assert len(made) == 3 and all(folder in each.parents for each in made)
    assert not list(inner.iterdir())


def test_a_zip_that_would_inflate_too_far_is_refused_from_its_directory(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.png", b"small")
        archive.infolist()[0].file_size = 5 * 2**30
    with pytest.raises(ts.InputError, match=r"5\.0 GiB, over the limit of 4 GiB"):
        ts.read_material(tmp_path / "a.zip")


def test_a_damaged_zip_or_picture_is_named(tmp_path):
    path = zipped(tmp_path / "a.zip", LIBRARIES["beside"])
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(ts.InputError, match=r"a\.zip is not a whole zip"):
        ts.read_material(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("rock.png", "text")
    with pytest.raises(ts.InputError, match=r"a\.zip.rock\.png is not an image"):
        ts.read_material(path)


@pytest.mark.parametrize("name", ["rock_height_2k.png", "rock_height_1k.png"])
def test_a_smaller_map_is_scaled_to_fit(tmp_path, name):
    ts.write_image(tmp_path / "rock_albedo_2k.png", COLOUR)
    ts.write_image(tmp_path / name, GREY.reshape(32, 2, 32, 2).mean((1, 3)).astype(np.uint8))
    ts.write_image(tmp_path / "rock_ao_2k.png", GREY[:20])  # of other proportions
    material = ts.read_material(tmp_path / "rock_albedo_2k.png")
    assert list(material.maps) == ["height"] and "rock_ao_2k.png" in " ".join(material.notes)
    assert np.abs(255 * as_float(material.maps["height"]) - GREY).mean() < 2


@pytest.mark.parametrize(
    ("colour", "others", "kinds"),
    [
        ("g_alb_ht", {"g_nrm_rgh": np.dstack([NORMAL, GREY])}, "height roughness"),
        ("packed_albedo_height", {"packed_normal_roughness": np.dstack([NORMAL, GREY])}, "height roughness"),
        ("g_albedo_bump", {"g_ddna": np.dstack([NORMAL, GREY])}, "height gloss"),
        (
            "T_g_D",
            {"T_g_N": NORMAL * np.uint8([1, 1, 0]), "T_g_ORDp": np.dstack([GREY] * 3)},
            "ao roughness height",
        ),
    ],
)
def test_a_terrain_tools_packing_is_taken_apart(tmp_path, colour, others, kinds):
    for name, pixels in {
        colour: COLOUR if colour == "T_g_D" else np.dstack([COLOUR, GREY]),
        **others,
    }.items():
        ts.write_image(tmp_path / f"{name}.png", pixels)
    material = ts.read_material(tmp_path)
    maps = dict(material.maps)
    assert angles(maps.pop("normal") / 255, NORMAL / 255).max() < 1.5
    np.testing.assert_equal([material.colour, maps], [COLOUR, dict.fromkeys(kinds.split(), GREY)])


@pytest.mark.parametrize(
    "change", [{"width_metres": "wide"}, {"files": {"a.png": "colour", "../b.png": "ao"}}]
)
def test_a_damaged_record_is_only_noted(tmp_path, change):
    ts.write_material(tmp_path / "a.png", ts.Material(COLOUR, {"height": GREY}, width=2))
    record = tmp_path / "a.png.material.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | change))
    material = ts.read_material(tmp_path / "a.png")
    assert (material.width, list(material.maps)) == (None, ["height"]) and record.name in material.notes[0]
