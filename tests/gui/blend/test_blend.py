import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from texstudio import read_image
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.ratios import Ratios
from texstudio.document.project import Project, save_project
from texstudio.document.recipe import Recipe
from texstudio.files.tables import SOURCE_COLOURS
from texstudio.gui.blend.commands import SweepDialog
from texstudio.gui.compiler import Compiler
from texstudio.gui.widgets.dialogs import SizeDialog
from texstudio.jobs.blend.simulating import Blender
from texstudio.materials.material import Material
from texstudio.universal.settings import PRESETS, Universal

LEFT, KEY = Qt.MouseButton.LeftButton, Qt.Key
SHAPE, START = (96, 128), (0.5, 0.3, 0.2)


@pytest.fixture
def user(start, textures, tmp_path, monkeypatch):
    """In Blend, on red, green and blue noise."""
    monkeypatch.setattr("texstudio.document.paint.sample.SHAPE", (48, 64))
    sources = tuple(Material.from_picture(path.stem, read_image(path)) for path in textures)
    blending = BlendDocument(State(Stock(Recipe(sources, Universal()), SHAPE), Ratios(START)))
    save_project(tmp_path / "start.tstudio", Project({"blend": blending}, "blend"))
    return start([tmp_path / "start.tstudio"])


@pytest.fixture
def blend(user):
    return user.window.workspace


def seen(blend):
    """The share of each hue in the picture on show. Heights share so small a canvas out only roughly."""
    hues = blend.view.frame.picture[..., :3].argmax(-1)
    slack = 0.12 if blend.session.state.is_polished else 0.03
    return pytest.approx(np.bincount(hues.ravel(), minlength=3) / hues.size, abs=slack)


def typed(blend):
    return [row.value() for row in blend.mix.sliders.rows]


def along(slider, fraction):
    return QPoint(round(6 + fraction * (slider.width() - 12)), slider.height() // 2)


def toggle(user, control):
    QTest.keyClick(control, KEY.Key_Space)
    user.wait()


@pytest.mark.parametrize("polished", [True, False])
def test_the_picture_follows_a_drag_which_is_one_step(user, blend, polished):
    assert blend.panel.polish.isChecked()
    if not polished:
        toggle(user, blend.panel.polish)
    slider, before = blend.mix.sliders.rows[0].slider, blend.view.frame
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.5))
    for red in (0.7, 1.0, 0.2):
        QTest.mouseMove(slider, along(slider, red))
        user.wait()
        assert seen(blend) == [red, 0.6 * (1 - red), 0.4 * (1 - red)]
        assert sum(typed(blend)) == pytest.approx(100)
    preview = blend.view.frame.picture
    QTest.mouseRelease(slider, LEFT, pos=along(slider, 0.2))
    user.wait()
    after = blend.view.frame.picture
    assert np.array_equal(after, preview) == polished  # or else smoothed
    user.keys("Ctrl+Z")
    assert np.array_equal(blend.view.frame.picture, before.picture) and typed(blend) == [50, 30, 20]
    assert blend.undo.isEnabled() != polished
    user.keys("Ctrl+Shift+Z")
    assert np.array_equal(blend.view.frame.picture, after)


def test_a_hand_faster_than_the_engine_sees_the_sketch_under_way_and_then_the_newest(
    user, blend, monkeypatch
):
    started, go_on, preview, shown = threading.Event(), threading.Event(), BlendDocument.preview, []
    monkeypatch.setattr(
        BlendDocument, "preview", lambda *args: (started.set(), go_on.wait(30), preview(*args))[2]
    )
    blend.session.previewed.connect(lambda frame: shown.append(frame.outcome.shares[0]))
    slider = blend.mix.sliders.rows[0].slider
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.5))
    for red in (0.6, 0.7, 0.8, 0.9):
        QTest.mouseMove(slider, along(slider, red))
        assert started.wait(30)
    go_on.set()
    user.wait()
    assert shown == pytest.approx([0.6, 0.9], abs=0.04)


