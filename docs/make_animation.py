"""Paint in the real window, by mouse and key events, and write the README's animation.

python docs/make_animation.py [OUTPUT.gif]

Each frame waits for the engine, so the film's pace is set here and is no measure of speed.
Without a display, set QT_QPA_PLATFORM=offscreen.
"""

import sys
import time
from pathlib import Path

import numpy as np
from PIL import Image, ImageQt
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from scipy.interpolate import CubicSpline

from texstudio.gui.app import start_application
from texstudio.gui.shell.window import MainWindow

WINDOW = 1160, 660
FRAME_MS = 70
LEFT = Qt.MouseButton.LeftButton

# Places that each stroke goes through, as (column, row) on the sample's canvas.
PATH = [(10, 170), (300, 200), (590, 440), (930, 530), (1334, 340)]
DRIFT = [(1130, 560), (1000, 540), (860, 560)]
# The source's number, the brush's size, softness and opacity, the places, and the number of frames.
STROKES = [(1, 280, 25, 100, PATH, 24), (2, 520, 70, 35, PATH[::-1], 14), (2, 480, 100, 70, DRIFT, 8)]
LIGHTS = [(10, -20), (22, 6)]  # on the ball, from its middle


class Film:
    def __init__(self, window: MainWindow) -> None:
        self.window, self.canvas = window, window.paint.canvas
        self.frames: list[Image.Image] = []
        self.durations: list[int] = []

    def settle(self) -> None:
        while self.window.worker.jobs or self.window.paint.session.display.state.is_draft:
            QTest.qWait(5)
            time.sleep(0.005)  # qWait keeps the GIL from the worker

    def shoot(self, milliseconds: int = FRAME_MS) -> None:
        self.settle()
        frame = ImageQt.fromqpixmap(self.window.grab()).convert("RGB")
        self.frames.append(frame.resize(self.window.size().toTuple(), Image.Resampling.LANCZOS))
        self.durations.append(milliseconds)

    def spots(self, places: list[tuple[int, int]], count: int) -> list[QPoint]:
        """Along a smooth curve, slower at its ends as a hand is."""
        even = np.linspace(0, 1, count)
        eased = (even + (1 - np.cos(np.pi * even)) / 2) / 2
        curve = CubicSpline(np.linspace(0, 1, len(places)), places)(eased)
        return [self.canvas.transform().map(QPointF(*place)).toPoint() for place in curve]

    def glide(self, spots: list[QPoint]) -> None:
        for spot in spots:
            QTest.mouseMove(self.canvas, spot)
            self.shoot()

    def save(self, path: Path) -> None:
        """One palette and no dithering, so that a frame need hold only the pixels that changed."""
        palette = self.frames[-1].quantize(191, kmeans=2)
        frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in self.frames]
        # The finished picture goes first, for viewers that show only one frame.
        durations = [self.durations[-1], *self.durations[:-1]]
        frames[-1].save(path, save_all=True, append_images=frames[:-1], duration=durations, loop=0)


def paint(film: Film) -> None:
    workspace, canvas = film.window.paint, film.canvas
    for index, (source, size, softness, opacity, places, count) in enumerate(STROKES):
        if index:
            film.glide(film.spots([STROKES[index - 1][4][-1], places[0]], 6))
        QTest.mouseClick(workspace.shelf.swatches[source], LEFT)
        workspace.brush_bar.diameter.set_value(size)
        workspace.brush_bar.softness.set_value(softness)
        workspace.brush_bar.opacity.set_value(opacity)
        first, *rest = film.spots(places, count)
        QTest.mouseMove(canvas, first)
        film.shoot(350)
        QTest.mousePress(canvas, LEFT, pos=first)
        film.glide(rest)
        QTest.mouseRelease(canvas, LEFT, pos=rest[-1])
        film.shoot(250)
    QTest.mouseMove(workspace.shelf)
    ball = workspace.views.ball
    for place in LIGHTS:
        QTest.mouseClick(ball, LEFT, pos=ball.rect().center() + QPoint(*place))
        film.shoot(600)
    film.durations[-1] = 1500


def main(path: Path) -> None:
    start_application()
    window = MainWindow()
    window.resize(*WINDOW)
    window.show()
    window.activateWindow()
    while window.worker.jobs:
        QTest.qWait(5)
    film = Film(window)
    try:
        film.settle()
        QTimer.singleShot(200, lambda: QApplication.activeModalWidget().accept())  # the size that it proposes
        QTest.keySequence(film.canvas, "Ctrl+N")
        film.settle()
        paint(film)
    finally:
        window.close_without_asking()
    film.save(path)
    print(f"{path}: {len(film.frames)} frames, {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "images" / "painting.gif")
