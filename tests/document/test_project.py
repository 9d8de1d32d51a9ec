from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageCms

from texstudio import InputError, Patch, read_image
from texstudio.document.brush import Brush, Point
from texstudio.document.paint.exports import export_image
from texstudio.document.paint.strokes import PaintStroke
from texstudio.document.project import Project, open_project, save_project
from texstudio.files.archive import read_archive, write_archive
from texstudio.materials.material import Material

VERSION_1 = Path(__file__).with_name("version-1.tstudio")


def test_a_project_reopens_as_it_was_saved(painting, tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    red = painting.recipe.sources[0]
    turned = {"scale": 130, "rotation": 20, "even_lighting": 50}
    painting.replace_source(
        red,
        replace(red, profile=profile, metadata={"dpi": (300, 300)}, crop=(2, 4, 50, 56), **turned),
    )
    painting.add_sources([Material(np.random.default_rng(0).random((40, 40), np.float32), name="deep é")])
    painting.change("Settings", method=Patch(mirror=True), seed=7, tile=True)
    PaintStroke(painting, 3, Brush(80), wrap=True).extend([Point(0, 0), Point(90, 90)])
    save_project(tmp_path / "a.tstudio", Project({"paint": painting}))

    opened = open_project(tmp_path / "a.tstudio").documents["paint"]
    assert not painting.history.modified and not opened.history.modified
    assert np.array_equal(opened.mixture.image, painting.mixture.image)
    assert np.array_equal(opened.mixture.result().placements, painting.mixture.result().placements)
    assert np.array_equal(opened.mixture.table, painting.mixture.table)
    assert (opened.recipe.method, opened.recipe.seed, opened.recipe.tile) == (Patch(mirror=True), 7, True)
    first = opened.recipe.sources[0]
    assert (first.crop, {name: getattr(first, name) for name in turned}, opened.recipe.sources[3].name) == (
        (2, 4, 50, 56),
        turned,
        "deep é",
    )
    assert np.array_equal(first.colour, red.colour)

    export_image(tmp_path / "a.tif", opened.mixture)
    exported = read_image(tmp_path / "a.tif")
    assert np.array_equal(exported.pixels, painting.mixture.image)
    assert exported.profile == profile and exported.metadata["dpi"] == pytest.approx((300, 300))


def test_a_version_1_file_opens_to_the_pixels_it_holds():
    opened = open_project(VERSION_1).documents["paint"]
    with np.load(VERSION_1) as stored:
        assert np.array_equal(opened.mixture.image, stored["paint/image"])
        assert np.array_equal(opened.mixture.table, stored["paint/table"])
    assert [source.name for source in opened.recipe.sources] == ["dark", "light"]
    assert (opened.recipe.seed, opened.recipe.method.clump_size) == (5, 16)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda entry, arrays: arrays.pop("paint/table"), "lacks 'paint/table'"),
        (
            lambda entry, arrays: arrays.update({"paint/table": np.zeros((2, 3, 3), np.uint8)}),
            "table does not",
        ),
        (lambda entry, arrays: arrays["paint/placements/row"].fill(999), "outside"),
        (lambda entry, arrays: entry.update(method="magic"), "'magic'"),
        (lambda entry, arrays: entry.update(sources=3), "damaged"),
        (lambda entry, arrays: entry["settings"].update(variety=9), "variety is 9"),
        (lambda entry, arrays: entry["sources"][0].update(crop=[0, 0, 999, 9]), "crop"),
    ],
)
def test_a_damaged_project_gets_a_sentence(tmp_path, damage, message):
    _, manifest, arrays = read_archive(VERSION_1, "project", 1)
    damage(manifest["paint"], arrays)
    write_archive(tmp_path / "bad.tstudio", "project", 1, manifest, arrays)
    with pytest.raises(InputError, match=f"bad.tstudio.*{message}"):
        open_project(tmp_path / "bad.tstudio")
