import threading

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

from texstudio.document.brush import Point
from texstudio.document.paint.document import PaintDocument
from texstudio.document.project import open_project
from texstudio.gui.shell import autosave
from texstudio.gui.worker import Kind

Answer = QMessageBox.StandardButton


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 20)
    monkeypatch.setattr(autosave, "_RETRY_MS", 20)
    return tmp_path / "recovery"


@pytest.fixture
def user(start, textures, root):
    return start(textures, recovery=root)


def paint_until_kept(user, *places):
    with user.qtbot.waitSignal(user.window.autosave.kept, timeout=60_000):
        user.drag(*places)


def kept_picture(root):
    (work,) = root.glob("*/work.tstudio")
    return open_project(work).documents["paint"].mixture.image


def test_work_is_kept_without_counting_as_saved_until_it_is(user, root, tmp_path, qtbot):
    assert not root.exists()
    paint_until_kept(user, (120, 200))
    assert np.array_equal(kept_picture(root), user.picture)
    assert user.window.isWindowModified() and user.paint.session.document.history.modified
    user.will_choose(tmp_path / "garden")
    user.keys("Ctrl+S")
    qtbot.waitUntil(lambda: not any(root.iterdir()))


def test_giving_up_the_work_leaves_nothing_to_recover(user, root):
    paint_until_kept(user, (120, 200))
    user.will_answer(Answer.Discard)
    user.window.close()
    assert user.window.isHidden() and not any(root.iterdir())


@pytest.mark.parametrize(("module", "step"), [(autosave, "pack_project"), (autosave, "write_packed")])
def test_a_stroke_neither_waits_for_an_autosave_nor_tears_it(user, root, monkeypatch, qtbot, module, step):
    reached, go_on, real = threading.Event(), threading.Event(), getattr(module, step)

    def held(*arguments):
        reached.set()
        assert go_on.wait(30)
        return real(*arguments)

    monkeypatch.setattr(module, step, held)
    kept = []
    user.window.autosave.kept.connect(lambda: kept.append(kept_picture(root)))
    user.drag((60, 60))
    qtbot.waitUntil(reached.is_set)
    first = user.picture
    user.drag((180, 340))
    assert user.hue(180, 340) == "green" and not kept
    go_on.set()
    qtbot.waitUntil(lambda: bool(kept) and np.array_equal(kept[-1], user.picture), timeout=30_000)
    assert len(kept) == (1 if step == "pack_project" else 2)  # a copy that a stroke overtook is dropped
    assert step == "pack_project" or np.array_equal(kept[0], first)


def test_work_is_offered_back_but_not_while_its_window_lives(user, start, textures, root, tmp_path):
    user.will_choose(tmp_path / "garden")
    user.keys("Ctrl+S")
    saved = (tmp_path / "garden.tstudio").read_bytes()
    paint_until_kept(user, (120, 200))
    assert not list(autosave.abandoned_slots(root))
    user.window.close_without_asking()

    later = start(textures, recovery=root)
    for answer in (Answer.Cancel, Answer.Open):
        later.will_answer(answer)
        later.window.autosave.offer_recovery()
        later.wait()
    assert np.array_equal(later.picture, user.picture)
    assert later.window.isWindowModified() and later.window.project.path == tmp_path / "garden.tstudio"
    assert (tmp_path / "garden.tstudio").read_bytes() == saved
    assert np.array_equal(kept_picture(root), user.picture) and not list(autosave.abandoned_slots(root))


@pytest.mark.parametrize("kind", [Kind.RUN, Kind.EDIT])
def test_work_is_kept_although_the_worker_never_pauses(user, root, monkeypatch, qtbot, kind):
    """One endless run, or an endless chain of short jobs."""
    monkeypatch.setattr(autosave, "_PATIENCE", 2)
    session, kept = user.paint.session, threading.Event()

    def work(*_):
        assert kept.wait(30 if kind is Kind.RUN else 0.01) or kind is Kind.EDIT

    def again(_=None):
        if not kept.is_set():
            session.edit("Working", work, again, kind=kind, waits=True)

    user.window.autosave.kept.connect(kept.set)
    session.edit("Filling", lambda painting, _: painting.fill(1, Point(9, 9)))
    again()
    qtbot.waitUntil(kept.is_set, timeout=20_000)
    assert np.array_equal(kept_picture(root), user.picture) and user.hue(9, 9) == "green"


def test_the_drafts_of_a_killed_autosave_are_cleared_away(root):
    (folder := root / ("0" * 16)).mkdir(parents=True)
    for name in ("work.tstudio", "origin.txt", ".texstudio-0123456789abcdef.tmp"):
        (folder / name).touch()
    (slot,) = autosave.abandoned_slots(root)
    slot.release()
    assert {each.name for each in folder.iterdir()} == {"work.tstudio", "origin.txt"}


def test_damaged_work_gets_a_message_and_stays_until_discarded(user, root):
    (work := root / ("0" * 16) / "work.tstudio").parent.mkdir(parents=True)
    work.write_bytes(b"PK and no more")
    user.will_answer(Answer.Open)
    user.window.autosave.offer_recovery()
    user.wait()
    assert "damaged" in user.read_message() and work.exists()
    user.will_answer(Answer.Discard)
    user.window.autosave.offer_recovery()
    assert not any(root.iterdir())


def test_an_autosave_that_cannot_be_written_says_so(user, root, qtbot):
    root.write_text("a file where the folder should be")
    with qtbot.waitSignal(user.window.autosave.failed):
        user.drag((120, 200))
    assert "save often" in user.paint.notice.label.text()


@pytest.mark.parametrize(("fault", "words"), [(IndexError("lost"), "IndexError"), (MemoryError(), "memory")])
def test_a_fault_in_a_job_is_a_message_and_the_work_lives_on(user, monkeypatch, tmp_path, fault, words):
    def fail(*_, **__):
        raise fault

    user.drag((60, 60))
    before = user.picture
    monkeypatch.setattr(PaintDocument, "go_on", fail)
    user.menu("Reroll All")
    user.qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None, timeout=30_000)
    assert words in user.read_message() and np.array_equal(user.picture, before)
    user.drag((180, 340))
    user.will_choose(tmp_path / "kept")
    user.keys("Ctrl+S")
    saved = open_project(tmp_path / "kept.tstudio").documents["paint"].mixture.image
    assert np.array_equal(saved, user.picture) and user.hue(60, 60) == user.hue(180, 340) == "green"
