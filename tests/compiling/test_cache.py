import subprocess
import sys

import pytest

from texstudio.compiling import cache


def reached_from(module):
    return {file.relative_to(cache._PACKAGE).as_posix() for file in cache._reached_from(module)}


def test_a_cache_is_keyed_by_what_its_kernels_can_call_and_by_no_more():
    reached = reached_from(cache._PACKAGE / "engines/clumps.py")
    assert {"engines/clumps.py", "core/hashing.py", "compiling/kernel.py", "core/errors.py"} <= reached
    assert "core/placements.py" not in reached


@pytest.mark.parametrize(
    "line",
    [
        "from texstudio.room.callee import f",
        "from texstudio.room import (\n    callee as other,\n)",
        "import numpy, texstudio.room.callee",
        "from .callee import f",
        "from ..room import callee",
    ],
)
def test_every_form_of_import_is_followed(line, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "texstudio")
    (room := tmp_path / "texstudio/room").mkdir(parents=True)
    for name in "callee", "unused":
        (room / f"{name}.py").touch()
    (room / "caller.py").write_text(f'"""\nfrom texstudio.room import unused\n"""\n{line}\n')
    assert reached_from(room / "caller.py") == {"room/caller.py", "room/callee.py"}


def test_the_imports_of_every_module_can_be_read():
    for file in cache._PACKAGE.rglob("*.py"):
        is_importing = "\nfrom texstudio" in file.read_text(encoding="utf-8")
        assert len(reached_from(file)) > is_importing, file


def test_no_module_loads_numba_by_being_imported():
    code = """
import importlib, pkgutil, sys, texstudio
for module in pkgutil.walk_packages(texstudio.__path__, "texstudio."):
    if not module.name.startswith(("texstudio.__main__", "texstudio.files.formats.")):
        importlib.import_module(module.name)
sys.exit("numba" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
