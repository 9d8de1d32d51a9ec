"""How soon a large scan with many repairs answers: `python -m benchmarks.repair.listing [WIDTH] [BITS]`.

Each time runs from the request on the GUI thread to the canvas having been painted, in the real window.
"""

import os
import sys
import time
from statistics import median

import numpy as np
from PySide6.QtCore import QEventLoop

from benchmarks.measure import peak_gigabytes
from benchmarks.repair.retouching import dusty_scan
from texstudio.core.images import as_depth
from texstudio.document.areas import Area
from texstudio.document.history import Step
from texstudio.document.repair import finishing, retouching, reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.files.images import Picture
from texstudio.gui.app import start_application
from texstudio.gui.shell.window import MainWindow
from texstudio.restoration.shifts import Shift

REPAIRS, SPECKS = 300, 3000


def repaired_scan(width, depth):
    """Its first repair is of specks all over it, and the others are strokes."""
    document = RepairDocument(Photo.of("scan", Picture(as_depth(dusty_scan(width).pixels, depth))))
    shape, random = document.photo.shape, np.random.default_rng(0)
    specks = np.zeros(shape, bool)
    for top, left in random.integers(0, np.subtract(shape, 8), (SPECKS, 2)):
        specks[top : top + 8, left : left + 8] = True
    document.lay(Step("Heal"), "heal", Area(np.s_[0 : shape[0], 0 : shape[1]], specks), ~document.photo.image)
    for top, left in random.integers(0, np.subtract(shape, 300), (REPAIRS - 1, 2)).tolist():
        stroke = Area(np.s_[top : top + 60, left : left + 200], np.full((60, 200), 230, np.uint8))
        retouching.clone(document, stroke, Shift(70, 30), heal=False)
    return document


def main(width=6000, bits=8):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app, window = start_application(), MainWindow([], workspace="repair")
    window.resize(1920, 1080)
    window.show()
    session = window.repair.session

    def wait(is_done):
        while not is_done():
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    def timed(name, edit):
        answers, ends = [], []
        for turn in range(5):
            start = time.perf_counter()
            job = session.edit(name, lambda document, _, turn=turn: edit(document, turn))
            wait(lambda job=job: job not in window.worker.jobs)
            window.repair.canvas.repaint()
            answers.append(time.perf_counter() - start)
            wait(lambda: not window.worker.jobs)
            ends.append(time.perf_counter() - start)
        print(f"{name:32}{1000 * median(answers):6.0f} ms; all drawn after {median(ends):.2f} s")

    wait(lambda: not window.worker.jobs)
    session.edit("Opening", lambda *_: session.adopt(repaired_scan(width, f"uint{bits}")))
    wait(lambda: not window.worker.jobs)
    timed("Hiding a stroke", lambda document, turn: reworking.set_shown(document, 100 + turn, False))
    timed("A tone slider", lambda document, turn: finishing.set_tone(document, "Tone", contrast=10 + turn))
    timed(f"Hiding {SPECKS} specks", lambda document, turn: reworking.set_shown(document, 1, turn % 2 == 1))
    print(f"Peak memory: {peak_gigabytes():.2f} GB")
    window.close_without_asking()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
