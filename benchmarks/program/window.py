"""How soon the window shows, and how long its event loop stalls while someone paints or repairs a photo.

    python -m benchmarks.program.window [--runs 3] [--canvas 4096] [--photo 6000]

Needs a display; without one, run it under `xvfb-run -a -s "-screen 0 1920x1080x24"`.
Each run is a fresh process, timed from just before it is started.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
import time
from collections import deque
from itertools import pairwise, product

# Name, unit, and the target if there is one.
FIGURES = [
    ("window shown", "s", 2),
    ("sample grown", "s", None),
    ("longest stall while painting", "ms", 50),
    ("longest wait for the picture after a stroke", "ms", None),
    ("Lit, 2048²: longest stall while painting", "ms", 50),
    ("Lit, 2048²: the picture behind a slow pen, median", "ms", 33),
    ("Lit, 2048²: behind a fast pen", "ms", 33),
    ("Lit, 2048², following the stroke: behind a slow pen", "ms", 33),
    ("Lit, 2048², following the stroke: behind a fast pen", "ms", 33),
    ("Lit, 2048²: longest wait after a stroke", "ms", None),
    ("Lit, 2048²: longest stall while the light is dragged", "ms", 50),
    ("Repair: longest stall while the photo opens", "ms", None),
    ("Repair: longest stall while zooming", "ms", 50),
    ("Repair: longest stall while panning", "ms", 50),
    ("Repair: longest stall while brushing", "ms", 50),
    ("Repair: longest wait for a brushed spot to heal", "ms", None),
]
STROKES = [(1, 32), (2, 96), (0, 256)]  # source, brush size
LIT_SIDE = 2048
LIT_STROKES = [(2, 128), (1, 128)]  # sand, and cobbles that follow the stroke
LIT_SPANS = 0.25, 1.0  # of the canvas, for a pen at about 800 and 3,000 px a second
MOVES = 250
MOVE_INTERVAL_MS = 8  # a mouse that reports at 125 Hz


def large_photo(width):
    """A sample, mirrored out to 3:2, so that it has detail at every zoom."""
    import numpy as np

    from texstudio.files.images import Picture, read_image
    from texstudio.files.samples import sample_path

    pixels = read_image(sample_path("coffee")).pixels
    margins = (0, width * 2 // 3 - pixels.shape[0]), (0, width - pixels.shape[1]), (0, 0)
    return Picture(np.pad(pixels, margins, "symmetric"))


def measure(started, side, photo_width):
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QPointF, QRect, Qt, QTimer
    from PySide6.QtGui import QWheelEvent
    from PySide6.QtTest import QTest

    from texstudio.document.paint.strokes import PaintStroke
    from texstudio.gui.app import open_window, start_application
    from texstudio.gui.worker import Kind

    def run_until(is_done):
        """Run the event loop, and return the longest gap between the ticks of a 1 ms timer."""
        loop, ticks = QEventLoop(), [time.perf_counter()]
        timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), is_done() and loop.quit()))
        timer.start()
        loop.exec()
        timer.stop()
        return max(later - earlier for earlier, later in pairwise(ticks))

    class FirstPaint(QObject):
        seen = False

        def eventFilter(self, watched, event):
            self.seen |= event.type() == QEvent.Type.Paint
            return False

    def is_idle():
        return not window.worker.jobs

    def at_hand_speed(act, steps):
        hand = QTimer(interval=MOVE_INTERVAL_MS, timerType=Qt.TimerType.PreciseTimer)
        hand.timeout.connect(lambda: steps and act(steps.pop()))
        hand.start()
        return run_until(lambda: not steps)

    def draw_a_wave(canvas, span=1.0, button=Qt.MouseButton.LeftButton):
        """Over `span` of the picture in sight. Returns the longest stall, and the wait after lifting."""
        rows, columns = canvas.shape
        sight = canvas.transform().mapRect(QRect(0, 0, columns, rows)) & canvas.rect()
        wave = [(i / MOVES - 0.5, 0.35 * math.sin(i / 20)) for i in range(MOVES)]
        spots = [
            sight.center() + (QPointF(x * sight.width(), y * sight.height()) * span).toPoint()
            for x, y in wave
        ]
        QTest.mousePress(canvas, button, pos=spots.pop())
        stall = at_hand_speed(lambda spot: QTest.mouseMove(canvas, spot), spots)
        QTest.mouseRelease(canvas, button)
        lifted = time.perf_counter()
        return max(stall, run_until(is_idle)), time.perf_counter() - lifted

    def paint_lit():
        """The sample's materials have four maps each. A point's lag ends when its dab reaches the window."""
        session, sent, lags = paint.session, deque(), []
        session.edit("Resizing", lambda painting, report: painting.resize((LIT_SIDE,) * 2, True, report))
        session.look(kind="lit")
        run_until(is_idle)
        canvas.repaint()

        extend, batches = PaintStroke.extend, deque()

        def note_sent(job):
            if job.kind is Kind.STROKE:
                sent.append(time.perf_counter())

        def note_painted(stroke, points):
            extend(stroke, points)
            batches.append(len(points))

        def note_shown(_):
            for _ in range(batches.popleft() if batches else 0):
                del sent[0]  # the first job only begins the stroke
                lags.append(time.perf_counter() - sent[0])

        PaintStroke.extend = note_painted
        window.worker.submitting.connect(note_sent)
        session.changed.connect(note_shown)
        timings, behind = [], []
        for (source, size), span in product(LIT_STROKES, LIT_SPANS):
            paint.shelf.choose(source)
            paint.brush_bar.diameter.set_value(size)
            lags.clear()
            sent.clear()
            timings.append(draw_a_wave(canvas, span))
            behind.append(statistics.median(lags))
        ball = paint.views.ball
        turns = [
            ball.rect().center() + QPoint(round(20 * math.cos(i / 9)), round(20 * math.sin(i / 9)))
            for i in range(120)
        ]
        QTest.mousePress(ball, Qt.MouseButton.LeftButton)
        dragging = at_hand_speed(lambda spot: QTest.mouseMove(ball, spot), turns)
        QTest.mouseRelease(ball, Qt.MouseButton.LeftButton)
        dragging = max(dragging, run_until(is_idle))
        stall, wait = map(max, zip(*timings, strict=True))
        return [stall, *behind, wait, dragging]

    def repair_a_photo():
        repair, picture = window.repair, large_photo(photo_width)
        canvas = repair.canvas

        def turn_wheel(angle):
            at = QPointF(canvas.rect().center())
            no_keys = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
            event = QWheelEvent(
                at, at, QPoint(), QPoint(0, angle), *no_keys, Qt.ScrollPhase.NoScrollPhase, False
            )
            application.sendEvent(canvas, event)

        window.go_to("repair")
        draw_a_wave(canvas, span=0.05)  # on the sample, which loads the kernels
        repair.undo.trigger()  # or it would ask before dropping that work
        repair.receive("large", picture)
        opening = run_until(is_idle)
        zooming = at_hand_speed(turn_wheel, [-40] * 60 + [40] * 60)
        pans, strokes = [], []
        for show in (canvas.fit, lambda: canvas.zoom_to(1)):
            show()
            strokes.append(draw_a_wave(canvas, span=0.1))
            if repair.session.state.undo_name != "Heal":
                raise SystemExit("The stroke did not heal the photo.")
            repair.panel.heal_on_release.click()
            strokes.append((draw_a_wave(canvas)[0], 0))  # marks all across the view, to pan with
            pans.append(draw_a_wave(canvas, span=0.5, button=Qt.MouseButton.MiddleButton)[0])
            repair.panel.heal_on_release.click()
            repair.commands.clear.trigger()
            run_until(is_idle)
        return [opening, zooming, max(pans), *map(max, zip(*strokes, strict=True))]

    application = start_application()
    window, first_paint = open_window([]), FirstPaint()
    paint, canvas = window.paint, window.paint.canvas
    canvas.installEventFilter(first_paint)
    run_until(lambda: first_paint.seen)
    shown = time.time() - started
    canvas.removeEventFilter(first_paint)
    run_until(lambda: paint.isEnabled() and not paint.session.display.state.is_draft)
    grown = time.time() - started

    paint.session.look(kind="colour")
    run_until(is_idle)
    if side:
        paint.session.edit("Resizing", lambda painting, report: painting.resize((side, side), True, report))
        run_until(is_idle)
        canvas.repaint()
    timings = []
    for source, size in STROKES:
        paint.shelf.choose(source)
        paint.brush_bar.diameter.set_value(size)
        timings.append(draw_a_wave(canvas))
    if not window.isWindowModified():
        raise SystemExit("The strokes did not reach the painting.")
    seconds = [*map(max, zip(*timings, strict=True)), *paint_lit(), *repair_a_photo()]
    window.close_without_asking()
    return [shown, grown, *(1000 * each for each in seconds)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument(
        "--canvas", type=int, default=0, help="paint on a square this wide, not on the sample"
    )
    parser.add_argument("--photo", type=int, default=6000, help="repair a 3:2 photo this wide")
    parser.add_argument("--started", type=float, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.started:
        print(json.dumps(measure(options.started, options.canvas, options.photo)))
        return

    subprocess.run([sys.executable, "-m", "texstudio.jobs.warm_up"], check=True)
    command = [
        sys.executable,
        "-m",
        __spec__.name,
        "--canvas",
        str(options.canvas),
        "--photo",
        str(options.photo),
        "--started",
    ]
    runs = [json.loads(subprocess.check_output([*command, str(time.time())])) for _ in range(options.runs)]
    print("| What | Median | Worst | Target |\n| --- | --- | --- | --- |")
    for (name, unit, target), values in zip(FIGURES, zip(*runs, strict=True), strict=True):
        goal = f"under {target} {unit}" if target else ""
        print(f"| {name} | {statistics.median(values):.3g} {unit} | {max(values):.3g} {unit} | {goal} |")


if __name__ == "__main__":
    main()
