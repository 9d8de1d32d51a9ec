from pathlib import Path

import numpy as np
import pytest

from texstudio import InputError, polish, read_image, simulate
from texstudio.core.errors import Cancelled
from texstudio.document.blend.display import take_blend_snapshot
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.exports import export_image
from texstudio.document.blend.outcome import boundaries_of
from texstudio.document.blend.ratios import Ratios, percentages
from texstudio.document.blend.sample import sample_document
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.recipe import Recipe
from texstudio.document.workspaces import WORKSPACES
from texstudio.files.archive import read_archive, write_archive
from texstudio.universal.settings import Universal

VERSION_3 = Path(__file__).parents[1] / "version-3.tstudio"
START = Ratios((0.5, 0.3, 0.2))


@pytest.fixture
def blending(draft):
    recipe = Recipe(draft.recipe.sources, Universal(phrase_length=32))
    return BlendDocument(State(Stock(recipe, (64, 80)), START))


def test_the_others_give_way_in_proportion_unless_locked():
    assert START.moved(0, 0.75).values == pytest.approx((0.75, 0.15, 0.1))
    assert START.toggled(2).moved(0, 0.95).values == pytest.approx((0.8, 0, 0.2))
    assert START.moved(0, 1).moved(0, 0.5).values == pytest.approx((0.5, 0.25, 0.25))
    assert START.toggled(0).evened().values == pytest.approx((0.5, 0.25, 0.25))
    assert START.toggled(1).toggled(2).moved(0, 0.1).values == START.values


def test_locks_outlast_changes_to_the_shelf():
    locked = START.toggled(2)
    assert locked.with_more(2).values == pytest.approx((0.25, 0.15, 0.2, 0.2, 0.2))
    assert locked.without(0).values == pytest.approx((0.8, 0.2)) and locked.without(0).locked == {1}
    assert locked.toggled(1).without(0).values == pytest.approx((0.6, 0.4))


def test_percentages_always_add_up():
    for shares in np.random.default_rng(0).dirichlet(np.ones(7), 50):
        shown = percentages(shares)
        assert sum(shown) == pytest.approx(100) and np.abs(shown - 100 * shares).max() < 0.1


def test_boundaries_lie_below_and_right_of_each_change():
    assert boundaries_of(np.array([[0, 0, 1], [0, 2, 1]])).tolist() == [[0, 0, 1], [0, 1, 1]]


def test_a_cancelled_change_leaves_no_trace(blending):
    def cancel(_):
        raise Cancelled

    before = blending.state
    with pytest.raises(Cancelled):
        blending.resize((50, 50), cancel)
    assert blending.state is before and not blending.history.modified


@pytest.mark.parametrize("polished", [False, True])
def test_a_blend_reopens_and_exports_without_the_engine(blending, tmp_path, monkeypatch, polished):
    blending.change("Settings", method=Universal(phrase_length=None, scan="peano"), seed=9, tile=True)
    blending.set_ratios(START.moved(1, 0.6).toggled(1))
    blending.measure(blending.state.ratios)
    blending.set_polished(polished)
    save_project(tmp_path / "a.tstudio", Project({"blend": blending}))

    monkeypatch.delattr("texstudio.jobs.blend.simulating.Blender")
    opened = open_project(tmp_path / "a.tstudio").documents["blend"]
    old, new = take_blend_snapshot(blending), take_blend_snapshot(opened)
    assert (new.ratios, new.bits, new.is_polished) == (old.ratios, old.bits, polished)
    assert (new.recipe.method, new.recipe.seed, new.recipe.tile) == (old.recipe.method, 9, True)
    assert np.array_equal(new.frame.sources, old.frame.sources)
    assert np.array_equal(new.frame.boundaries, old.frame.boundaries)
    export_image(tmp_path / "a.png", opened)
    assert np.array_equal(read_image(tmp_path / "a.png").pixels, blending.finish().result.image)


def test_the_picture_is_the_librarys_polished_simulation(blending):
    blending.change("Settings", method=Universal(), seed=3, tile=True)
    materials, scheme = blending.recipe.materials, Universal(steady=True)
    for ratios in START, START.moved(0, 0.1):
        blending.set_ratios(ratios)
        rough = simulate(materials, ratios.values, shape=(64, 80), scheme=scheme, tile=True, seed=3)
        assert np.array_equal(blending.finish().result.image, polish(rough, materials, seed=3).image)
    blending.set_polished(False)
    assert np.array_equal(blending.finish().result.image, rough.image)


def test_a_small_step_changes_little_of_the_polished_picture(blending):
    blending.resize((200, 240))
    one, other = (blending.preview(START.moved(0, share)).result.origin for share in (0.5, 0.525))
    assert 0.015 < (one != other).any(2).mean() < 0.06


def test_the_sample_is_stored_only_once_it_is_changed(painting, tmp_path, monkeypatch):
    monkeypatch.setattr("texstudio.document.blend.sample.SHAPE", (32, 32))
    sample = sample_document()
    for parts in ({"paint"}, {"paint", "blend"}):
        save_project(tmp_path / "a.tstudio", Project({"paint": painting, "blend": sample}))
        assert set(open_project(tmp_path / "a.tstudio").documents) == parts
        sample.set_ratios(sample.state.ratios.evened())


def test_a_version_3_file_holds_all_four_workspaces():
    documents = open_project(VERSION_3).documents
    assert set(documents) == set(WORKSPACES)
    blending = documents["blend"]
    assert (blending.state.ratios, blending.recipe.seed) == (Ratios((0.25, 0.75), frozenset({1})), 4)
    assert not blending.state.is_polished and not blending.recipe.tile
    with np.load(VERSION_3) as stored:
        assert np.array_equal(blending.finish().result.image, stored["blend/image"])


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry, arrays: entry.update(ratios=[0.5, 0.7]),
        lambda entry, arrays: entry.update(ratios=[0.5, 0.25, 0.25]),
        lambda entry, arrays: entry.update(locked=[2]),
        lambda entry, arrays: entry["settings"].update(scan="spiral"),
        lambda entry, arrays: arrays["blend/placements/source"].fill(7),
        lambda entry, arrays: arrays.update({"blend/boundaries": np.zeros((2, 2), bool)}),
    ],
)
def test_a_damaged_blend_gets_a_sentence(tmp_path, damage):
    _, manifest, arrays = read_archive(VERSION_3, "project", 3)
    damage(manifest["blend"], arrays)
    write_archive(tmp_path / "bad.tstudio", "project", 3, manifest, arrays)
    with pytest.raises(InputError, match=r"bad\.tstudio"):
        open_project(tmp_path / "bad.tstudio")