def test_leaving_in_mid_drag_keeps_the_drag(user, blend):
    slider = blend.mix.sliders.rows[0].slider
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.5))
    QTest.mouseMove(slider, along(slider, 0.8))
    user.keys("Alt+1")
    user.keys("Alt+3")
    QTest.mouseRelease(user.canvas, LEFT)
    assert blend.session.state.ratios.values[0] == pytest.approx(0.8, abs=0.01)
    toggle(user, blend.mix.advanced)
    assert blend.mix.entropy.text().endswith("bits")


def test_a_lock_holds_against_typing_and_dragging(user, blend):
    user.keys("P")
    red, _, blue = blend.mix.sliders.rows
    QTest.mouseClick(blue.lock, LEFT)
    red.box.selectAll()
    QTest.keyClicks(red.box, "95")
    QTest.keyClick(red.box, KEY.Key_Return)
    user.wait()
    assert typed(blend) == [80, 0, 20] and seen(blend) == [0.8, 0, 0.2]
    assert red.achieved.text() == "got 80.0%"
    QTest.mouseClick(blend.mix.triangle, LEFT, pos=blend.mix.triangle.spot((0, 1, 0)).toPoint())
    user.wait()
    assert typed(blend) == [0, 80, 20]


def test_the_triangle_answers_to_mouse_and_keys(user, blend):
    user.keys("P")
    triangle = blend.mix.triangle
    QTest.mouseClick(triangle, LEFT, pos=triangle.spot((0.1, 0.2, 0.7)).toPoint())
    user.wait()
    assert seen(blend) == [0.1, 0.2, 0.7]
    red = typed(blend)[0]
    for _ in range(4):
        QTest.keyClick(triangle, KEY.Key_Up)
    user.wait()
    assert typed(blend)[0] == pytest.approx(red + 10, abs=0.11)


def test_the_entropy_and_its_plot_are_the_engines(user, blend, textures, tmp_path):
    assert not blend.mix.plot.isVisible() and not blend.session.state.bits
    toggle(user, blend.mix.advanced)
    blender = Blender([read_image(each).pixels for each in textures], SHAPE, Universal(steady=True))
    assert blend.mix.entropy.text() == f"{blender.entropy_bits(START):,.0f} bits"
    user.keys("3")
    plot = blend.mix.plot
    assert plot.points[-1] == pytest.approx((100, blender.entropy_bits((0, 0, 1)) / 1000))
    QTest.mouseClick(plot.viewport(), LEFT, pos=plot.spot(*plot.points[6]))
    user.wait()
    assert typed(blend) == [25, 15, 60]

    for name in "plot.csv", "plot.svg":
        user.will_choose(tmp_path / name)
        user.menu("Export Entropy Plot…")
    rows = np.loadtxt(tmp_path / "plot.csv", delimiter=",", skiprows=1, encoding="utf-8-sig")
    assert rows[:-1, :2] == pytest.approx(plot.points * (1, 1000)) and rows[-1, [0, 2]].tolist() == [60, 1]
    assert "entropy, bits" in (tmp_path / "plot.svg").read_text("utf-8")


def test_the_overlays_show_sources_and_pieces(user, blend):
    assert not blend.view.pieces.isEnabled()
    user.keys("P")
    frame, place = blend.view.frame, (40.5, 60.5)
    plain = np.array(user.colour_on_screen(*place))
    user.keys("F6")
    tint = np.array(SOURCE_COLOURS[frame.outcome.result.origin[40, 60, 0]])
    assert user.colour_on_screen(*place) == pytest.approx(0.4 * plain + 0.6 * tint, abs=3)
    user.keys("F6", "F7")
    assert min(user.colour_on_screen(*np.argwhere(frame.outcome.boundaries)[200] + 0.5)) > 170


def test_presets_and_the_form_follow_each_other(user, blend):
    panel = blend.panel
    assert not panel.preset.isVisible()
    toggle(user, panel.advanced)
    QTest.keyClick(panel.preset.box, KEY.Key_Home)
    user.wait()
    assert blend.session.state.recipe.method == PRESETS["Basic"] and panel.exact.isChecked()
    toggle(user, panel.exact)
    assert blend.session.state.recipe.method.phrase_length == 128 and panel.preset.box.currentIndex() == -1
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert panel.preset.box.currentText() == "Fitted (ours)"


