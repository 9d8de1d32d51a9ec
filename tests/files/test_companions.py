import numpy as np
import pytest

from tests.files.made import RAMP, RGB
from tests.surfaces import hills, normals_of
from texstudio import InputError, read_image, write_image
from texstudio.files.materials import (
    find_companions,
    kind_of,
    read_material,
    with_map_from,
    without_companions,
    write_material,
)
from texstudio.materials.material import Material


@pytest.mark.parametrize(
    ("colour", "maps"),
    [
        ("rock_diff_1k.jpg", {"rock_nor_gl_1k.exr": "normal", "rock_disp_1k.png": "height"}),
        (
            "G37_1K-JPG_Color.jpg",
            {"G37_1K-JPG_NormalDX.jpg": "normal", "G37_1K-JPG_AmbientOcclusion.jpg": "ao"},
        ),
        ("Old_Base_Color.png", {"Old_Normal_OpenGL.png": "normal", "old_Mixed_AO.png": "ao"}),
        ("wall [1].png", {"wall [1]-normal-dx.png": "normal", "wall [1]-roughness.png": "roughness"}),
        ("rusty_metal.png", {"rusty_metal_metallic.png": "metallic"}),
        ("out_diff_1k.png", {"out_diff_1k-height.png": "height"}),
        ("T_Rock_D.png", {"T_Rock_N.png": "normal", "T_Rock_ORM.png": "arm", "T_Rock_H.png": "height"}),
        ("moss.png", {"moss_n.png": "normal", "moss_depth.png": "height", "moss_cavity.png": None}),
        ("B01_COL_VAR1_3K.jpg", {"B01_NRM_3K.jpg": "normal", "B01_DISP16_3K.tif": "height"}),
        ("B_COL_2K_METALNESS.png", {"B_METALNESS_2K_METALNESS.png": "metallic"}),
        ("Mat_baseColor.png", {"Mat_occlusionRoughnessMetallic.png": "arm"}),
        ("Mat_AlbedoTransparency.png", {"Mat_MetallicSmoothness.png": "metallic"}),
        ("Mat_BaseMap.png", {"Mat_NormalMap.png": "normal", "Mat_MaskMap.png": "metallic"}),
        ("Mat_BaseColor.1001.png", {"Mat_Normal.1001.png": "normal"}),
        ("xeu_2K_Albedo.jpg", {"xeu_2K_Normal_LOD0.jpg": "normal"}),
        ("SandColor.png", {"SandNormal.png": "normal"}),
        ("albedo.png", {"normal.png": "normal", "ambient_occlusion.png": "ao"}),
    ],
)
def test_a_set_is_found_among_strangers(colour, maps, tmp_path):
    strangers = [
        "rock_disp_2k.png",
        "rock_wall_disp_1k.png",
        "abnormal.png",
        "rock_disp_1k.txt",
        "Mat_Normal.1002.png",
    ]
    for name in (colour, *maps, *strangers):
        (tmp_path / name).touch()
    assert {path.name: kind_of(path) for path in find_companions(tmp_path / colour)} == maps
    given = [tmp_path / name for name in (*maps, colour, "abnormal.png")]
    assert without_companions(given) == given[-2:]


@pytest.mark.parametrize("is_directx", [False, True])
def test_the_convention_is_in_the_name_or_else_in_the_slopes(is_directx, tmp_path):
    for name, wanted in (("a_normal", is_directx), ("a_NormalDX", True), ("a_nor_gl_2k", False)):
        write_image(tmp_path / f"{name}.png", normals_of(hills((32, 32)), is_directx))
        assert with_map_from(tmp_path / f"{name}.png", "normal", Material(hills((32, 32)))).directx == wanted


def test_letters_that_count_variants_are_not_maps(tmp_path):
    paths = [tmp_path / f"tile_{letter}.png" for letter in "abcdefgh"]
    for path in paths:
        path.touch()
    assert without_companions(paths) == paths
    assert find_companions(tmp_path / "tile_d.png") == []


@pytest.mark.parametrize(
    ("colour", "packed", "channels"),
    [
        ("m", "m_MetallicSmoothness", {"metallic": 0, "gloss": 3}),
        ("m", "m_MaskMap", {"metallic": 0, "ao": 1, "gloss": 3}),
        ("m", "m_metallicRoughness", {"roughness": 1, "metallic": 2}),
        ("m_metallic", "m_metallic_roughness", {"roughness": slice(4)}),
        ("m_AlbedoSmoothness", "m_AlbedoSmoothness", {"gloss": 3}),
    ],
)
def test_packed_channels_are_the_maps_that_the_name_says(tmp_path, colour, packed, channels):
    pixels = np.dstack([RGB, RAMP])
    write_image(tmp_path / f"{colour}.png", RGB)
    write_image(tmp_path / f"{packed}.png", pixels)
    material = read_material(str(tmp_path / f"{colour}.png"))
    np.testing.assert_array_equal(material.colour, RGB)
    np.testing.assert_equal(dict(material.maps), {kind: pixels[..., at] for kind, at in channels.items()})


def test_a_likely_map_that_is_passed_over_is_named(tmp_path):
    passed_over = ["rock_cavity_1k.png", "rock_disp_1k.1002.png"]
    for name in "rock_diff_1k.png", "rock_nor_gl_1k.png", "rock_nor_gl_2k.png", *passed_over:
        write_image(tmp_path / name, RGB)
    notes = " ".join(read_material(tmp_path / "rock_diff_1k.png").notes)
    assert all(name in notes for name in passed_over) and "nor_gl" not in notes


def test_a_maps_fourth_channel_is_not_blended_into_the_others(tmp_path):
    packed = np.dstack([RGB, RAMP])
    write_material(tmp_path / "a.jpg", Material(RGB, {"arm": packed}))
    np.testing.assert_array_equal(read_image(tmp_path / "a-arm.png").pixels, packed)


def test_a_material_is_written_all_or_none(tmp_path):
    (tmp_path / "a-height.png").write_bytes(b"older")
    (tmp_path / "a.png").mkdir()
    with pytest.raises(InputError, match="folder"):
        write_material(tmp_path / "a.png", Material(RGB, {"height": RAMP, "ao": RAMP}))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()} == {
        "a-height.png": b"older"
    }
