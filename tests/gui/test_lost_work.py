"""Other windows, damaged files and faults, none of which may cost any work."""

import json
import os
import threading

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from tests.files.made import psd
from texstudio import read_image, write_image
from texstudio.document.project import open_project
from texstudio.gui import app
from texstudio.gui.shell import autosave
from texstudio.gui.worker import Job

Answer = QMessageBox.StandardButton
FINISH = "Ctrl+Shift+Return"


def save_as(user, path):
    user.will_choose(path)
    user.keys("Ctrl+Shift+S")
    return path.read_bytes()


def will_read_and_answer(user, answer):
    asked = []
    user.in_next_dialog(QMessageBox, lambda box: (asked.append(box.text()), box.button(answer).click()))
    return asked


@pytest.fixture
def quick_autosave(monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 20)


def paint_and_crash(user):
    with user.qtbot.waitSignal(user.window.autosave.kept, timeout=60_000):
        user.drag((30, 30))
    user.window.close_without_asking()


def recover(user):
    asked = will_read_and_answer(user, Answer.Open)
    user.window.autosave.offer_recovery()
    user.wait()
    return asked[0]


@pytest.mark.parametrize("answer", [Answer.Cancel, Answer.Yes, Answer.Save])
def test_save_asks_before_it_replaces_what_another_window_saved(user, start, tmp_path, answer):
    path, other = tmp_path / "garden.tstudio", tmp_path / "other.tstudio"
    save_as(user, path)
    second = start([path])
    user.drag((60, 60))
    user.keys("Ctrl+S")
    newer = path.read_bytes()
    second.drag((180, 340))
    asked = will_read_and_answer(second, answer)
    if answer == Answer.Save:
        second.will_choose(other)
    second.keys("Ctrl+S")
    assert "garden.tstudio has changed" in asked[0]
    assert (path.read_bytes() == newer) == (answer != Answer.Yes)
    assert other.exists() == (answer == Answer.Save)
    assert second.window.isWindowModified() == (answer == Answer.Cancel)


def test_save_does_not_ask_about_its_own_saves_or_a_file_that_was_only_touched_or_deleted(user, tmp_path):
    save_as(user, path := tmp_path / "garden.tstudio")
    asked = will_read_and_answer(user, Answer.Cancel)
    for meanwhile in lambda: os.utime(path, (1, 1)), path.unlink:
        meanwhile()
        user.drag((60, 60))
        user.keys("Ctrl+S", "Ctrl+S")
        assert not asked and open_project(path).documents and not user.window.isWindowModified()


@pytest.mark.parametrize("is_changed", [False, True])
def test_recovered_work_knows_whether_its_file_has_changed_since(
    start, textures, tmp_path, quick_autosave, is_changed
):
    user = start(textures, recovery=tmp_path / "recovery")
    save_as(user, path := tmp_path / "garden.tstudio")
    paint_and_crash(user)
    if is_changed:
        path.write_bytes(b"saved from the laptop")
    later = start(textures, recovery=tmp_path / "recovery")
    recover(later)
    asked = will_read_and_answer(later, Answer.Cancel)
    later.keys("Ctrl+S")
    assert bool(asked) == later.window.isWindowModified() == is_changed


def test_recovery_brings_back_the_photos_name_and_place(start, textures, tmp_path, quick_autosave):
    paint_and_crash(start(textures[:1], recovery=tmp_path / "recovery", workspace="repair"))
    later = start(textures, recovery=tmp_path / "recovery")
    assert "changes to red." in recover(later)
    assert later.window.project.photo_path == textures[0] and later.window.repair.files.finish.isEnabled()


def test_the_first_releases_autosave_still_knows_its_project(tmp_path):
    (tmp_path / "origin.txt").write_bytes(os.fsencode(tmp_path / "Köln.tstudio"))
    for damaged in b"", json.dumps([1, 2, 3]).encode():
        (tmp_path / "origin.json").write_bytes(damaged)
        assert autosave.Slot(tmp_path).origin == (tmp_path / "Köln.tstudio", None, None)


