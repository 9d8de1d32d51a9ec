"""Each photo has a project of its own."""

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import IFD, Base
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from texstudio import read_image, write_image
from texstudio.document.project import open_project
from texstudio.gui.sources.incoming import file_readers

Answer = QMessageBox.StandardButton


def open_photo(user, path, resume=False):
    user.window.project.open_photo(file_readers([path])[0], path, resume)
    user.wait()


def mark(user):
    def mark_all(document, _):
        document.set_mask("Mark", np.ones(document.photo.shape, bool))

    user.window.repair.session.edit("Marking", mark_all)


def save_as_proposed(user):
    user.wait()
    user.in_next_dialog(QFileDialog, QFileDialog.accept)
    user.keys("Ctrl+S")


def photo_in(user):
    return user.window.repair.session.document.photo


def test_saving_the_next_photo_leaves_the_first_project_alone(user, textures, tmp_path):
    for path in textures[:2]:
        open_photo(user, path)
        assert user.window.workspace is user.window.repair and not user.window.isWindowModified()
        mark(user)
        save_as_proposed(user)
    for path in textures[:2]:
        photo = open_project(path.with_suffix(".tstudio")).documents["repair"].photo
        assert np.array_equal(photo.original.pixels, read_image(path).pixels) and photo.marks.all()
    assert user.names == ["red", "green", "blue"]


def test_a_photos_project_does_not_carry_paints_sample_until_that_is_painted_on(start, textures):
    user = start([], workspace="repair")
    for path in textures[:2]:
        open_photo(user, path)
        assert user.window.repair.in_hand.name == "Hole Brush"
        mark(user)
        save_as_proposed(user)
        assert list(open_project(path.with_suffix(".tstudio")).documents) == ["repair"]
        user.keys("F")
    user.keys("Alt+1", "1")
    user.drag((120, 200))
    assert user.window.isWindowModified()
    user.keys("Alt+2", "Ctrl+S")
    assert "paint" in open_project(path.with_suffix(".tstudio")).documents


def test_another_photo_asks_about_work_that_is_still_under_way(user, textures):
    open_photo(user, textures[0])
    for answer, name in ((Answer.Cancel, "red"), (Answer.Discard, "green")):
        mark(user)
        user.will_answer(answer)
        open_photo(user, textures[1])
        assert photo_in(user).name == user.window.project.name == name


def test_a_first_photo_joins_an_unsaved_painting(user, textures):
    user.drag((120, 200))
    painted = user.picture
    open_photo(user, textures[2])
    assert np.array_equal(user.picture, painted) and user.window.isWindowModified()


def test_a_photo_that_cannot_be_read_costs_nothing(user, textures, tmp_path):
    open_photo(user, textures[0])
    mark(user)
    user.will_answer(Answer.Discard)
    open_photo(user, tmp_path / "gone.png")
    assert "gone.png" in user.read_message() and photo_in(user).marks.all()


def test_a_photo_and_its_project_find_each_other(user, start, textures):
    red, project = textures[0], textures[0].with_suffix(".tstudio")
    open_photo(user, red)
    mark(user)
    save_as_proposed(user)
    assert start([project]).window.project.photo_path == red

    open_photo(user, textures[1], resume=True)
    open_photo(user, red, resume=True)
    assert user.window.project.path == project and photo_in(user).marks.all()
    write_image(red, read_image(textures[2]).pixels)  # scanned again
    open_photo(user, red, resume=True)
    assert user.window.project.path is None and not photo_in(user).marks.any()


@pytest.mark.parametrize("answer", [Answer.Yes, Answer.No, Answer.Cancel])
def test_saving_offers_to_leave_out_where_pictures_were_taken(start, textures, tmp_path, answer):
    tags = Image.Exif()
    tags.update({Base.Make: "Pinhole", IFD.GPSInfo: {1: "N", 2: (51, 2, 3)}})
    Image.open(textures[0]).save(holiday := tmp_path / "holiday.jpg", exif=tags)
    user = start([holiday])
    open_photo(user, holiday)
    user.will_answer(answer)
    save_as_proposed(user)
    if answer == Answer.Cancel:
        assert not list(tmp_path.glob("*.tstudio"))
        return
    user.keys("Ctrl+S")  # which does not ask again
    saved = open_project(tmp_path / "holiday.tstudio").documents
    for picture in (saved["repair"].photo.original, saved["paint"].recipe.sources[0]):
        (kept := Image.Exif()).load(picture.metadata["exif"])
        assert kept[Base.Make] == "Pinhole" and (IFD.GPSInfo in kept) == (answer == Answer.No)


def test_an_export_is_proposed_in_the_folder_and_format_of_a_file(user, tmp_path):
    (folder := tmp_path / "scans").mkdir()
    user.in_next_dialog(QFileDialog, QFileDialog.accept)
    assert user.paint.ask_for_image_path("Export", "7-mended", folder / "7.TIF") == folder / "7-mended.TIF"


def test_a_photo_on_the_command_line_opens_in_the_workspace_last_used(start, textures, tmp_path):
    settings = tmp_path / "settings.json"
    first = start(textures[:1], settings=settings, workspace="repair")
    assert photo_in(first).name == "red" and "red" not in first.names
    first.window.close_without_asking()
    later = start(textures[1:2], settings=settings)
    assert later.window.workspace is later.window.repair and photo_in(later).name == "green"
    assert start(textures[1:2], settings=settings, workspace="paint").names == ["green"]


@pytest.mark.parametrize("workspace", ["blend", "structure"])
def test_the_other_workspaces_take_a_named_image_too(start, textures, workspace, monkeypatch):
    monkeypatch.setattr("texstudio.gui.session.Session._catch_up", lambda _: None)
    monkeypatch.setattr(
        f"texstudio.gui.{workspace}.workspace.{workspace.title()}Workspace.take_drop",
        lambda _, data: taken.extend(url.fileName() for url in data.urls()),
    )
    taken = []
    user = start(textures[:2], workspace=workspace)
    assert taken == ["red.png", "green.png"] and user.window.project.workspace == workspace
    assert user.window.workspace.isEnabled() and QApplication.activeModalWidget() is None
