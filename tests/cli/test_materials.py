from dataclasses import replace

import numpy as np
import pytest

import texstudio as ts
from tests.surfaces import angles, normals_of, write_material
from texstudio import read_image, write_image
from texstudio.cli import main

GROW = "grow rock_diff_1k.png --size 96x96 --mirror --rotate -o"


@pytest.fixture(autouse=True)
def material(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_material(tmp_path)


def outputs(folder):
    return sorted(path.name for path in folder.glob("out*"))


def test_companions_are_found_and_keep_their_depth(tmp_path):
    assert main(f"{GROW} out.bmp".split()) == 0
    assert outputs(tmp_path) == ["out-height.png", "out-normal.bmp", "out-roughness.bmp", "out.bmp"]
    height = read_image("out-height.png").pixels
    assert height.dtype == np.uint16
    assert (
        np.abs(height / 257 - np.atleast_3d(read_image("out.bmp").pixels)[..., 0]).max() < 1.6
    )  # each is rounded twice
    assert np.median(angles(read_image("out-normal.bmp").pixels / 255, normals_of(height / 65535))) < 2


def test_given_maps_replace_the_search_and_normals_still_turn(tmp_path):
    assert main(f"{GROW} out.png --maps rock_nor_dx_1k.png rock_disp_1k.png".split()) == 0
    height, normal, _ = (read_image(name).pixels for name in outputs(tmp_path))
    assert np.median(angles(normal / 255, normals_of(height / 65535, is_directx=True))) < 2


def test_bad_and_missing_companions_get_notes(tmp_path, capsys):
    write_image("plain.png", np.full((32, 32), 9, np.uint8))
    write_image("plain_ao.png", np.eye(4, 8, dtype=np.uint8))
    write_image("table.png", np.repeat(np.array([[0, 255]], np.uint8), 48, 1).repeat(64, 0))
    assert main(["mix", "rock_diff_1k.png", "plain.png", "--table", "table.png", "-o", "out.png"]) == 0
    said = capsys.readouterr().err
    assert "plain_ao.png is 8 × 4 px" in said and "no normal or roughness map for plain.png" in said
    assert "out-ao.png" not in outputs(tmp_path)
    assert (read_image("out-normal.png").pixels[:, -8:] == (128, 128, 255)).all()


def test_a_source_is_adjusted_as_in_python():
    flags = "--crop 40x50+3+8 --scale 150 --tint 40 --invert-height --derive-maps --direction -30"
    assert main(f"grow rock_diff_1k.png --size 96x80 -o out.png {flags}".split()) == 0
    settings = {"crop": (8, 3, 50, 40), "scale": 150, "tint": 40, "invert_height": True, "derive_maps": True}
    source = replace(ts.read_material("rock_diff_1k.png"), **settings)
    result = ts.synthesize(source, (80, 96), direction=np.full((80, 96), -30))
    assert np.array_equal(read_image("out.png").pixels, result.image)
    assert np.array_equal(read_image("out-ao.png").pixels, result.maps["ao"])


def test_mix_takes_a_value_for_each_source_and_a_flow_map():
    write_image("table.png", np.repeat(np.array([[0, 255]], np.uint8), 48, 1).repeat(64, 0))
    write_image("up.png", np.full((4, 4, 3), (128, 255, 0), np.uint8))
    write_image("lines.png", np.tile(np.uint8([[40], [200]]).repeat(8, 0), (4, 64)))
    flags = "--brightness ,-100 --direction up.png, --source-mirror no,yes"
    assert main(f"mix lines.png lines.png --table table.png -o out.png {flags}".split()) == 0
    image = read_image("out.png").pixels
    left, right = image[:, :24], image[:, -24:]
    assert left.std(axis=0).mean() < 20 < left.std(axis=1).mean() and right.std(axis=1).mean() < 10
    assert right.mean() == pytest.approx(60, abs=4)


def test_the_export_options_choose_maps_size_and_names(tmp_path):
    assert main(f"{GROW} out.png --preset godot --export-maps normal,ao --export-size 48x32".split()) == 0
    assert outputs(tmp_path) == [
        "out.tres",
        "out_albedo.png",
        "out_albedo.png.material.json",
        "out_normal.png",
        "out_orm.png",
    ]
    assert read_image("out_orm.png").pixels.shape == (32, 48, 3)
    assert main(f"{GROW} out.glb".split()) == 0 and (tmp_path / "out.glb").read_bytes()[:4] == b"glTF"


def test_a_folder_with_a_preset_is_not_grown_twice(tmp_path):
    command = ["grow", ".", "--size", "32x32", "-o", "made", "--preset", "unreal"]
    assert main(command) == 0
    times = {path: path.stat().st_mtime_ns for path in (tmp_path / "made").glob("T_*")}
    assert main(command) == 0 and len(times) == 5
    assert all(path.stat().st_mtime_ns == time for path, time in times.items())


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--scale big", "--scale is 'big'"),
        ("--scale 900", "--scale is 900"),
        ("--crop 3", "--crop is"),
        ("--corners 0+0:9+0", "--corners is"),
        ("--export-maps metallic", "No painted source has a metallic map"),
        ("--normals vulkan", "--normals is"),
        ("--direction rock_disp_1k.png", "flow map"),
    ],
)
def test_bad_options_are_named(tmp_path, capsys, flags, said):
    assert main(f"{GROW} out.png {flags}".split()) != 0
    assert said in capsys.readouterr().err and not outputs(tmp_path)
