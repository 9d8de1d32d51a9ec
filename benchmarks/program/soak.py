"""Random strokes, undos, setting changes and cancels in the window: no exception, and memory levels off.

    python -m benchmarks.program.soak [--actions 2000] [--seed 0] [--history 16]

It needs no display. The actions are seeded, though which jobs a cancel catches depends on timing.
The undo histories are held to `--history` MiB, so that they fill early and any later growth is a leak.
The exit status is 1 after a fault, or if the peak memory grows by over a tenth in the second half.
Memory is judged only from 2,000 actions up: in a shorter run the histories are still filling.
"""

import argparse
import logging
import os
import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog

from benchmarks.measure import peak_gigabytes
from texstudio.document.blend import sample as blend_sample
from texstudio.document.brush import Brush
from texstudio.document.paint import sample as paint_sample
from texstudio.document.recipe import sample_source
from texstudio.files.images import Picture, read_image
from texstudio.files.samples import sample_path
from texstudio.gui.app import start_application
from texstudio.gui.shell import autosave
from texstudio.gui.shell.window import MainWindow
from texstudio.gui.sources.dialog import SourceDialog
from texstudio.gui.widgets.controls import NumberSlider
from texstudio.gui.worker import Kind

LEFT = Qt.MouseButton.LeftButton
REPAIR_KEYS = ["Ctrl+Return", "Ctrl+D", "Ctrl+R", "Ctrl+Alt+R", "Ctrl+Shift+I", "PgDown", *".,YHT"]
MOST_GROWTH = 1.1
FULL_RUN = 2000


