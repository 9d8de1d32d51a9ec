"""How soon the window shows, and how long its event loop stalls while someone paints.

    python benchmarks/window.py [--runs 3] [--canvas 4096]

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
from itertools import pairwise

# Name, unit, and the target if there is one.
FIGURES = [
    ("window shown", "s", 2),
    ("sample grown", "s", None),
    ("longest stall while painting", "ms", 50),
    ("longest wait for the picture after a stroke", "ms", None),
]
STROKES = [(1, 32), (2, 96), (0, 256)]  # source, brush size
MOVES = 250
MOVE_INTERVAL_MS = 8  # a mouse that reports at 125 Hz


def measure(started, side):
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QPointF, Qt, QTimer
    from PySide6.QtTest import QTest

    from texstudio.gui.app import open_window, start_application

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

    def draw_a_wave():
        rows, columns = canvas.shape
        wave = [QPointF(columns * i / MOVES, rows * (0.5 + 0.35 * math.sin(i / 20))) for i in range(MOVES)]
        spots = [canvas.transform().map(point).toPoint() for point in wave]
        QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=spots.pop())
        hand = QTimer(interval=MOVE_INTERVAL_MS, timerType=Qt.TimerType.PreciseTimer)
        hand.timeout.connect(lambda: spots and QTest.mouseMove(canvas, spots.pop()))
        hand.start()
        stall = run_until(lambda: not spots)
        QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton)
        lifted = time.perf_counter()
        return max(stall, run_until(lambda: not window.worker.jobs)), time.perf_counter() - lifted

    start_application()
    window, first_paint = open_window([]), FirstPaint()
    paint, canvas = window.paint, window.paint.canvas
    canvas.installEventFilter(first_paint)
    run_until(lambda: first_paint.seen)
    shown = time.time() - started
    canvas.removeEventFilter(first_paint)
    run_until(lambda: paint.isEnabled() and not paint.session.display.state.is_draft)
    grown = time.time() - started

    if side:
        paint.session.edit("Resizing", lambda painting, report: painting.resize((side, side), True, report))
        run_until(lambda: not window.worker.jobs)
        canvas.repaint()
    timings = []
    for source, size in STROKES:
        paint.shelf.choose(source)
        paint.brush_bar.diameter.set_value(size)
        timings.append(draw_a_wave())
    if not window.isWindowModified():
        raise SystemExit("The strokes did not reach the painting.")
    window.close_without_asking()
    return [shown, grown, *(1000 * max(column) for column in zip(*timings, strict=True))]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument(
        "--canvas", type=int, default=0, help="paint on a square this wide, not on the sample"
    )
    parser.add_argument("--started", type=float, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.started:
        print(json.dumps(measure(options.started, options.canvas)))
        return

    subprocess.run([sys.executable, "-m", "texstudio.jobs.warm_up"], check=True)
    command = [sys.executable, __file__, "--canvas", str(options.canvas), "--started"]
    runs = [json.loads(subprocess.check_output([*command, str(time.time())])) for _ in range(options.runs)]
    print("| What | Median | Worst | Target |\n| --- | --- | --- | --- |")
    for (name, unit, target), values in zip(FIGURES, zip(*runs, strict=True), strict=True):
        goal = f"under {target} {unit}" if target else ""
        print(f"| {name} | {statistics.median(values):.3g} {unit} | {max(values):.3g} {unit} | {goal} |")


if __name__ == "__main__":
    main()