@pytest.fixture
def scans(tmp_path):
    (folder := tmp_path / "scans").mkdir()
    return folder


@pytest.mark.parametrize("stem", ["1", "é" * 125])
def test_photos_that_share_a_stem_each_have_a_project_and_an_export(start, textures, scans, stem):
    red, green = (read_image(each).pixels for each in textures[:2])
    write_image(first := scans / f"{stem}.png", red)
    (second := scans / f"{stem}.psd").write_bytes(psd(green))
    user = start([first], workspace="repair")
    user.keys(FINISH)
    user.keys(FINISH)
    assert "last photo" in user.window.repair.notice.label.text()
    exports = [read_image(each).pixels for each in scans.glob("*-repaired.png")]
    assert sorted(each.tobytes() for each in exports) == sorted([red.tobytes(), green.tobytes()])
    projects = list(scans.glob("*.tstudio"))
    owners = []
    for project in projects:
        user.window.project.open(project)
        user.wait()
        owners.append(user.window.project.photo_path)
    assert sorted(owners) == [first, second]
    user.window.project.open(projects[owners.index(second)].rename(scans / "renamed.tstudio"))
    user.wait()
    assert user.window.project.photo_path == second


def test_save_proposes_a_name_that_no_other_photo_has(start, textures):
    write_image(textures[0].with_suffix(".tif"), np.zeros((8, 8), np.uint8))
    user = start(textures[:1], workspace="repair")
    user.in_next_dialog(QFileDialog, QFileDialog.accept)
    user.keys("Ctrl+S")
    assert user.window.project.path.name == "red.png.tstudio"


def test_a_damaged_project_gets_a_message_and_the_folder_goes_on(start, textures, scans):
    for name in "123":
        write_image(scans / f"{name}.png", read_image(textures[0]).pixels)
    (scans / "2.tstudio").write_bytes(b"PK\3\4 cut short")
    user = start([scans / "1.png"], workspace="repair")
    user.menu("Next Photo")
    assert "2.tstudio is cut off" in user.read_message()
    assert (user.window.project.photo_path.name, user.window.project.path) == ("2.png", None)
    user.menu("Next Photo")
    assert user.window.project.name == "3" and (scans / "2.tstudio").read_bytes() == b"PK\3\4 cut short"


def fault(*_):
    raise LookupError("planted")


WAYS = {
    "job": lambda window: window.worker.submit(Job(fault)),
    "slot": lambda window: QTimer.singleShot(0, window, fault),
    "thread": lambda _: threading.Thread(target=fault).start(),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_fault_is_logged_and_the_work_autosaved_before_it_is_told(start, textures, tmp_path, qtbot, way):
    user = start(textures, recovery=tmp_path / "recovery", log=(log := tmp_path / "logs/faults.log"))
    user.drag((120, 200))
    with user.window.faults.catching_all():
        WAYS[way](user.window)
        qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None, timeout=30_000)
    assert any(tmp_path.glob("recovery/*/work.tstudio"))
    message = user.read_message()
    assert "planted" in message and "autosaved" in message and str(log) in message
    assert 'raise LookupError("planted")' in log.read_text()


def test_a_fault_that_keeps_coming_is_told_once(user, qtbot):
    with user.window.faults.catching_all():
        for _ in range(3):
            WAYS["slot"](user.window)
            qtbot.wait(30)
    assert len(user.window.findChildren(QMessageBox)) == 1


@pytest.mark.parametrize("is_warm", [False, True])
def test_an_old_processor_is_told_why_it_must_wait(user, monkeypatch, is_warm):
    monkeypatch.setattr(app.shipped, "is_processor_too_old", lambda: True)
    monkeypatch.setattr(app, "is_warm", lambda _: is_warm)
    app.explain_if_processor_too_old(user.window)
    user.wait()
    assert QApplication.activeModalWidget() is None if is_warm else "AVX2" in user.read_message()
