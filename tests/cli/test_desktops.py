"""Being started by a desktop: from its menu, and with no console."""

import configparser
import shutil
import subprocess
import sys

import pytest

from texstudio.cli import console, main, terminal
from texstudio.files import fault_log

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it is for Linux's desktops")


@pytest.fixture
def shown(monkeypatch, tmp_path):
    shown = []
    monkeypatch.setattr(console, "_show", shown.append)
    monkeypatch.setattr(fault_log, "log_path", lambda: tmp_path / "logs/faults.log")
    return shown


def without_streams(monkeypatch):
    for name in "stdout", "stderr":
        monkeypatch.setattr(sys, name, None)


def test_nothing_is_written_to_a_stream_that_is_not_there(monkeypatch):
    without_streams(monkeypatch)
    terminal.say("a note")
    terminal.show("a finding")
    with terminal.progress_bar() as progress:
        assert progress is None


def test_with_no_console_only_a_failure_is_shown(shown, monkeypatch):
    without_streams(monkeypatch)
    assert console.run_unseen(lambda: main(["grow", "--help"])) == 0 and not shown
    assert console.run_unseen(lambda: main(["gone.png"])) == 2
    assert shown[0].startswith("gone.png is neither a file")


def test_with_no_console_a_fault_is_shown_and_logged(shown, tmp_path):
    assert console.run_unseen(lambda: 1 // 0) == 1
    log = tmp_path / "logs/faults.log"
    assert str(log) in shown[0] and "1 // 0" in log.read_text()


@linux_only
def test_the_desktop_entry_and_the_file_type_come_and_go(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/my $5 100%/python")
    assert main(["desktop"]) == 0
    entry = configparser.RawConfigParser()
    entry.read(path := tmp_path / "applications/texture-studio.desktop")
    assert entry["Desktop Entry"]["Exec"] == r'"/my \\$5 100%%/python" -m texstudio %F'
    assert any(tmp_path.glob(f"icons/hicolor/*/apps/{entry['Desktop Entry']['Icon']}.png"))
    if shutil.which("desktop-file-validate"):
        subprocess.run(["desktop-file-validate", path], check=True)
    if shutil.which("update-mime-database"):
        assert f"{entry['Desktop Entry']['MimeType'][:-1]}:*.tstudio" in (tmp_path / "mime/globs").read_text()
    assert main(["desktop", "--remove"]) == 0
    assert not [each for each in tmp_path.rglob("*texture-studio*") if each.is_file()]
