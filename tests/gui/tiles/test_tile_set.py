import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import texstudio as ts
from texstudio.gui.sources.export import ExportDialog
from texstudio.gui.tiles.dialog import TileSetDialog


def click(widget):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=QPoint(8, widget.height() // 2))


@pytest.fixture
def in_dialog(user):
    """Runs some steps in the dialog, once its first set of small tiles is grown."""

    def run(steps):
        def act(dialog):
            def wait():
                user.qtbot.waitUntil(lambda: not dialog.worker.jobs, timeout=120_000)

            dialog.side.box.setFocus()
            QTest.keyClicks(dialog.side.box, "32")
            wait()
            steps(dialog, wait)
            dialog.reject()

        user.in_next_dialog(TileSetDialog, act)
        user.menu("Export Tile Set…")

    return run


def hues_shown(dialog):
    image = dialog.canvas.grab().toImage()
    pixels = np.array(
        [image.pixelColor(x, y).getRgb()[:3] for x in range(0, 800, 9) for y in range(0, 500, 9)]
    )
    return set(pixels[np.ptp(pixels, axis=1) > 100].argmax(1).tolist())


def test_the_ticked_sources_are_previewed_and_exported(user, in_dialog, tmp_path):
    def steps(dialog, wait):
        assert hues_shown(dialog) == {0, 1}
        red, _, blue = dialog.terrains.values()
        click(blue)
        click(red)
        assert not dialog.export.isEnabled()
        wait()
        assert hues_shown(dialog) == {1, 2}
        before = dialog.canvas.grab().toImage()
        click(dialog.shuffle)
        wait()
        assert dialog.canvas.grab().toImage() != before
        user.will_choose(tmp_path / "ground.tres")
        click(dialog.export)
        wait()
        assert np.array_equal(ts.read_image(tmp_path / "ground.png").pixels, dialog.tiles.atlas.colour)

    in_dialog(steps)
    assert 'terrain_1/name = "blue"' in (tmp_path / "ground.tres").read_text()


def test_the_variants_of_one_source_are_exported_as_images(user, in_dialog, tmp_path):
    def steps(dialog, wait):
        red, green, _ = dialog.terrains.values()
        click(red)
        wait()
        assert not green.isEnabled()
        user.will_choose(tmp_path / "lawn.png")
        click(dialog.images)
        wait()

    in_dialog(steps)
    first, *others = (ts.read_image(tmp_path / f"lawn-{number}.png").pixels for number in range(1, 7))
    assert all(np.array_equal(each[0], first[0]) and not np.array_equal(each, first) for each in others)


def test_the_export_dialog_packs_channels(user, tmp_path):
    def pack(dialog):
        click(dialog.advanced)
        for picker, words in zip(dialog.packing.files[0][1], ("White", "Height"), strict=False):
            QTest.keyClicks(picker, words)
        user.will_choose(tmp_path / "out.png")
        dialog.accept()

    user.in_next_dialog(ExportDialog, pack)
    user.menu("Export Image…")
    packed = ts.read_image(tmp_path / "out-packed.png").pixels
    assert (packed[..., ::2] == (65535, 0)).all()
    assert np.array_equal(ts.read_material(tmp_path / "out.png").maps["height"], packed[..., 1])
