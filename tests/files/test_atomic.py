import errno
import os
import time
from pathlib import Path

import pytest

from texstudio.core.errors import InputError
from texstudio.files.atomic import all_or_none, check_writable, writing


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    for name in "a.png", "c.png":
        Path(name).write_bytes(b"old")


@pytest.fixture
def refuse(monkeypatch):
    """Make the first replacements of c.png fail."""

    def refuse(times, code=errno.EACCES):
        replace, left = Path.replace, iter(range(times))

        def grudging(new, target):
            if target.name == "c.png" and next(left, None) is not None:
                raise OSError(code, os.strerror(code))
            return replace(new, target)

        monkeypatch.setattr(Path, "replace", grudging)

    return refuse


def write(*names):
    with all_or_none():
        for name in names:
            with writing(name) as file:
                file.write(b"new")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


OLD = {"a.png": b"old", "c.png": b"old"}


def test_a_file_that_is_held_for_a_moment_is_replaced(refuse):
    refuse(3)
    write("a.png", "b.png", "c.png")
    assert contents() == dict.fromkeys(["a.png", "b.png", "c.png"], b"new")


@pytest.mark.parametrize("has_links", [True, False])
def test_if_it_stays_held_the_old_files_stand_and_the_new_are_kept(refuse, monkeypatch, has_links):
    def no_link(*_):
        raise OSError(errno.EPERM, "no links")

    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    refuse(99)
    Path("c (new 1).png").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"c\.png: another program holds it.*c \(new 2\)\.png"):
        write("a.png", "b.png", "c.png")
    kept = dict.fromkeys(["a (new 1).png", "b (new 1).png", "c (new 2).png"], b"new")
    assert contents() == OLD | kept | {"c (new 1).png": b"mine"}


def test_a_failure_at_any_stage_leaves_all_as_it_was(refuse):
    with pytest.raises(InputError, match="folder does not exist"):
        write("a.png", "b.png", "absent/c.png")
    with pytest.raises(KeyboardInterrupt), all_or_none():
        write("a.png", "b.png")
        raise KeyboardInterrupt
    refuse(1, errno.ENOSPC)
    with pytest.raises(InputError, match=r"c\.png: no space"):
        write("a.png", "b.png", "c.png")
    assert contents() == OLD


def test_only_stale_drafts_are_cleared():
    stale, fresh, foreign = f".texstudio-{'a' * 16}.tmp", f".texstudio-{'b' * 16}.tmp", ".texstudio-mine.tmp"
    for name in stale, fresh, foreign:
        Path(name).touch()
    for name in stale, foreign:
        os.utime(name, (0, time.time() - 3 * 24 * 3600))
    write("a.png")
    assert contents().keys() == {*OLD, fresh, foreign}


def test_a_folder_is_tried_rather_than_taken_at_its_word(monkeypatch):
    """As on Windows, where `os.access` knows nothing of who may write."""

    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    check_writable("new.png")
    assert sorted(each.name for each in Path().iterdir()) == ["a.png", "c.png"]
    with monkeypatch.context() as windows, pytest.raises(InputError, match="access is denied"):
        windows.setattr(os, "open", refuse)
        check_writable("new.png")
