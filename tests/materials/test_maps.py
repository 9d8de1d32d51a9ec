from dataclasses import replace

import numpy as np
import pytest

import texstudio as ts
from tests.surfaces import angles, hills, normals_of
from texstudio.core.placements import PLACEMENT, turned
from texstudio.engines.result import Result
from texstudio.materials.adjusting import estimated_height
from texstudio.materials.maps import map_set, stand_in_notes
from texstudio.materials.material import Material


@pytest.mark.parametrize("is_directx", [False, True])
@pytest.mark.parametrize("turn", range(8))
def test_turned_normals_are_those_of_the_turned_height(turn, is_directx):
    height = hills((40, 56))
    rows, columns = (turned(each, turn) for each in np.indices(height.shape))
    placements = np.zeros((*rows.shape, 1), PLACEMENT)
    for field, value in (("row", rows), ("column", columns), ("turn", turn), ("weight", 128)):
        placements[field][..., 0] = value
    source = Material(height, {"normal": normals_of(height, is_directx)}, directx=is_directx)
    made = Result(rows, placements, materials=(source,)).maps["normal"]
    assert angles(made, normals_of(turned(height, turn), is_directx)).max() < 0.1


def test_normals_of_a_synthesis_agree_with_its_height():
    height = hills((96, 96))
    result = ts.synthesize(height, (160, 160), method=ts.Patch(mirror=True, rotate=True))
    wanted = normals_of(result.apply([height]))
    made = replace(result, materials=(Material(height, {"normal": normals_of(height)}),)).maps["normal"]
    assert (
        np.median(angles(made, wanted))
        < 1
        < 10
        < np.median(angles(result.apply([normals_of(height)]), wanted))
    )
    np.testing.assert_allclose(np.linalg.norm(2 * made - 1, axis=-1), 1, atol=1e-5)


def test_layers_are_turned_before_blending_and_conventions_are_reconciled():
    placements = np.array([[[(0, 0, 0, 2, 64, 0), (0, 0, 1, 0, 64, 0)]]], PLACEMENT)
    opengl = np.array([[[0.48, 0.6, 0.64]]], np.float32)
    directx = np.array([[[0.48, -0.6, 0.64]]], np.float32)
    sources = [
        Material(each, {"normal": each / 2 + 0.5}, directx=each is directx) for each in (opengl, directx)
    ]
    made = Result(opengl, placements, materials=tuple(sources)).maps["normal"]
    np.testing.assert_allclose(2 * made[0, 0] - 1, np.array([0, 0.6, 0.64]) / np.hypot(0.6, 0.64), atol=1e-5)


@pytest.mark.parametrize(
    ("kind", "value"), [("normal", (128, 128, 255)), ("ao", 255), ("metallic", 0), ("specular", 77)]
)
def test_what_a_source_without_a_map_contributes(kind, value):
    own = np.full((4, 4, 3), 77, np.uint8)
    materials = [Material(np.zeros((2, 3), np.uint8), name="bare"), Material(own, {kind: own}, name="full")]
    (stand_in, kept), (note,) = map_set(kind, materials), stand_in_notes(materials)
    assert np.array_equal(kept, own) and "bare" in note and "full" not in note
    assert stand_in.shape[:2] == (2, 3) and (stand_in == value).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (7, 5, 4)])
def test_a_flat_picture_has_a_level_estimate(shape):
    height = estimated_height(np.full(shape, 90, np.uint8))
    assert height.shape == shape[:2] and np.abs(height / 65535 - 0.5).max() < 1e-3
