"""Each preset against what its program asks for, with awkward sources."""

import json
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, PngImagePlugin
from scipy import ndimage

import texstudio as ts
from tests.surfaces import angles, hills, normals_of
from tests.textures import blobs, disc
from texstudio.core.images import as_float
from texstudio.files.images import decode_image
from texstudio.files.linear import linear_profile
from texstudio.files.presets import PRESETS
from texstudio.jobs.paint.exporting import Export, export, planned_paths
from texstudio.materials import normals

SHAPE = 48, 64
HEIGHT = hills(SHAPE)
COLOUR = np.dstack([blobs(SHAPE, seed, 40, 220) for seed in range(3)])
BARS = (np.indices(SHAPE) % 16 < 6).any(0) * np.uint8(255)
GREYS = {kind: blobs(SHAPE, seed, 60, 250) for seed, kind in enumerate(("ao", "roughness", "metallic"), 5)}
ROCK = ts.Material(COLOUR, {"height": HEIGHT, "normal": normals_of(HEIGHT), **GREYS}, width=1.6, depth=40)


def light_of(srgb):
    return np.where(srgb > 0.04045, ((srgb + 0.055) / 1.055) ** 2.4, srgb / 12.92).astype(np.float32)


LIGHT = light_of(COLOUR / 255)
AWKWARD = {
    "plain": ROCK,
    "16-bit": replace(ROCK, colour=COLOUR * np.uint16(257)),
    "float": replace(ROCK, colour=LIGHT, profile=linear_profile(LIGHT)),
    "cut-out": replace(ROCK, colour=np.dstack([COLOUR, BARS]), transparency="pattern"),
    "emissive": ROCK.with_map("emission", 6 * LIGHT, "glow"),
    "directx": ROCK.with_map("normal", normals_of(HEIGHT, True), "dx", directx=True),
}


def written(folder, material, name="a.png", **how):
    planned = planned_paths(folder / name, [material], [material], material.shape, Export(**how))
    files = export(folder / name, material, Export(**how))
    assert next(iter(files)) == planned[0] and set(files) == set(planned) == set(folder.iterdir())
    return planned[0]


def model_in(path):
    data = path.read_bytes()
    length = int.from_bytes(data[12:16], "little")
    model = json.loads(data[20 : 20 + length])

    def pixels(texture):
        view = model["bufferViews"][
            model["images"][model["textures"][texture["index"]]["source"]]["bufferView"]
        ]
        return decode_image(data[28 + length + view["byteOffset"] :][: view["byteLength"]], "it").pixels

    return model, model["materials"][0], pixels


@pytest.mark.parametrize("source", AWKWARD)
@pytest.mark.parametrize("preset", PRESETS)
def test_an_export_is_srgb_png_and_reads_back_as_the_same_material(tmp_path, preset, source):
    colour = written(tmp_path, AWKWARD[source], preset=preset)
    assert {path.suffix for path in tmp_path.iterdir()} <= {".png", ".json", ".tres", ".py"}
    stored = ts.read_image(colour)
    assert stored.profile is None and (stored.pixels.dtype == np.uint8 or preset == "blender")
    assert np.abs(255 * as_float(stored.pixels[..., :3]) - COLOUR).max() <= 1

    back, is_terrain = ts.read_material(colour), preset == "terrain3d"
    assert (back.width, back.depth) == (1.6, 40) and back.directx == (preset == "unreal")
    assert np.abs(as_float(back.map("height")) - HEIGHT).max() < (0.003 if is_terrain else 1e-4)
    normal = normals.flipped(back.map("normal")) if back.directx else back.map("normal")
    assert angles(as_float(normal), normals_of(HEIGHT)).max() < 1
    for kind in ("ao", "roughness", "metallic")[: 3 - is_terrain]:
        assert np.abs(255 * as_float(back.map_or_derived(kind)) - GREYS[kind]).max() <= (
            8 if is_terrain else 0.1
        )
    if source == "cut-out" and not is_terrain:
        assert np.array_equal(back.maps["opacity"] if preset == "blender" else back.colour[..., 3], BARS)
        assert preset == "blender" or back.transparency == "pattern"
    if source == "emissive" and not is_terrain:
        np.testing.assert_allclose(back.maps["emission"], 6 * LIGHT, rtol=0.03)


@pytest.mark.parametrize("preset", PRESETS)
def test_a_wide_gamut_is_converted(tmp_path, preset):
    wide = PngImagePlugin.PngInfo()
    wide.add(b"cICP", bytes([12, 13, 0, 1]))  # Display P3
    Image.new("RGB", (16, 16), (187, 73, 51)).save(tmp_path / "phone.png", pnginfo=wide)
    (tmp_path / "out").mkdir()
    colour = written(tmp_path / "out", ts.read_material(tmp_path / "phone.png"), preset=preset)
    assert np.abs(ts.read_image(colour).pixels[0, 0, :3] - np.array([202, 62, 42])).max() < 4


