"""A stored project that uses what version 4 added to each workspace. It must open whole in every release."""

import re
from pathlib import Path

import numpy as np
import pytest

from texstudio.document.project import open_project, pack_project, save_project
from texstudio.document.repair.repairs import repair_near
from texstudio.files.archive import read_archive

FILE = Path(__file__).with_name("version-4.tstudio")
LISTED = r"repair/(repairs|pixels|beneath|fade|unfaded|replacements)"


@pytest.fixture(scope="module")
def project():
    return open_project(FILE)


@pytest.fixture(scope="module")
def stored():
    with np.load(FILE) as arrays:
        return dict(arrays)


def test_the_painting_keeps_its_materials_directions_and_rerolls(project, stored):
    mixture = project.documents["paint"].mixture
    wall, rock = mixture.recipe.sources
    assert (wall.corners[1], wall.even_lighting, wall.metadata["text"]) == ((0, 37), 50, {"Title": "Wall"})
    assert wall.shape == (37, 37)  # placements point into it, so it must always be straightened to this size
    assert (rock.follow_stroke, rock.relief, rock.elevation, rock.tint_hue) == (True, 120, 10, 200)
    assert mixture.rerolled[8, 10] and not mixture.rerolled[35, 50]
    assert mixture.directions[0] is None and 15 < mixture.directions[1][20, 28] < 35
    assert np.array_equal(mixture.image, stored["paint/image"])
    assert {"height", "normal"} <= mixture.result().maps.keys()


def test_the_photo_keeps_its_retouching(project, stored):
    photo = project.documents["repair"].photo
    assert (photo.numbered(3).kind, photo.guides, photo.has_fringe) == ("clone", (((2, 2), (9, 12.5)),), True)
    assert (photo.numbered(1).replacement.blur, photo.numbered(1).replacement.defringe) == (2, True)
    assert (repair_near(photo.repairs, (22, 22))[0].opacity, photo.marks[12, 4], photo.protected.sum()) == (
        60,
        60,
        36,
    )
    expected = stored["repair/original"].copy()
    expected[stored["repair/repairs"] > 0] = stored["repair/pixels"].reshape(-1, 3)
    assert np.array_equal(photo.image, expected) and (photo.original.infrared == 200).all()


def test_the_blend_and_the_study_keep_their_choices(project, stored):
    blending, choices = project.documents["blend"], project.documents["structure"].choices
    assert (
        blending.recipe.tile and blending.state.is_polished and blending.recipe.method.phrase_length == "auto"
    )
    assert np.array_equal(blending.finish().result.image, stored["blend/image"])
    assert choices.subject.models[choices.half_plane].estimator == "linear"
    assert any(each.context for each in choices.syntheses)


def holds(new, old):
    """Whether `new` has all that `old` has. A later version may add keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_saving_it_again_loses_nothing(project, tmp_path):
    save_project(tmp_path / "again.tstudio", project)
    version, old, old_arrays = read_archive(FILE, "project", 4)
    _, new, new_arrays = read_archive(tmp_path / "again.tstudio", "project", 99)
    # Repair's planes have become a list. The test of the photo above holds them to it.
    for key in ("seam", "clones", "replacements"):
        del old["repair"][key]
    old_arrays = {name: array for name, array in old_arrays.items() if not re.match(LISTED, name)}
    assert version == 4 and holds(new, old)
    for name, array in old_arrays.items():
        np.testing.assert_array_equal(new_arrays[name], array, name)


def test_the_manual_names_every_key_and_array_that_is_saved(project):
    page = (FILE.parents[2] / "docs" / "reference" / "project-format.md").read_text("utf-8")
    named = {word for code in re.findall(r"`([^`\n]+)`", page) for word in code.split("/")}
    manifest, arrays = pack_project(project)
    entries = [manifest[name] for name in project.documents]
    entries += [*manifest["paint"]["sources"], *manifest["repair"]["repairs"]]
    words = {word for name in arrays for word in re.sub(r"/\d+|(?<=maps)/\w+", "", name).split("/")}
    assert words.union(*entries) <= named