class Monkey:
    def __init__(self, window, seed):
        self.window, self.random = window, random.Random(seed)
        self.odds = {self.stroke: 8, self.undo: 4, self.setting: 2, self.cancel: 2, self.tool: 2, self.tab: 1}
        self.odds |= {self.blend: 4, self.structure: 6, self.repair: 10, self.paint: 6}

    def act(self):
        self.random.choices(list(self.odds), list(self.odds.values()))[0]()
        # Mostly it rushes on, so that actions land while jobs run.
        wait(self.window, jobs_left=self.random.choice([0, 30, 30]))

    def stroke(self):
        canvas = self.window.workspace.canvas
        at = QPointF(*(self.random.uniform(-10, side + 10) for side in canvas.shape[::-1]))
        QTest.mousePress(canvas, LEFT, pos=canvas.transform().map(at).toPoint())
        for _ in range(self.random.randrange(5)):
            at += QPointF(self.random.gauss(0, 15), self.random.gauss(0, 15))
            QTest.mouseMove(canvas, canvas.transform().map(at).toPoint())
            if self.random.random() < 0.05:
                self.random.choice([self.undo, self.cancel])()
        QTest.mouseRelease(canvas, LEFT, pos=canvas.transform().map(at).toPoint())

    def undo(self):
        self.press(self.random.choice(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"]))

    def setting(self):
        sliders = [
            each for each in self.window.workspace.panel.findChildren(NumberSlider) if each.isVisible()
        ]
        if sliders:
            slider = self.random.choice(sliders).slider
            slider.setValue(self.random.randint(0, slider.maximum()))
        if self.window.workspace is self.window.paint and self.random.random() < 0.3:
            QTest.keyClick(self.window.paint.panel.tile.box, self.random.choice("nblt"))

    def cancel(self):
        self.window.status.cancel.clicked.emit()  # the button itself shows only after a while

    def tool(self):
        if bar := getattr(self.window.workspace, "brush_bar", None):
            bar.set_brush(Brush(self.random.uniform(2, 60), self.random.random()))
            self.press(self.random.choice("BBBEFGR1234"))

    def tab(self):
        self.window.go_to(self.random.choice(["paint", "paint", "paint", "repair", "blend", "structure"]))

    def paint(self):
        """Comb or follow a stroke in one of the views, and change the stack under it."""
        if self.window.project.workspace != "paint":
            return
        paint = self.window.workspace
        self.press(self.random.choice(["F4", "F4", "F4", "F5", "F6", "F8", "F9"]))
        self.press(self.random.choice("BBCV"))
        self.stroke()
        self.click_in(paint.views.ball)
        self.random.choice(
            [
                paint.panel.layer.follow.click,
                paint.panel.straighten.trigger,
                *(each.trigger for each in paint.layers.moves),
                lambda: QTest.keyClick(paint.panel.layer.lies.box, self.random.choice("aol")),
                self.adjust_source,
            ]
        )()

    def adjust_source(self):
        def use_dialog():
            if not isinstance(dialog := QApplication.activeModalWidget(), SourceDialog):
                return
            dialog.toolbox.choose(self.random.choice(["Crop", "Perspective", "Leave Out"]))
            self.click_in(dialog.original)
            self.random.choice(dialog.form.findChildren(QCheckBox)).click()
            slider = self.random.choice(dialog.form.findChildren(NumberSlider)[1:]).slider  # not its scale
            slider.setValue(self.random.randint(0, slider.maximum()))
            dialog.accept()

        self.press("B")  # which makes the window active, and lets earlier timers fire
        QTimer.singleShot(0, use_dialog)
        self.window.paint.shelf.adjust_requested.emit()

    def blend(self):
        if self.window.project.workspace != "blend":
            return
        mix, panel = self.window.workspace.mix, self.window.workspace.panel
        switches = panel.polish, panel.automatic, panel.advanced, mix.advanced
        self.random.choice([*switches, *(row.lock for row in mix.sliders.rows)]).click()
        self.click_in(self.random.choice([mix.triangle, *(row.slider for row in mix.sliders.rows)]))
        self.press(self.random.choice(["E", "P", "T", "F6", "F7", "Ctrl+R"]))

    def structure(self):
        if self.window.project.workspace != "structure":
            return
        study = self.window.workspace
        self.click_in(self.random.choice([study.views.map, study.views.tree]).viewport())
        for box in (study.gallery.rows, study.gallery.columns, study.gallery.count):
            box.setValue(self.random.randint(1, 24))
        if self.random.random() < 0.2:
            QTest.keyClick(study.panel.estimator.box, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
            study.commands.suggested.trigger()
        self.press(self.random.choice(["B", "F", "[", "]", "Ctrl+A", "Ctrl+D", "Ctrl+L", "Ctrl+R"]))

    def repair(self):
        """Take up one of its tools and use it, and then work on what that left."""
        if self.window.project.workspace != "repair":
            return
        repair = self.window.workspace
        self.press(self.random.choice([*"BBBCCCIILLMWXXESKRUOPFG", "Shift+U"]))
        if repair.in_hand is repair.clone.choice:
            self.click_in(repair.canvas, Qt.KeyboardModifier.AltModifier)
        self.stroke()
        self.press(self.random.choice(REPAIR_KEYS))
        if self.random.random() < 0.2:
            repair.commands.replace.trigger()
        self.random.choice(
            [repair.clone.heal, repair.clone.mirror, repair.panel.replacement.defringe]
        ).click()
        if sliders := [
            each.slider for each in repair.brush_bar.findChildren(NumberSlider) if each.isVisible()
        ]:
            self.click_in(self.random.choice(sliders))

    def click_in(self, widget, held=Qt.KeyboardModifier.NoModifier):
        spot = QPointF(self.random.uniform(0, widget.width()), self.random.uniform(0, widget.height()))
        QTest.mouseClick(widget, LEFT, held, spot.toPoint())

    def press(self, keys):
        self.window.activateWindow()
        QApplication.processEvents()
        QTest.keySequence(self.window.workspace.canvas, keys)


def wait(window, jobs_left=0):
    while True:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        if isinstance(message := QApplication.activeModalWidget(), QDialog):
            message.reject()
        # Structure measures for many seconds after each click, and gives way to the next.
        is_studying = window.project.workspace == "structure"
        if sum(not is_studying or job.kind is not Kind.CATCH_UP for job in window.worker.jobs) <= jobs_left:
            return
        time.sleep(0.002)


def watch_for_faults():
    """The worker logs its own. Those on the GUI thread reach the hook."""
    faults, handler = [], logging.StreamHandler()
    handler.addFilter(lambda record: faults.append(record) or True)
    logging.getLogger("texstudio").addHandler(handler)
    sys.excepthook = lambda *fault: logging.getLogger("texstudio").error("Uncaught", exc_info=fault)
    return faults


def soak(actions, seed, history, folder):
    paint_sample.SHAPE, blend_sample.SHAPE, autosave.DELAY_MS = (160, 240), (96, 128), 1000
    faults, peaks, autosaves, messages = watch_for_faults(), [], [], Counter()
    window = MainWindow([sample_path(name) for name in ("gravel", "sand", "ice")], recovery=folder)
    window.autosave.kept.connect(lambda: autosaves.append(True))
    window.worker.failed.connect(lambda text: messages.update([text]))
    window.resize(1280, 720)
    window.show()
    for name in ("structure", "blend", "repair", "paint"):
        window.go_to(name)
        wait(window)
    window.workspace_named("structure").receive(
        "corner", Picture(read_image(sample_path("sand")).pixels[:64, :64])
    )
    cobbles = sample_source("cobbles").reduced_to(128)
    window.paint.session.edit("Adding", lambda painting, report: painting.add_sources([cobbles], report))
    wait(window)
    for session in window.project.sessions.values():
        session.document.history.budget = history * 2**20
    monkey = Monkey(window, seed)
    for quarter in range(1, 5):
        for _ in range(actions // 4):
            monkey.act()
        wait(window)
        peaks.append(peak_gigabytes())
        print(f"After {quarter * (actions // 4)} actions: at most {1000 * peaks[-1]:.0f} MB", flush=True)
    window.close_without_asking()
    for text, count in messages.most_common(5):
        print(f"Message, {count} times: {text}")
    growth = peaks[3] / peaks[1]
    print(f"Jobs: {window.worker.submitted}. Autosaves: {len(autosaves)}. Faults: {len(faults)}.")
    print(f"Growth in the second half: {growth - 1:.1%}")
    return not faults and (growth <= MOST_GROWTH or actions < FULL_RUN)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--actions", type=int, default=FULL_RUN)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--history", type=int, default=16, metavar="MIB")
    given = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qInstallMessageHandler(lambda _, __, text: "propagateSizeHints" in text or print(text, file=sys.stderr))
    application = start_application()
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(0 if soak(given.actions, given.seed, given.history, Path(folder)) else 1)
