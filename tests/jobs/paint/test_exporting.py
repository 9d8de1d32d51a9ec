import json
import struct

import numpy as np
import pytest

import texstudio as ts
from tests.surfaces import angles, hills, normals_of
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT
from texstudio.files.images import decode_image
from texstudio.jobs.paint.exporting import Export, export, planned_paths

HEIGHT = hills((48, 64))
GREYS = {"ao": 200, "roughness": 90, "metallic": 30}
ROCK = ts.Material(
    np.dstack([np.rint(255 * HEIGHT).astype(np.uint8)] * 3),
    {
        "height": np.rint(65535 * HEIGHT).astype(np.uint16),
        "normal": np.rint(255 * normals_of(HEIGHT)).astype(np.uint8),
        **{kind: np.full(HEIGHT.shape, value, np.uint8) for kind, value in GREYS.items()},
    },
)
# The colour, the normal, the height, and each other file with its channels.
FILES = {
    "blender": (
        "a_color",
        "a_normal",
        "a_displacement",
        {"a_ao": 200, "a_roughness": 90, "a_metallic": 30},
    ),
    "godot": ("a_albedo", "a_normal", "a_height", {"a_orm": (200, 90, 30)}),
    "unity": ("a_BaseMap", "a_Normal", "a_Height", {"a_MaskMap": (30, 200, 0, 165)}),
    "unreal": ("T_a_BC", "T_a_N", "T_a_H", {"T_a_ORM": (200, 90, 30)}),
}


def read_all(folder):
    return {path.stem: ts.read_image(path).pixels for path in folder.glob("*.png")}


@pytest.mark.parametrize("preset", FILES)
def test_a_preset_names_and_packs_its_files_and_they_read_back(tmp_path, preset):
    colour, normal, height, others = FILES[preset]
    planned = planned_paths(tmp_path / f"{colour}.png", [ROCK], [ROCK], ROCK.shape, Export(preset))
    assert ts.write_material(tmp_path / "a.png", ROCK, preset=preset) == ()
    files = read_all(tmp_path)
    assert set(files) == {colour, normal, height, *others} and set(planned) == set(tmp_path.iterdir())
    assert np.array_equal(files[colour], ROCK.colour) and np.array_equal(files[height], ROCK.maps["height"])
    assert angles(files[normal] / 255, normals_of(HEIGHT, preset == "unreal")).max() < 1
    assert all((files[name] == channels).all() for name, channels in others.items())
    back = ts.read_material(planned[0])
    assert back.directx == (preset == "unreal")
    assert all((back.map_or_derived(kind) == value).all() for kind, value in GREYS.items())


def test_only_sources_that_show_decide_the_maps(tmp_path):
    weights = np.zeros((40, 40, 2))
    weights[..., 1] = 1
    assert ts.write_material(tmp_path / "a.png", ts.mix([ROCK, ROCK.colour], weights)) == ()
    assert set(read_all(tmp_path)) == {"a"}


@pytest.mark.parametrize("shape", [(24, 32), (67, 100)])
def test_scaling_a_tile_keeps_it_seamless(tmp_path, shape):
    copy = np.zeros((*ROCK.shape, 1), PLACEMENT)  # of the source, which tiles
    (copy["row"][..., 0], copy["column"][..., 0]), copy["weight"] = np.indices(ROCK.shape), FULL_WEIGHT
    result = ts.Result(ROCK.colour, copy, materials=(ROCK,), tile=True)
    export(tmp_path / "a.png", result, Export(kinds=("height",), shape=shape))
    files = read_all(tmp_path)
    scaled = files["a-height"] / 65535
    assert set(files) == {"a", "a-height"} and scaled.shape == shape
    assert scaled.std() == pytest.approx(HEIGHT.std(), rel=0.03)
    for lines in scaled, scaled.T:  # it bends no more across its edges than elsewhere
        bends = np.abs(np.roll(lines, 1, 0) - 2 * lines + np.roll(lines, -1, 0)).mean(axis=1)
        assert bends[[0, -1]].max() < 1.2 * bends[1:-1].max()


def test_a_failure_leaves_no_file(tmp_path):
    (tmp_path / "a_orm.png").mkdir()
    with pytest.raises(ts.InputError, match="a_orm"):
        ts.write_material(tmp_path / "a.png", ROCK, preset="godot")
    assert [path.name for path in tmp_path.iterdir()] == ["a_orm.png"]


@pytest.mark.parametrize(("name", "preset"), [("a.png", "source"), ("a.png", ["unity"]), ("a.glb", "unity")])
def test_a_preset_that_cannot_be_used_is_refused(tmp_path, name, preset):
    with pytest.raises(ts.InputError, match=r"preset is|own packing"):
        ts.write_material(tmp_path / name, ROCK, preset=preset)


def test_a_model_holds_the_maps_where_gltf_wants_them(tmp_path):
    (note,) = ts.write_material(tmp_path / "a.glb", ROCK)
    data = (tmp_path / "a.glb").read_bytes()
    magic, version, size, length = struct.unpack_from("<4sIII", data)
    assert (magic, version, size, length % 4) == (b"glTF", 2, len(data), 0) and "height" in note
    model, binary = json.loads(data[20 : 20 + length]), data[28 + length :]

    def pixels(texture):
        view = model["bufferViews"][
            model["images"][model["textures"][texture["index"]]["source"]]["bufferView"]
        ]
        return decode_image(binary[view["byteOffset"] :][: view["byteLength"]], "it").pixels

    (material,) = model["materials"]
    assert np.array_equal(pixels(material["pbrMetallicRoughness"]["baseColorTexture"]), ROCK.colour)
    assert (pixels(material["pbrMetallicRoughness"]["metallicRoughnessTexture"]) == (200, 90, 30)).all()
    assert np.array_equal(pixels(material["normalTexture"]), ROCK.maps["normal"])
