"""run.py, with every command that it would start recorded instead."""

import os
import sys

import pytest

import run
from texstudio.jobs import warm_up

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")
ABSENT = {"libabsent.so.1": "libabsent1"}


@pytest.fixture
def commands(monkeypatch):
    commands = []
    monkeypatch.setattr(run, "succeeds", lambda command, folder=None: commands.append(command) or True)
    return commands


@pytest.fixture
def project(tmp_path):
    for name in ("pyproject.toml", run.LOCK):
        (tmp_path / name).write_text("first")
    for python in (tmp_path / ".venv/bin/python", tmp_path / ".venv/Scripts/python.exe"):
        python.parent.mkdir(parents=True)
        python.touch()
    return tmp_path


@pytest.fixture
def debian(monkeypatch, commands):
    monkeypatch.setattr(run.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(run, "loads", lambda _: any("libabsent1" in command for command in commands))


@pytest.mark.parametrize("name", ["pyproject.toml", run.LOCK])
def test_it_installs_only_when_the_dependencies_have_changed(project, commands, name):
    installs = []
    for content in ("first", "first", "second", "second"):
        (project / name).write_text(content)
        run.ensure_environment(project)
        installs.append(sum("install" in command for command in commands))
    assert installs == [1, 1, 2, 2]


def test_the_test_tools_come_only_for_the_tests_and_only_once(project, commands):
    for for_tests in (False, True, False, True):
        run.ensure_environment(project, for_tests)
    installs = [command for command in commands if "install" in command]
    assert [each[each.index("--editable") + 1] for each in installs] == [".[exr]", ".[test]"]
    assert all(run.LOCK in each for each in installs)


def test_it_compiles_parts_that_exist(project, commands):
    run.ensure_environment(project)
    assert commands[-1][2] == warm_up.__name__ and {"patch", "repair"} <= {*commands[-1]} & {*warm_up.PARTS}


def test_a_system_that_the_lock_does_not_fit_gets_other_wheels(project, monkeypatch):
    tried = []
    monkeypatch.setattr(
        run, "succeeds", lambda command, _=None: tried.extend(command) or run.LOCK not in command
    )
    run.ensure_environment(project)
    assert tried.index(run.LOCK) < tried.index("--prefer-binary")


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
    assert run.needed_libraries(["--workspace", "repair"]) == run.needed_libraries([])
    assert not run.needed_libraries(["grow", "a.png"])
    monkeypatch.delenv("DISPLAY")
    assert not run.needed_libraries([])
    assert run.needed_libraries(["test"]) == run.QT_LIBRARIES


def test_the_way_to_a_project_in_an_accented_folder_is_written_in_ascii(tmp_path):
    root = tmp_path.resolve() / "Ángel"
    (packages := root / ".venv/Lib/site-packages").mkdir(parents=True)
    (file := packages / "_editable_impl_texstudio.pth").write_bytes(os.fsencode(root))
    run.mend_path_files(root / ".venv", root)
    assert (packages / file.read_text("ascii")).resolve() == root