@pytest.mark.parametrize(
    ("preset", "name", "source", "suffix"),
    [
        ("godot", "a.tif", "plain", ".png"),
        ("unity", "a.webp", "plain", ".png"),
        ("terrain3d", "a.jpg", "plain", ".png"),
        ("godot", "a.jpg", "cut-out", ".png"),
        ("godot", "a.jpg", "plain", ".jpg"),
    ],
)
def test_a_format_that_would_not_do_gives_way_to_png(tmp_path, preset, name, source, suffix):
    colour = written(tmp_path, AWKWARD[source], name, preset=preset)
    assert colour.suffix == suffix
    assert {path.suffix for path in tmp_path.iterdir() if path != colour} <= {".png", ".json", ".tres"}


def test_an_exr_holds_linear_light_and_data_as_it_is(tmp_path):
    colour = written(tmp_path, ROCK.with_map("emission", COLOUR, "glow"), "a.exr", preset="godot")
    for path in colour, tmp_path / "a_emission.exr":
        np.testing.assert_allclose(ts.read_image(path).pixels, LIGHT, atol=1e-3)
    np.testing.assert_allclose(
        ts.read_image(tmp_path / "a_orm.exr").pixels[..., 1], GREYS["roughness"] / 255, atol=1e-3
    )


def test_a_height_beyond_the_range_keeps_its_real_depth(tmp_path):
    back = ts.read_material(written(tmp_path, ROCK.with_map("height", 3 * HEIGHT - 1, "h"), preset="unity"))
    np.testing.assert_allclose(as_float(back.map("height")) * back.depth, 3 * HEIGHT * 40, atol=0.01)


def test_terrain3d_gets_two_rgba_files_even_from_a_photo_and_knows_them_by_name(tmp_path):
    written(tmp_path, ts.Material(COLOUR, {"ao": GREYS["ao"]}), preset="terrain3d")
    (tmp_path / "a_alb_ht.png.material.json").unlink()
    files = {path.name: ts.read_image(path).pixels for path in tmp_path.iterdir()}
    assert {name: (each.shape[2], each.dtype) for name, each in files.items()} == dict.fromkeys(
        ("a_alb_ht.png", "a_nrm_rgh.png"), (4, np.uint8)
    )
    lengths = np.linalg.norm(files["a_nrm_rgh.png"][..., :3] / 127.5 - 1, axis=2)
    np.testing.assert_allclose((2 * lengths - 1) ** 2, GREYS["ao"] / 255, atol=0.03)  # as its shader does
    assert set(ts.read_material(tmp_path / "a_alb_ht.png").maps) == {"height", "normal", "roughness", "ao"}


def test_godots_material_names_its_files_and_its_depth(tmp_path):
    written(
        tmp_path,
        AWKWARD["cut-out"].with_map("emission", np.full((*SHAPE, 3), 5, np.float32), "e"),
        preset="godot",
    )
    text = (tmp_path / "a.tres").read_text()
    files = {key: file for file, key in re.findall(r'path="(.+)" id="(.+)"', text)}
    values = dict(re.findall(r"^(\S+) = (.+)$", text, re.MULTILINE))
    slots = {key: files[value.split('"')[1]] for key, value in values.items() if key.endswith("_texture")}
    assert text.startswith('[gd_resource type="ORMMaterial3D"') and slots == {
        f"{slot}_texture": f"a_{slot.removesuffix('map')}.png"
        for slot in ("albedo", "orm", "normal", "heightmap", "emission")
    }
    assert float(values["heightmap_scale"]) * 0.01 == pytest.approx(0.040 / 1.6)  # its shader's factor
    assert (values["transparency"], values["emission_energy_multiplier"], values["ao_enabled"]) == (
        "2",
        "5.0",
        "true",
    )
    ts.write_material(tmp_path / "a.png", ts.Material(COLOUR), preset="godot")
    assert "StandardMaterial3D" in (tmp_path / "a.tres").read_text()


@pytest.mark.skipif(not shutil.which("blender"), reason="Blender is not installed")
def test_blender_builds_the_material_at_its_real_size(tmp_path):
    written(tmp_path, AWKWARD["cut-out"].with_map("emission", 6 * LIGHT, "e"), "it's.png", preset="blender")
    probe = """
import bpy, json
plane = bpy.data.objects["it's"]
tree = plane.active_material.node_tree
links = {}
for link in tree.links:
    if link.from_node.type == "TEX_IMAGE":
        image = link.from_node.image
        links[link.to_node.type + " " + link.to_socket.name] = [image.name, image.colorspace_settings.is_data]
depth = tree.nodes["Displacement"].inputs["Scale"].default_value
print("FOUND", json.dumps([list(plane.dimensions), depth, links]))
"""
    words = [
        "--background",
        "--factory-startup",
        "--python",
        tmp_path / "it's_blender.py",
        "--python-expr",
        probe,
    ]
    output = subprocess.run(["blender", *words], capture_output=True, text=True, check=True).stdout
    size, depth, links = json.loads(re.search("FOUND (.+)", output)[1])
    assert [*size[:2], depth] == pytest.approx([1.6, 1.2, 0.04], rel=1e-3)
    assert links["BSDF_PRINCIPLED Base Color"] == ["it's_color.png", False]
    assert links["BSDF_PRINCIPLED Alpha"] == ["it's_alpha.png", True]
    assert links["DISPLACEMENT Height"] == ["it's_displacement.png", True]