def test_the_piece_size_starts_from_the_automatic_one_and_says_when_it_is_too_large(user, blend):
    panel = blend.panel
    user.keys("P")
    before = blend.view.frame.picture
    toggle(user, panel.automatic)
    assert panel.piece_size.isVisible() and np.array_equal(blend.view.frame.picture, before)
    assert not blend.notice.label.isVisible()
    QTest.keyClick(panel.piece_size.slider, KEY.Key_End)
    user.wait()
    assert "only one possible picture" in blend.notice.label.text() and blend.notice.label.isVisible()
    toggle(user, panel.automatic)
    assert not blend.notice.label.isVisible() and not panel.piece_size.isVisible()


def test_reroll_resize_tile_and_export(user, blend, tmp_path):
    before = blend.view.frame.picture
    user.keys("Ctrl+R")
    assert not np.array_equal(blend.view.frame.picture, before)
    user.in_next_dialog(SizeDialog, lambda dialog: (dialog.columns.setValue(100), dialog.accept()))
    user.menu("Resize Canvas…")
    toggle(user, blend.panel.tile)
    assert blend.view.frame.outcome.result.tile
    user.will_choose(tmp_path / "out.png")
    user.keys("Ctrl+E")
    exported = read_image(tmp_path / "out.png").pixels
    assert exported.shape == (96, 100, 3) and np.array_equal(exported, blend.view.frame.picture[..., :3])


@pytest.mark.parametrize("kind", ["GIF", "Folder of frames"])
def test_a_sweep_goes_through_every_source(user, blend, tmp_path, kind):
    def fill_in(dialog):
        dialog.kind.show_value(kind)
        dialog.frames.set_value(3)
        user.will_choose(tmp_path / "sweep")
        dialog.accept()

    user.in_next_dialog(SweepDialog, fill_in)
    user.menu("Export Sweep…")
    if kind == "GIF":
        with Image.open(tmp_path / "sweep.gif") as film:
            frames = [film.seek(index) or np.array(film.convert("RGB")) for index in range(3)]
    else:
        frames = [read_image(each).pixels for each in sorted((tmp_path / "sweep").iterdir())]
    assert [each.mean((0, 1)).argmax() for each in frames] == [0, 1, 2]


def test_pictures_are_sent_both_ways_and_sources_removed(user, blend):
    picture = blend.view.frame.picture[..., :3]
    user.menu("Send to Paint")
    assert np.array_equal(user.paint.shelf.sources[-1].pixels, picture)
    user.menu("Send to Blend")
    assert typed(blend) == [37.5, 22.5, 15, 25] and not blend.mix.triangle.isVisible()
    for _ in range(3):
        user.menu("Remove")
    assert typed(blend) == [100] and seen(blend) == [1, 0, 0]
    assert not blend.commands.export_sweep.isEnabled()


def test_the_plot_fits_a_small_screen(user, blend):
    toggle(user, blend.mix.advanced)
    assert user.window.size().toTuple() == (1280, 680)
    lowest = blend.mix.plot.viewport()
    assert lowest.visibleRegion().boundingRect() == lowest.rect()


def test_on_a_first_start_the_picture_comes_first_and_paint_grows_once_shown(
    start, textures, qtbot, monkeypatch
):
    compiling, reports = {"layers", "universal"}, []
    monkeypatch.setattr(Compiler, "is_running", lambda _, part: part in compiling)
    user = start(textures)
    user.paint.session.compiling.connect(reports.append)
    user.window.go_to("blend")
    qtbot.waitUntil(lambda: bool(user.window.worker.jobs))
    compiling.remove("layers")
    qtbot.waitUntil(lambda: False in reports)
    compiling.clear()
    user.wait()
    assert user.window.workspace.view.frame is not None
    user.window.go_to("paint")
    user.wait()
    assert not user.state.is_draft
