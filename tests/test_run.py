"""run.py, with every command that it would start recorded instead."""

import os
import sys

import pytest

import run

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")
ABSENT = {"libabsent.so.1": "libabsent1"}


@pytest.fixture
def commands(monkeypatch):
    commands = []
    monkeypatch.setattr(run, "succeeds", lambda command, folder=None: commands.append(command) or True)
    return commands


@pytest.fixture
def project(tmp_path):
    (tmp_path / "pyproject.toml").write_text("first")
    for python in (tmp_path / ".venv/bin/python", tmp_path / ".venv/Scripts/python.exe"):
        python.parent.mkdir(parents=True)
        python.touch()
    return tmp_path


@pytest.fixture
def debian(monkeypatch, commands):
    monkeypatch.setattr(run.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(run, "loads", lambda _: any("libabsent1" in command for command in commands))


def test_it_installs_only_when_pyproject_has_changed(project, commands):
    installs = []
    for content in ("first", "first", "second", "second"):
        (project / "pyproject.toml").write_text(content)
        run.ensure_environment(project)
        installs.append(sum("install" in command for command in commands))
    assert installs == [1, 1, 2, 2]


def test_a_failed_install_is_tried_again(project, monkeypatch):
    monkeypatch.setattr(run, "succeeds", lambda command, folder=None: "install" not in command)
    for _ in range(2):
        with pytest.raises(SystemExit, match="install failed"):
            run.ensure_environment(project)


@linux_only
@pytest.mark.parametrize(("user", "prefix"), [(0, []), (1000, ["sudo"])])
def test_missing_libraries_are_installed_by_root_or_with_consent(debian, commands, monkeypatch, user, prefix):
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(run, "agrees", lambda _: user != 0)
    run.ensure_libraries(ABSENT)
    assert commands[-1] == [*prefix, "apt-get", "install", "-y", "libabsent1"]


@linux_only
def test_without_consent_they_are_only_named(debian, commands, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit):
        run.ensure_libraries(ABSENT)
    said = capsys.readouterr().err
    assert "libabsent.so.1" in said
    assert "sudo apt-get install -y libabsent1" in said
    assert commands == []


@linux_only
def test_only_the_window_and_the_tests_need_libraries(debian, monkeypatch):
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("DISPLAY", "set")
    assert "libxcb-cursor.so.0" in run.needed_libraries([])
    assert not run.needed_libraries(["grow", "a.png"])
    monkeypatch.delenv("DISPLAY")
    assert not run.needed_libraries([])
    assert run.needed_libraries(["test"]) == run.QT_LIBRARIES
