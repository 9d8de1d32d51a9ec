from dataclasses import replace

import numpy as np
import pytest

from texstudio import Mrf, Patch, Resample, mix
from texstudio.core.boxes import whole
from texstudio.core.errors import Cancelled
from texstudio.core.run import Progress
from texstudio.document import comparison, slow_runs, table
from texstudio.document.areas import area_of
from texstudio.document.brush import Brush, Point
from texstudio.document.paint.comparison import mixing_comparison
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.framing import is_reduced, reduced
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.sample import sample_mixture
from texstudio.document.paint.strokes import PaintStroke
from texstudio.document.previews import confined, heat_map, preview_of
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.repair.comparison import repair_comparison
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.document.slow_runs import TooSlow
from texstudio.files.images import Picture

SLOW = [Mrf(order=5), Resample(window=3, bandwidth=0.1)]


@pytest.fixture
def small(draft):
    painting = PaintDocument(Mixture(draft.recipe, table.blank(3, (40, 56))))
    painting.grow()
    return painting


@pytest.fixture
def nothing_is_quick(monkeypatch):
    monkeypatch.setattr(slow_runs, "QUICK_SECONDS", 0)


def picture(painting):
    return painting.mixture.image.copy()


def dab(painting):
    PaintStroke(painting, 1, Brush(24, 0), False).extend([Point(20, 28)])


def marked_photo(draft, method):
    document = RepairDocument(Photo.of("red", Picture(draft.recipe.sources[0].pixels)), method)
    document.set_mask("Mark", np.pad(np.ones((12, 12), bool), 26))
    return document


@pytest.mark.parametrize("method", SLOW)
def test_a_slow_method_leaves_a_sketch_until_it_is_run(small, method):
    before = picture(small)
    small.change("Settings", method=method)
    assert small.mixture.is_sketch and np.array_equal(picture(small), before)

    small.run()
    expected = mix(small.recipe.source_pixels, np.moveaxis(small.mixture.table, 0, -1), method=method).image
    assert not small.mixture.is_sketch and np.array_equal(picture(small), expected)

    dab(small)
    assert small.mixture.is_sketch and picture(small)[20, 28].argmax() == 1
    small.history.undo()
    assert not small.mixture.is_sketch and np.array_equal(picture(small), expected)


def test_catching_up_is_part_of_the_stroke(small):
    small.change("Settings", method=SLOW[0])
    small.catch_up()
    before = picture(small)
    dab(small)
    small.catch_up()
    after = picture(small)
    assert not small.mixture.is_sketch
    small.history.undo()
    assert np.array_equal(picture(small), before)
    small.history.redo()
    assert np.array_equal(picture(small), after) and not small.mixture.is_sketch


def test_the_reroll_brush_uses_the_method_and_stays_local(small):
    small.change("Settings", method=SLOW[0])
    small.run()
    before = picture(small)
    small.reroll(Brush(8), [Point(8, 8)], False)
    differs = (picture(small) != before).any(axis=2)
    assert differs[4:12, 4:12].any() and not differs[:, 40:].any() and not small.mixture.is_sketch


@pytest.mark.parametrize("method", SLOW)
def test_a_cancelled_run_changes_nothing(small, method):
    def cancel(step):
        if step.fraction > 0.5:
            raise Cancelled

    small.change("Settings", method=method)
    before = small.mixture
    with pytest.raises(Cancelled):
        small.run(cancel)
    assert small.mixture is before and before.is_sketch and small.history.undo_name == "Settings"


@pytest.mark.parametrize("run", [False, True])
@pytest.mark.parametrize(
    "method", [Mrf(order=2, sampler="ashikhmin"), Resample(context={(0, -1): 2, (-1, 0): 0.5})]
)
def test_a_project_keeps_the_method_and_whether_it_has_run(small, draft, tmp_path, method, run):
    small.change("Settings", method=method)
    if run:
        small.run()
    save_project(tmp_path / "a.tstudio", Project({"paint": small, "repair": marked_photo(draft, method)}))
    opened = open_project(tmp_path / "a.tstudio")
    assert opened.documents["paint"].recipe.method == opened.documents["repair"].method == method
    assert opened.documents["paint"].mixture.is_sketch != run
    assert np.array_equal(picture(opened.documents["paint"]), picture(small))


def test_the_sample_reduces_to_the_papers_scale():
    full = sample_mixture()
    small = reduced(full, 64)
    assert is_reduced(small, 64) and not is_reduced(full, 64)
    assert np.prod(small.shape) == pytest.approx(128**2, rel=0.02)
    assert [each.pixels.shape[:2] for each in small.recipe.sources] == [(64, 64)] * 3
    assert small.table.mean(axis=(1, 2)) == pytest.approx(full.table.mean(axis=(1, 2)), abs=2)


def test_slow_repairs_wait_to_be_allowed(draft, nothing_is_quick):
    document = marked_photo(draft, SLOW[0])
    source = draft.recipe.sources[1]
    for edit in (
        document.heal_marks,
        document.make_tileable,
        lambda: document.extend((0, 8, 0, 0)),
        lambda: document.replace_marks(source),
    ):
        with pytest.raises(TooSlow, match="Mrf would take"):
            edit()
    assert document.history.undo_name == "Mark"
    document.allows_slow_work = True
    document.replace_marks(source)
    assert document.photo.image[32, 32].argmax() == 1

    document.allows_slow_work = False
    note = document.repaint("Fill", Point(32, 32), draft.recipe.sources[2], lambda t, i, _: t[::-1].copy())
    assert "sketched" in note and document.photo.image[32, 32].argmax() == 2


def test_a_comparison_is_reduced_only_as_far_as_it_must_be(small, draft):
    methods = [Patch(), *SLOW]
    assert mixing_comparison(small.mixture, methods).input.shape[:2] == (40, 56)
    compared = mixing_comparison(sample_mixture(), [Patch(), Mrf(sampler="gibbs")])
    assert (
        "Reduced" in compared.description
        and compared.seconds(Mrf(sampler="gibbs")) <= comparison.BUDGET_SECONDS
    )


@pytest.mark.parametrize("replaces", [False, True])
def test_a_repair_comparison_changes_only_the_hole(draft, replaces):
    document = marked_photo(draft, Patch())
    if replaces:
        document.replace_marks(draft.recipe.sources[1])
    compared = repair_comparison(document.photo, SLOW)
    made = compared.run(SLOW[0]).picture
    changed = (made != compared.input).any(axis=2)
    assert changed.sum() == 144 and (made[changed][:, :3].argmax(axis=1) == replaces).all()


def test_a_reduced_preview_lands_on_its_area():
    steps, mask = [], np.zeros((40, 60), bool)
    mask[10:20, 30:40] = np.tri(10, dtype=bool)
    half = np.zeros((20, 30), np.uint8)
    half[5:10, 15:20] = 200
    confined(steps.append, area_of(mask), whole(mask.shape))(replace(Progress(0, ""), preview=half))
    preview = preview_of(steps[0], None)
    assert preview.box == (slice(10, 20), slice(30, 40)) and (preview.picture[..., 0] == 200).all()
    assert np.array_equal(preview.picture[..., 3] > 0, mask[preview.box])


def test_heat_is_told_by_lightness_alone_and_cold_is_clear():
    colours = heat_map(np.linspace(0, 1, 12))
    assert (np.diff(colours[:, :3] @ [0.2126, 0.7152, 0.0722]) > 0).all() and colours[0, 3] == 0
