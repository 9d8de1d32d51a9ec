import numpy as np
import pytest
from PySide6.QtCore import QPointF, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QListView, QMessageBox

from texstudio import write_image
from texstudio.gui.shell.theme import apply_theme
from texstudio.gui.shell.window import MainWindow
from texstudio.gui.sources.export import ExportDialog

NO_KEY = Qt.KeyboardModifier.NoModifier


class User:
    """Works a window by mouse and keyboard. Places are (row, column) in the picture."""

    def __init__(self, qtbot, files, **places):
        self.qtbot = qtbot
        self.window = MainWindow(files, **places)
        self.paint = self.window.paint
        self.window.resize(1280, 680)
        self.window.show()
        self.wait()

    @property
    def canvas(self):
        return self.window.workspace.canvas

    @property
    def state(self):
        return self.paint.session.display.state

    @property
    def picture(self):
        return self.paint.session.display.canvas.result[..., :3].copy()

    @property
    def names(self):
        return [swatch.text() for swatch in self.paint.shelf.swatches]

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.window.worker.jobs, timeout=120_000)

    def spot(self, row, column):
        return self.canvas.transform().map(QPointF(column, row)).toPoint()

    def colour_on_screen(self, row, column):
        return self.canvas.grab().toImage().pixelColor(self.spot(row, column)).getRgb()[:3]

    def hue(self, row, column):
        return ("red", "green", "blue")[np.argmax(self.colour_on_screen(row, column))]

    def keys(self, *sequences):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        for each in sequences:
            QTest.keySequence(self.canvas, each)
        self.wait()

    def drag(self, *places, button=Qt.MouseButton.LeftButton, held=NO_KEY, release=True):
        spots = [self.spot(*place) for place in places]
        QTest.mousePress(self.canvas, button, held, spots[0])
        for each in spots[1:]:
            QTest.mouseMove(self.canvas, each)
        if release:
            QTest.mouseRelease(self.canvas, button, held, spots[-1])
        self.wait()

    def menu(self, text):
        (chosen,) = [
            each for each in self.window.workspace.actions() + self.window.actions() if each.text() == text
        ]
        chosen.trigger()
        self.wait()

    def in_next_dialog(self, kind, act):
        def try_it():
            if isinstance(dialog := QApplication.activeModalWidget(), kind):
                timer.stop()
                try:
                    act(dialog)
                except BaseException:
                    dialog.reject()
                    raise

        timer = QTimer(self.window, interval=10, timeout=try_it)
        timer.start()
        return timer

    def will_choose(self, path):
        """Export's options, which come before the file is asked for, are left as they are."""

        def choose(dialog):
            options.stop()
            dialog.findChild(QListView, "listView").clearSelection()  # as typing would
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        options = self.in_next_dialog(ExportDialog, ExportDialog.accept)
        self.in_next_dialog(QFileDialog, choose)

    def will_answer(self, answer):
        self.in_next_dialog(QMessageBox, lambda box: box.button(answer).click())

    def read_message(self):
        box = QApplication.activeModalWidget()
        assert box.textFormat() == Qt.TextFormat.PlainText
        text = box.text()
        box.accept()
        return text


@pytest.fixture(scope="session")
def qapp(qapp):
    apply_theme(qapp)
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return qapp


@pytest.fixture(autouse=True)
def fresh_preferences(tmp_path_factory):
    """Or Qt's file dialog would keep its history in the real home folder."""
    settings = str(tmp_path_factory.mktemp("settings"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)


@pytest.fixture
def textures(tmp_path):
    """Files of red, green and blue noise: a pixel's hue tells its source."""
    paths = [tmp_path / f"{name}.png" for name in ("red", "green", "blue")]
    noise = np.random.default_rng(0).integers(0, 60, (3, 64, 64, 3), np.uint8)
    for path, pixels in zip(paths, noise + 180 * np.eye(3, dtype=np.uint8)[:, None, None], strict=True):
        write_image(path, pixels)
    return paths


@pytest.fixture
def start(qtbot, monkeypatch):
    monkeypatch.setattr("texstudio.gui.compiler.is_warm", lambda _: True)  # compile here, if need be
    monkeypatch.setattr("texstudio.document.paint.sample.SHAPE", (240, 400))
    monkeypatch.setattr("texstudio.document.blend.sample.SHAPE", (96, 128))
    # The real samples take seconds to grow or learn, and any project opens those of the parts it lacks.
    for part in ("paint", "blend"):
        monkeypatch.setattr(f"texstudio.document.{part}.sample._SHELF", {"gravel": 20, "sand": 20, "ice": 20})
    monkeypatch.setattr("texstudio.document.structure.sample._SCALE", 18)
    users = []
    yield lambda files, **places: users.append(User(qtbot, files, **places)) or users[-1]
    for each in users:
        each.window.close_without_asking()
        each.window.deleteLater()


@pytest.fixture
def user(start, textures):
    """At a red canvas of 400 × 240, with the brush in hand and green chosen."""
    return start(textures)
