"""Starting, crashing and quitting, each in a process and a home folder of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import platformdirs
import pytest

import texstudio
from texstudio.document.project import open_project

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="HOME does not move the home folder there")

ROOT = Path(texstudio.__file__).parents[1]
KERNELS = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("texture-studio", False)


@pytest.fixture
def run(tmp_path):
    def run(*arguments, status=0, **more):
        kept = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        places = {"HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": KERNELS, "PYTHONPATH": str(ROOT)}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=kept | places | more,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr and "QThread" not in done.stderr
        return done.stdout

    return run


@pytest.fixture
def play(run, textures):
    return lambda script, **more: run(Path(__file__).with_name("program.py"), script, *textures, **more)


def test_after_a_crash_the_next_start_offers_the_work_back(play, tmp_path):
    lost = play("crash", status=9)
    assert "unsaved True" in lost and play("recover") == lost
    (kept,) = (tmp_path / "home").rglob("texture-studio/**/*.*")
    assert kept.name == "settings.json"


def test_quitting_during_a_job(play):
    assert play("quit_while_growing") == "cancelled True\n"


def test_saving_on_the_way_out_does_not_wait_for_a_slow_method(play, tmp_path):
    assert play("save_and_quit_during_a_slow_method") == "cancelled True\n"
    assert open_project(tmp_path / "kept.tstudio").documents["paint"].mixture.table[1].any()


@pytest.fixture
def read_only(tmp_path):
    """An install and a home where a file stands in place of every folder, which stops even root."""
    install = tmp_path / "install"
    shutil.copytree(ROOT / "texstudio", install / "texstudio", ignore=shutil.ignore_patterns("__pycache__"))
    for package in list(install.rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    before = set(install.rglob("*"))
    yield {"PYTHONPATH": str(install)}
    assert set(install.rglob("*")) == before


def test_it_starts_paints_and_quits_with_a_read_only_install_and_home(play, read_only):
    assert "unsaved True" in play("paint_the_draft_and_quit", NUMBA_CACHE_DIR="", **read_only)


def test_a_read_only_home_gets_a_warning_that_autosave_is_off(play, tmp_path):
    (tmp_path / "home").touch()
    assert "unsaved True" in play("paint_until_warned")


def test_a_short_soak(run):
    assert "Faults: 0" in run("-m", "benchmarks.program.soak", "--actions", "120", "--seed", "1")
