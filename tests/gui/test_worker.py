import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from texstudio.core.run import Progress
from texstudio.gui.shell.status import StatusBar
from texstudio.gui.worker import Job, Worker


@pytest.fixture
def worker(qapp):
    worker = Worker(qapp)
    yield worker
    worker.close()


def endless(progress):
    while True:
        progress(Progress(0.5, "refining"))
        time.sleep(0.005)


def test_the_newest_request_wins_and_others_keep_their_order(worker, qtbot):
    done = []
    worker.submit(Job(endless, done.append, key="regrow"))
    worker.submit(Job(lambda _: "stale", done.append, key="regrow"))
    worker.submit(Job(lambda _: "dab", done.append))
    worker.submit(Job(lambda _: "newest", done.append, key="regrow"))
    qtbot.waitUntil(lambda: not worker.jobs)
    assert done[-2:] == ["dab", "newest"]


def test_long_work_shows_progress_and_cancel_stops_it_but_drops_no_dab(worker, qtbot):
    status, done = StatusBar(worker), []
    qtbot.addWidget(status)
    status.show()
    worker.submit(Job(endless, done.append, "Growing"))
    worker.submit(Job(lambda _: "dab", done.append, cancellable=False))
    qtbot.waitUntil(lambda: status.cancel.isVisible() and status.bar.value() == 50)
    assert status.stage.text() == "Growing: refining"
    QTest.mouseClick(status.cancel, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not worker.jobs)
    assert done == ["dab"] and not status.cancel.isVisible()


def test_a_fault_is_reported_and_the_worker_carries_on(worker, qtbot):
    done = []
    with qtbot.waitSignal(worker.faulted) as failure:
        worker.submit(Job(lambda _: 1 / 0))
        worker.submit(Job(lambda _: "next", done.append))
    qtbot.waitUntil(lambda: done == ["next"])
    assert isinstance(failure.args[0], ZeroDivisionError)
