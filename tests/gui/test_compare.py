import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import texstudio as ts
from tests.textures import blobs
from texstudio.document import comparison
from texstudio.gui.canvas.previews import previewing
from texstudio.gui.compare import CompareDialog


def test_two_settings_of_one_method_are_run_and_scored(user, monkeypatch):
    monkeypatch.setattr(comparison, "BUDGET_SECONDS", 0)
    user.menu("Compare Methods…")
    dialog = user.window.findChild(CompareDialog)
    assert all("copied" in pane.scores.text() for pane in dialog.panes)
    for _ in range(2):
        QTest.keyClick(dialog.subject.box, Qt.Key.Key_Down)
    user.wait()
    first, second = dialog.panes
    kept = first.trial
    assert np.array_equal(kept.picture, second.trial.picture)
    box = dialog.forms[1].controls["order"].box
    box.selectAll()
    QTest.keyClicks(box, "2")
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.wait()
    assert dialog.isVisible() and dialog.export.isEnabled()
    assert first.trial is kept and second.trial.method.order == 2 and "order 2" in second.settings.text()
    assert (
        second.trial.scores != kept.scores
        and f"{second.trial.scores['distance']:.3f}" in second.scores.text()
    )


def test_the_shortest_mrf_run_streams_previews():
    steps, shown = [], []
    ts.synthesize(
        blobs((64, 64)), (32, 32), method=ts.Mrf(), progress=previewing(steps.append, None, shown.append)
    )
    assert shown and any(each.preview is not None and each.fraction < 1 for each in steps)
