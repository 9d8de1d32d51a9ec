from pathlib import Path

import numpy as np
import pytest

from tests.textures import blobs, pattern
from texstudio import InputError
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.structure.display import Task, take_study_snapshot
from texstudio.document.structure.sample import sample_document
from texstudio.document.structure.syntheses import CHOSEN, Order, square_window
from texstudio.files.archive import read_archive, write_archive
from texstudio.materials.material import Material

VERSION_3 = Path(__file__).parents[1] / "version-3.tstudio"


def test_a_version_3_file_opens_to_what_it_holds():
    project = open_project(VERSION_3)
    state = take_study_snapshot(project.documents["structure"])
    choices = state.choices
    assert project.workspace == "structure" and not state.modified
    assert (choices.subject.region, choices.subject.seed) == ((4, 6, 50, 48), 3)
    assert (choices.half_plane, choices.parents) == (45, ((-4, 0), (0, -1)))
    assert (list(choices.lineup.classes), choices.lineup.kind) == (["across", "down"], "fixed")
    assert state.model.half_plane == 45 and Task.LEARN not in state.missing
    with np.load(VERSION_3) as stored:
        assert np.array_equal(choices.subject.source.pixels, stored["structure/sources/0/pixels"])
        assert np.array_equal(choices.syntheses[2].pixels, stored["structure/syntheses/2"])


def as_much_as(old, new):
    """`new` without the keys that later versions added."""
    if isinstance(old, dict):
        return {key: as_much_as(old[key], new[key]) for key in old}
    return [as_much_as(*pair) for pair in zip(old, new, strict=True)] if isinstance(old, list) else new


def test_a_study_is_saved_as_it_was_opened(tmp_path):
    save_project(tmp_path / "again.tstudio", open_project(VERSION_3))
    (_, old, old_arrays), (_, new, new_arrays) = (
        read_archive(each, "project", 99) for each in (VERSION_3, tmp_path / "again.tstudio")
    )
    assert as_much_as(old["structure"], new["structure"]) == old["structure"]
    own = [name for name in old_arrays if name.startswith("structure/")]
    assert own and all(np.array_equal(new_arrays[name], old_arrays[name], equal_nan=True) for name in own)


def test_the_sample_is_stored_only_once_it_is_changed(painting, tmp_path):
    study = sample_document()
    for parts in ({"paint"}, {"paint", "structure"}):
        save_project(tmp_path / "a.tstudio", Project({"paint": painting, "structure": study}))
        assert set(open_project(tmp_path / "a.tstudio").documents) == parts
        study.toggle((0, -1))


@pytest.mark.parametrize(
    "damage",
    [
        {"parents": [[0, 0]]},
        {"parents": [[0, 30]]},
        {"region": [0, 0, 999, 9]},
        {"half_plane": "up"},
        {"kind": "magic"},
        {"model": {}},
        {"seed": -1},
        {"radius": 5},
        {"margin": "wide"},
        {"sensitivity": 7},
        {"piece": [{}]},
        {"estimator": "linear"},
        {"contexts": [[[0, 999, 1]]] * 3},
        {"contexts": []},
        {"syntheses": [1, 2, 3, 4]},
    ],
)
def test_a_damaged_study_gets_a_sentence(tmp_path, damage):
    _, manifest, arrays = read_archive(VERSION_3, "project", 3)
    manifest["structure"].update(damage)
    write_archive(tmp_path / "bad.tstudio", "project", 3, manifest, arrays)
    with pytest.raises(InputError, match=r"bad\.tstudio"):
        open_project(tmp_path / "bad.tstudio")


def test_undo_brings_back_a_texture_with_its_measurements():
    study = open_project(VERSION_3).documents["structure"]
    before = take_study_snapshot(study)
    study.open(Material(np.zeros((64, 64), np.uint8), name="flat"))
    assert take_study_snapshot(study).model is None and study.choices.parents == ()
    study.history.undo()
    assert take_study_snapshot(study).model is before.model and study.choices is before.choices


def test_parents_in_the_shade_can_be_fitted_but_a_cycle_is_never_synthesized():
    study = sample_document()
    study.choose([(0, 1), (1, -1)])
    assert "shade" in take_study_snapshot(study).warning
    study.fit_half_plane()
    assert take_study_snapshot(study).warning == ""
    study.toggle((-1, 0))
    with pytest.raises(InputError, match="half plane"):
        study.synthesize(Order(CHOSEN))


def test_the_square_window_has_as_many_pixels():
    assert [square_window(count)[0].window for count in (4, 12, 24)] == [2, 3, 4]
    assert set(square_window(5)[1]) > {(0, -1), (-1, -1), (-1, 0), (-1, 1)}
    assert [len(square_window(count)[1]) for count in (1, 5, 24, 30)] == [1, 5, 24, 30]


def test_the_suggested_scale_brings_the_period_within_the_map():
    study = sample_document()
    assert study.choices.subject.suggested_scale == study.choices.subject.source.scale
    study.open(Material(pattern((300, 300), (28, 35))))
    assert study.choices.subject.source.scale == 100
    study.use_suggested_scale()
    assert study.choices.subject.source.scale == 40  # 14 px, with room round it
    study.open(Material(blobs((200, 200))), fits_period=True)
    assert (study.choices.subject.suggested_scale, study.choices.subject.source.scale) == (None, 100)
    study.open(Material(pattern((640, 640), (135, 135))))
    assert take_study_snapshot(study).suggested_scale is None  # until the first measurement
    study.choices.subject.fit(())
    assert take_study_snapshot(study).is_too_large
    study.use_suggested_scale()
    assert study.choices.subject.source.scale == 14 and not take_study_snapshot(study).is_too_large
