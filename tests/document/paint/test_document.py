from dataclasses import replace

import numpy as np
import pytest

from texstudio import Cancelled, InputError, Patch, read_image
from texstudio.document.brush import Brush, Point
from texstudio.document.paint import exports
from texstudio.document.paint.display import Display, take_snapshot
from texstudio.document.paint.sample import render_sample
from texstudio.document.paint.strokes import PaintStroke
from texstudio.files.tables import read_table
from texstudio.materials.material import Material

RED, GREEN, BLUE = range(3)


def paint(painting, source, row=80, opacity=1.0):
    stroke = PaintStroke(painting, source, Brush(70, 0, opacity), wrap=False)
    for column in range(40, 170, 20):
        stroke.extend([Point(row, column)])


def image(painting):
    return painting.mixture.image.copy()


def state(painting):
    return image(painting).tobytes(), painting.mixture.table.tobytes(), painting.recipe


def cancel(progress):
    raise Cancelled


EDITS = {
    "fill": lambda p, report: p.fill(BLUE, Point(80, 100), progress=report),
    "gradient": lambda p, report: p.gradient(BLUE, Point(0, 0), Point(0, 200), progress=report),
    "reroll": lambda p, report: p.reroll(Brush(60), [Point(30, 30)], False, report),
    "resize": lambda p, report: p.resize((90, 130), True, report),
    "settings": lambda p, report: p.change("Settings", report, method=Patch(variety=0.9), tile=True),
    "add": lambda p, report: p.add_sources(
        [Material(np.full((32, 32), 9000, np.uint16), name="grey")], report
    ),
    "remove": lambda p, report: p.remove_source(p.recipe.sources[GREEN], report),
}


def test_a_stroke_grows_its_source_under_the_brush(painting):
    paint(painting, GREEN)
    hue = image(painting).argmax(axis=2)
    assert (hue[60:100, 40:160] == GREEN).all()
    assert (hue[:25] == RED).all()


def test_a_stroke_in_many_dabs_lays_down_its_opacity_once(painting):
    paint(painting, GREEN, opacity=0.4)
    assert painting.mixture.table[:, 80, 100].tolist() == [153, 102, 0]


def test_every_edit_undoes_and_redoes_exactly_and_the_display_follows(painting):
    display, states = Display(take_snapshot(painting)), [state(painting)]

    def shown_state():
        before = display.canvas.result.copy()
        display.apply(take_snapshot(painting))
        assert np.array_equal(display.before(), before)
        if image(painting).dtype == np.uint8:
            assert np.array_equal(display.canvas.result[..., :3], image(painting))
        return state(painting)

    for edit in [lambda p, _: paint(p, GREEN), *EDITS.values(), lambda p, _: paint(p, 1, row=75)]:
        edit(painting, None)
        states.append(shown_state())
        assert states[-1] != states[-2]
    for wanted in states[-2::-1]:
        painting.history.undo()
        assert shown_state() == wanted
    for wanted in states[1:]:
        painting.history.redo()
        assert shown_state() == wanted


@pytest.mark.parametrize("name", EDITS)
def test_a_cancelled_edit_changes_nothing(painting, name):
    before = state(painting)
    with pytest.raises(Cancelled):
        EDITS[name](painting, cancel)
    assert state(painting) == before
    assert not painting.history.modified


def test_adding_replacing_and_removing_unused_sources_keeps_the_picture(painting):
    paint(painting, BLUE)
    before, green = image(painting), painting.recipe.sources[GREEN]
    painting.add_sources([replace(green)])
    painting.replace_source(green, cropped := replace(green, crop=(0, 0, 32, 32)))
    painting.remove_source(cropped)
    assert np.array_equal(image(painting), before)


def test_the_last_source_cannot_be_removed(painting):
    red, green, blue = painting.recipe.sources
    painting.remove_source(red)
    painting.remove_source(green)
    with pytest.raises(InputError, match="blue is the only source"):
        painting.remove_source(blue)
    assert (image(painting).argmax(axis=2) == BLUE).all()


@pytest.mark.parametrize("pixels", [np.zeros((9, 9, 4), np.uint8), np.full((9, 9), np.nan, np.float32)])
def test_an_unusable_source_is_refused_by_name_even_on_a_draft(draft, pixels):
    with pytest.raises(InputError, match=r"^empty "):
        draft.add_sources([Material(pixels, name="empty")])
    assert len(draft.recipe.sources) == 3


def test_work_on_a_draft_is_kept_and_can_be_undone_once_grown(draft):
    paint(draft, GREEN)
    draft.resize((160, 300), stretch=False)
    assert take_snapshot(draft).regions[0].result[80, 150, :3].argmax() == GREEN
    draft.grow()
    assert image(draft)[80, 150].argmax() == GREEN
    draft.history.undo()
    draft.history.undo()
    assert (image(draft).argmax(axis=2) == RED).all()
    draft.history.redo()
    assert image(draft)[80, 100].argmax() == GREEN


def test_changing_maps_on_a_draft_does_not_keep_later_dabs_from_being_undone(draft):
    blank, red = draft.mixture.table.copy(), draft.recipe.sources[RED]
    draft.change_maps({red: red.with_estimated_height()})
    paint(draft, GREEN)
    draft.grow()
    draft.history.undo()
    draft.history.undo()
    assert np.array_equal(draft.mixture.table, blank) and draft.recipe.sources[RED] is red


def test_masks_say_where_each_source_landed(painting, tmp_path):
    paint(painting, GREEN, opacity=0.5)
    exports.export_masks(tmp_path / "m.png", painting.mixture)
    masks = np.dstack([read_image(tmp_path / f"m-{n}.png").pixels for n in ("01-red", "02-green", "03-blue")])
    noise = image(painting) - masks / 255 * 180
    assert noise.min() > -30 and noise.max() < 90  # levelling shifts a tone a little, but not by half of 180
    assert noise.mean(axis=(0, 1)) == pytest.approx(30, abs=2)


def test_an_exported_table_reads_back(painting, tmp_path):
    paint(painting, BLUE, opacity=0.4)
    exports.export_table(tmp_path / "table.png", painting.mixture)
    exports.export_table_masks(tmp_path / "plane.png", painting.mixture)
    planes = painting.mixture.table
    assert np.abs(read_table([tmp_path / "table.png"], 3).astype(int) - planes).max() <= 4
    assert np.array_equal(read_table(sorted(tmp_path.glob("plane*")), 3), planes)


def test_a_sources_name_cannot_lead_a_mask_out_of_its_folder(tmp_path):
    source = Material(np.zeros((8, 8), np.uint8), name="../../a b")
    assert exports.mask_paths(tmp_path / "m.png", [source]) == [tmp_path / "m-01-a-b.png"]


def test_the_sample_shows_grass_cobbles_and_sand():
    red, green, blue = np.moveaxis(render_sample().astype(int), -1, 0)
    grass, cobbles, sand = green > red + 10, red < blue + 22, red > green + 10
    assert min(grass.mean(), cobbles.mean(), sand.mean()) > 0.08