def test_a_model_has_its_real_size_srgb_emission_and_the_right_kind_of_alpha(tmp_path):
    lava = AWKWARD["cut-out"].with_map("emission", np.full((*SHAPE, 3), 0.2159, np.float32), "e")
    model, material, pixels = model_in(written(tmp_path, lava, "a.glb"))
    assert pixels(material["emissiveTexture"])[0, 0, 0] == 128 and material["alphaMode"] == "MASK"
    assert model["accessors"][0]["max"] == pytest.approx([0.8, 0, 0.6])
    veil = AWKWARD["emissive"].with_map("opacity", np.full(SHAPE, 100, np.uint8), "veil")
    model, material, pixels = model_in(written(tmp_path, veil, "a.glb"))
    strength = material["extensions"][model["extensionsUsed"][0]]["emissiveStrength"]
    assert material["alphaMode"] == "BLEND"
    np.testing.assert_allclose(
        strength * light_of(pixels(material["emissiveTexture"]) / 255), 6 * LIGHT, rtol=0.03
    )


def test_a_packing_of_ones_own_is_written_and_read_back(tmp_path):
    pack = {"colour": ("height",), "nro": ("normal.x", "normal.y", "gloss", "ao"), "m": ("1", "metallic")}
    colour = written(tmp_path, replace(ROCK, width=None, depth=None), pack=pack)
    assert {path.name for path in tmp_path.glob("*.png")} == {"a.png", "a-nro.png", "a-m.png"}
    assert (ts.read_image(tmp_path / "a-m.png").pixels[..., ::2] == (255, 0)).all()
    back = ts.read_material(colour)
    assert angles(as_float(back.map("normal")), normals_of(HEIGHT)).max() < 0.5
    for kind, wanted in (GREYS | {"height": 255 * HEIGHT}).items():
        np.testing.assert_allclose(255 * as_float(back.map_or_derived(kind)), wanted, atol=0.1)


@pytest.mark.parametrize(
    "pack",
    [{"../x": ["ao"]}, {"x": ["shine"]}, {"x": ["normal", "ao", "ao"]}, {"colour": ["ao", "0"]}, ["ao"]],
)
def test_a_packing_that_cannot_be_is_refused(tmp_path, pack):
    with pytest.raises(ts.InputError):
        ts.write_material(tmp_path / "a.png", ROCK, pack=pack)
    assert not list(tmp_path.iterdir())


def test_a_plain_export_states_a_size_only_while_there_is_one(tmp_path):
    ts.write_material(tmp_path / "a.png", ts.synthesize(ROCK, (48, 128)))
    assert ts.read_material(tmp_path / "a.png").width == pytest.approx(3.2)
    ts.write_material(tmp_path / "a.png", ts.Material(COLOUR))
    assert ts.read_material(tmp_path / "a.png").width is None


def test_colour_is_scaled_in_linear_light_and_data_stays_in_range(tmp_path):
    checks = np.indices((64, 64)).sum(0) % 2 * np.uint8(255)
    steps = (np.indices((64, 64))[1] // 8 % 2).astype(np.float32)
    material = ts.Material(checks.astype(np.uint8), {"emission": checks.astype(np.uint8), "metallic": steps})
    export(tmp_path / "a.tif", material, Export(shape=(24, 24)))
    back = ts.read_material(tmp_path / "a.tif")
    assert abs(back.colour.mean() - 188) < 2 and abs(back.maps["emission"].mean() - 188) < 2
    assert (back.maps["metallic"].min(), back.maps["metallic"].max()) == (0, 1)


@pytest.mark.parametrize(
    ("settings", "shape"), [({}, (48, 48)), ({"scale": 50}, None), ({"rotation": 20}, None)]
)
def test_the_colour_under_clear_pixels_outlasts_resampling(tmp_path, settings, shape):
    leaves = np.any(
        [disc((96, 96), centre, 9) for centre in np.random.default_rng(0).integers(0, 96, (12, 2))], 0
    )
    green = np.dstack([blobs((96, 96), 0, 140, 160)] * 3 + [leaves * np.uint8(255)])
    export(tmp_path / "a.png", ts.Material(green, transparency="pattern", **settings), Export(shape=shape))
    hedge = ts.read_image(tmp_path / "a.png").pixels
    assert (ndimage.binary_erosion(hedge[..., 3] == 0)).any() and np.abs(hedge[..., 1] - 150.0).max() < 15
