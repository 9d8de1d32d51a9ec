from dataclasses import replace

import numpy as np
import pytest

from tests.surfaces import angles, hills, normals_of, write_material
from texstudio import InputError, read_image
from texstudio.document import packing
from texstudio.document.blend import exports as blend_exports
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.ratios import Ratios
from texstudio.document.paint import exports
from texstudio.document.recipe import Recipe
from texstudio.files.materials import read_material
from texstudio.materials.material import Material
from texstudio.universal.settings import Universal


@pytest.mark.parametrize("is_directx", [False, True])
@pytest.mark.parametrize(("scale", "rotation"), [(100, 0), (100, 90), (150, 30), (80, -125)])
def test_maps_follow_the_adjustments(scale, rotation, is_directx):
    height = hills((96, 120))
    maps = {"height": height, "normal": normals_of(height, is_directx)}
    source = Material(height, maps, crop=(4, 9, 80, 100), scale=scale, rotation=rotation, directx=is_directx)
    made, normal = map(source.map, maps)
    np.testing.assert_array_equal(made, source.pixels)
    assert np.median(angles(normal, normals_of(made, is_directx, relief=12 * scale / 100))) < 1


def test_maps_are_stored_and_checked(tmp_path):
    rock = read_material(write_material(tmp_path)[0])
    rock = replace(rock, directx=True).with_estimated_height()
    arrays = {}
    entries = packing.pack_sources([rock], arrays, "paint")
    (opened,) = packing.unpack_sources(entries, arrays, "paint")
    assert (opened.name, opened.kinds) == ("rock", ["normal", "height", "roughness"])
    assert opened.estimates_height and opened.directx
    np.testing.assert_array_equal(opened.map("normal"), rock.map("normal"))
    arrays["paint/sources/0/maps/roughness"] = np.zeros((3, 3), np.uint8)
    with pytest.raises(InputError, match="3 × 3"):
        packing.unpack_sources(entries, arrays, "paint")


def test_an_estimated_height_is_exported_and_labelled(painting, tmp_path):
    red = painting.recipe.sources[0]
    painting.change_maps({red: red.with_estimated_height()})
    notes = " ".join(exports.export_image(tmp_path / "out.png", painting.mixture))
    height = read_image(tmp_path / "out-height.png").pixels
    assert "no height map for red" in notes
    assert height.dtype == np.uint16
    assert np.corrcoef(height.ravel(), painting.mixture.image.mean(axis=2).ravel())[0, 1] > 0.2
    painting.history.undo()
    assert painting.recipe.sources[0] is red


def test_blend_keeps_its_picture_and_exports_maps(tmp_path):
    rock = read_material(write_material(tmp_path)[0])
    blending = BlendDocument(
        State(Stock(Recipe((rock,), Universal()), (48, 64)), Ratios((1.0,)), is_polished=False)
    )
    outcome = blending.finish()
    blending.change_maps({rock: rock.without_map("roughness")})
    assert blending.finish() is outcome
    blend_exports.export_image(tmp_path / "out.png", blending)
    height, _, _ = (read_image(path).pixels for path in sorted(tmp_path.glob("out*")))
    _, rows, columns = np.moveaxis(outcome.result.origin, -1, 0)
    np.testing.assert_array_equal(height, rock.map("height")[rows, columns])
