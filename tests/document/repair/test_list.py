"""Any repair can be changed, whatever came after it."""

from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from tests.document.repair.spots import LEFT, RIGHT, SHAPE, mark, spotted, state
from tests.prints import faded, scene, silk
from tests.textures import blobs
from texstudio.document.areas import Area
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.repair import display, finishing, retouching, reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.editor import Chosen
from texstudio.document.repair.photo import Photo
from texstudio.document.repair.treatment import Treatment, treat
from texstudio.files.images import Picture
from texstudio.restoration.shifts import Shift

VERSION_5 = Path(__file__).with_name("version-5.tstudio")


def solid(box):
    return Area(box, np.ones([span.stop - span.start for span in box], bool))


def obvious(photo):
    """Each repair in turn, over the whole picture."""
    image = photo.original.pixels.reshape(-1, 3).astype(float)
    for each in (each for each in photo.repairs if each.is_shown):
        under = image[each.places]
        over = (under + each.pixels).clip(0, 255) if each.kind in ("stain", "pattern") else each.pixels
        image[each.places] = np.rint(
            under + (over - under) * (each.matte[:, None] / 255 * each.opacity / 100)
        )
    return image.reshape(photo.image.shape)


def test_the_picture_is_always_the_list_laid_over_the_original(tmp_path):
    document, random = spotted(), np.random.default_rng(0)
    for top, left in random.integers(5, 35, (8, 2)).tolist():
        stroke = Area(np.s_[top : top + 25, left : left + 30], random.integers(0, 256, (25, 30), np.uint8))
        retouching.clone(document, stroke, Shift(7, 21), heal=False)
    save_project(tmp_path / "a.tstudio", Project({"repair": document}))
    document = open_project(tmp_path / "a.tstudio").documents["repair"]
    for edit in (
        lambda: reworking.set_shown(document, 2, False),
        lambda: reworking.delete(document, 1),
        lambda: setattr(document, "chosen", Chosen(4)) or reworking.set_opacity(document, 35),
        lambda: reworking.set_shown(document, 2, True),
        document.history.undo,
    ):
        before = document.photo.image.copy()
        edit()
        assert np.abs(document.photo.image - obvious(document.photo)).max() <= 1
        assert (document.photo.image != before).any()


def test_a_repair_goes_back_to_marks_and_a_stretch_of_one_is_rerolled_alone():
    document = spotted()
    holes = mark(document, LEFT, RIGHT)
    document.heal_marks()
    healed = document.photo.image.copy()
    assert document.reroll_within(solid(np.s_[0:25, 0:96]), seed=5)
    rows = np.flatnonzero((document.photo.image != healed).any(axis=(1, 2)))
    assert rows[0] >= 20 and rows[-1] < 25
    reworking.turn_into_marks(document, 1)
    photo = document.photo
    assert np.array_equal(photo.marks > 0, holes) and np.array_equal(photo.image, photo.original.pixels)


def test_a_repair_under_a_filter_can_still_be_hidden():
    plain = blobs((200, 220), 0, 60, 120)
    scan = np.uint8(np.rint(plain + silk(plain.shape)))
    scan[LEFT] = 250
    document = RepairDocument(Photo.of("silk", Picture(scan)))
    document.heal(solid(LEFT))
    healed = document.photo.image.copy()
    assert retouching.remove_pattern(document) and np.array_equal(document.photo.image, ts.descreen(healed))
    reworking.set_shown(document, 1, False)
    assert document.photo.image[LEFT].min() > 225


def test_the_speck_brush_takes_specks_and_leaves_an_edge_and_a_hair():
    random = np.random.default_rng(0)
    clean = np.uint8(np.where(np.indices(SHAPE)[1] < 48, 80, 150) + random.normal(0, 2, SHAPE))
    clean[60, 5:90] = 220
    scan, places = (
        clean.copy(),
        (random.integers(3, 52, 90), random.choice([*range(3, 43), *range(53, 92)], 90)),
    )
    scan[places] = random.choice([10, 240], 90)
    document = RepairDocument(Photo.of("specks", Picture(scan)))
    assert retouching.remove_specks(document, solid(np.s_[0:72, 0:96]), 3)
    assert np.abs(document.photo.image.astype(int) - clean).max() < 16
    assert document.photo.covered().mean() < 0.2


def test_a_large_change_shows_as_a_draft_of_what_is_in_view_until_it_is_redrawn():
    document = RepairDocument(Photo.of("large", Picture(np.tile(blobs((100, 100)), (11, 11)))))
    view = np.s_[100:300, 200:500]
    display.take_repair_snapshot(document, view)
    finishing.set_tone(document, "Brightness", brightness=100)
    expected = np.rint(255 * np.sqrt(document.photo.image / 255))
    drafted = display.take_repair_snapshot(document, view)
    assert drafted.is_drafted and not drafted.pieces["after"] and drafted.drafts[-1][0] == view
    assert np.abs(drafted.drafts[-1][1][..., 0] - expected[view]).max() <= 1
    display.redraw(document, lambda _: None)
    redrawn = display.take_repair_snapshot(document, view)
    assert not redrawn.is_drafted and np.abs(redrawn.pieces["after"][0][1][..., 0] - expected).max() <= 1


def test_a_version_5_file_opens_whole(tmp_path):
    document = open_project(VERSION_5).documents["repair"]
    photo = document.photo
    listed = [(each.kind, each.opacity, each.is_shown) for each in photo.repairs]
    assert listed == [("heal", 100, True), ("clone", 60, True), ("stain", 100, True), ("replace", 100, False)]
    assert np.abs(photo.image - obvious(photo)).max() <= 1 and photo.image[LEFT].max() < 128
    assert (photo.tone.unfade, photo.tone.colour, photo.tone.curve[1]) == (50, "sepia", (0.5, 0.6))
    assert photo.tone.fading and photo.tone.grey and photo.crop == ((4, 6), (4, 90), (70, 90), (70, 6))
    save_project(tmp_path / "a.tstudio", Project({"repair": document}))
    assert state(open_project(tmp_path / "a.tstudio").documents["repair"]) == state(document)
    reworking.delete(document, 1)
    assert (document.photo.image[LEFT] == 255).all()


def test_a_sound_print_in_a_folder_does_not_stop_the_next_from_being_unfaded():
    treatment = Treatment(unfade=True)
    for pixels, amount in (scene(), 0), (faded(scene()), 100):
        treat(document := RepairDocument(Photo.of("print", Picture(pixels))), treatment)
        treatment = Treatment.of(document.photo, None, treatment)
        assert document.photo.tone.unfade == amount
    finishing.reset_tone(document)
    assert not Treatment.of(document.photo, None, treatment).unfade


def test_the_margins_of_an_extended_photo_cannot_be_taken_out():
    (document := spotted()).extend((4, 0, 0, 0))
    with pytest.raises(ts.InputError, match="Crop them away"):
        reworking.delete(document, 1)
