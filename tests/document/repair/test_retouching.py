import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.document.repair.spots import LEFT, RIGHT, SHAPE, mark, spotted, state
from tests.textures import blobs, disc
from texstudio.document.areas import Area, part_at
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.repair import guides, marking, retouching, reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.folder import photos_beside
from texstudio.document.repair.photo import Photo
from texstudio.files.images import Picture
from texstudio.materials.material import Material
from texstudio.restoration.shifts import Shift

SOFT = np.tile(np.linspace(0, 255, 10).astype(np.uint8), (10, 1))
SKY = Material(np.dstack([blobs(seed=seed, low=150) for seed in range(3)]), name="sky")


def healed():
    document = spotted()
    mark(document, LEFT, RIGHT)
    document.heal_marks()
    return document, document.photo.image.copy()


def test_a_stroke_clones_as_the_library_does_and_skips_what_has_no_source():
    document, stroke = spotted(), Area(LEFT, SOFT)
    retouching.clone(document, stroke, Shift(30, 5), heal=True)
    expected = ts.clone(document.photo.original.pixels, stroke.spread(SHAPE) / 255, (30, 5)).image
    assert np.array_equal(document.photo.image, expected)
    retouching.clone(document, Area(RIGHT, SOFT | 255), Shift(27, 0), heal=False)
    assert document.photo.image[40:45, 60:70].max() < 90 and (document.photo.image[45:50, 60:70] == 255).all()
    with pytest.raises(ts.InputError, match="outside the photo"):
        retouching.clone(document, stroke, Shift(-40, 0), heal=True)


def test_opacity_loses_nothing_and_a_drag_of_its_slider_is_one_step():
    document, full = healed()
    reworking.choose(document, (25, 25))
    for percent in (0, 3, 60):
        reworking.set_opacity(document, percent)
    assert np.abs(document.photo.image[LEFT] - (0.6 * full[LEFT] + 0.4 * 255)).max() < 0.51
    assert np.array_equal(document.photo.image[RIGHT], full[RIGHT])
    document.reroll((25, 25), seed=1)
    assert document.photo.image[LEFT].min() > 0.4 * 255 and reworking.chosen_part(document).opacity == 60
    document.history.undo()
    document.history.undo()
    assert np.array_equal(document.photo.image, full) and document.history.undo_name == "Heal"
    document.history.redo()
    mark(document, np.s_[:2, :2])
    reworking.set_opacity(document, 100)
    assert np.array_equal(document.photo.image, full)


def test_a_faded_repair_shows_the_earlier_one_that_it_covered():
    document, full = healed()
    retouching.clone(document, Area(LEFT, SOFT), Shift(30, 0), heal=False)
    reworking.set_opacity(document, 0)
    assert np.array_equal(document.photo.image, full)


def test_the_restore_brush_brings_back_what_it_covers_even_after_extending():
    document, full = healed()
    document.extend((4, 0, 0, 6))
    assert reworking.restore_part(document, Area(np.s_[24:34, 26:36], SOFT))
    share = SOFT[..., None] / 255
    assert np.abs(document.photo.image[24:34, 26:36] - (full[LEFT] * (1 - share) + 255 * share)).max() < 0.51
    assert not document.photo.covered()[24:34, 35].any()
    assert not reworking.restore_part(document, Area(np.s_[0:10, 0:10], SOFT))


def test_a_soft_replacement_is_what_the_library_makes_however_often_it_is_grown():
    document = spotted()
    original = document.photo.original.pixels
    mark(document, np.s_[:, 48:])
    for pixels in (20, 6):
        marking.feather(document, pixels)
    matte = document.photo.marks / 255
    assert np.abs(matte - ndimage.gaussian_filter((np.indices(SHAPE)[1] >= 48) * 1.0, 3)).max() < 0.01
    document.replace_marks(SKY)
    assert np.array_equal(document.photo.image, ts.replace(original, matte, [SKY]).image)
    document.refinish("Defringe", defringe=True)
    for blur in (8, 3):
        document.refinish("Blur", blur=blur)
    expected = ts.replace(original, matte, [SKY], blur=3, defringe=True).image
    assert np.array_equal(document.photo.image, expected)
    document.history.undo()
    assert document.history.undo_name == "Defringe"


def test_a_softly_restored_part_of_a_replacement_stays_restored():
    document = spotted()
    mark(document, np.s_[:, 48:])
    document.replace_marks(Material(np.zeros((32, 32, 3), np.uint8), name="night"))
    reworking.restore_part(document, Area(RIGHT, SOFT))
    document.reroll((5, 60), seed=2)
    assert np.abs(document.photo.image[RIGHT][..., 0] - SOFT.astype(int)).max() <= 1


def test_the_wand_takes_in_the_fringe_by_its_share():
    cover = ndimage.gaussian_filter(disc(SHAPE, (36, 48), 20) * 1.0, 0.7)
    document = RepairDocument(Photo.of("blot", Picture(np.uint8(np.rint(170 - 150 * cover)))))
    marking.wand(document, Point(36, 48), 0.05)
    assert np.abs(document.photo.marks / 255 - cover).max() < 0.12 and document.photo.has_fringe
    document.heal_marks()
    assert document.photo.image.min() >= 170 - 15 and not document.photo.has_fringe


def test_a_guide_line_heals_again_only_the_holes_that_it_crosses(monkeypatch):
    (document, _), fill, given = healed(), ts.fill, []
    monkeypatch.setattr(
        "texstudio.document.repair.document.fill",
        lambda *args, **keys: given.append((args, keys)) or fill(*args, **keys),
    )
    retouching.clone(document, Area(np.s_[20:30, 35:45], SOFT), Shift(30, 0), heal=False)
    before, lines = state(document), (((25.0, -5.0), (25.0, 50.0)),)
    document.set_guides("Guide Line", lines)
    (((_, hole), keywords),) = given
    assert keywords["lines"] == lines and hole[LEFT].all() and hole.sum() == 100
    document.history.undo()
    assert state(document) == before


def test_guide_lines_bend_and_are_removed():
    lines = guides.with_segment((), (0, 0), (0, 50), 3)
    lines = guides.with_segment(lines, (1, 1), (30, 0), 3)
    lines = guides.with_segment(lines, (60, 0), (60, 50), 3)
    assert lines == (((0, 50), (0, 0), (30, 0)), ((60, 0), (60, 50)))
    assert guides.without_nearest(lines, (40, 25), 3) == lines
    assert guides.without_nearest(lines, (2, 25), 3) == lines[1:]


def test_soft_marks_that_meet_leave_no_line():
    document = spotted()
    for part in (SOFT, 255 - SOFT, SOFT):
        document.mark(Step("Mark"), Area(LEFT, part))
    assert (document.photo.marks[LEFT] == 255).all()


def test_a_folder_is_gone_through_by_number_and_without_its_exports(tmp_path):
    names = ["a 9.TIF", "A 10.jpg", "b-mask.png"]
    for name in [*names, "a 9-repaired.tif", "a 9-mask.png", "a 9.tstudio", "._a 9.TIF", "notes.txt"]:
        (tmp_path / name).touch()
    assert [each.name for each in photos_beside(tmp_path / names[0])] == names


def test_a_part_is_followed_however_far_it_winds():
    mask = np.zeros((700, 40), bool)
    mask[:, 5] = mask[-1, 5:20] = mask[:, 20] = mask[:, 30] = True
    assert np.array_equal(part_at(mask, (3, 5)).spread(mask.shape), mask & (np.arange(40) < 30))
