"""Kernels that were compiled in one place, and are installed in another."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from texstudio.compiling import cache, shipped

KERNEL = """
from texstudio.compiling.kernel import kernel

@kernel
def double(x):
    return 2 * x
"""
USE = """
import sys
from pathlib import Path
from texstudio.compiling import cache, shipped
shipped.FOLDER = Path(sys.argv[1])
if sys.argv[2:]:
    shipped._features = lambda: shipped._NEEDED - {"avx2"}
from room.doubling import double
print(double(21), sum(double.made.stats.cache_hits.values()), cache.is_warm("patch"))
"""


@pytest.mark.skipif(not shipped._features() >= shipped._NEEDED, reason="this processor lacks AVX2")
def test_they_are_used_wherever_they_are_installed_but_not_by_an_old_processor(tmp_path):
    def use(place, *old):
        (module := tmp_path / place / "room/doubling.py").parent.mkdir(parents=True)
        module.write_text(KERNEL)
        settings = {"NUMBA_CACHE_DIR": str(tmp_path / place), "PYTHONPATH": str(cache._PACKAGE.parent)}
        command = [sys.executable, "-c", USE, kernels, *old]
        return subprocess.check_output(
            command, cwd=tmp_path / place, env=os.environ | settings, text=True
        ).split()

    (kernels := tmp_path / "shipped").mkdir()
    assert use("builder")[:2] == ["42", "0"]
    (compiled,) = tmp_path.glob("builder/kernels/room.doubling-*/*")
    shutil.copytree(compiled, kernels / compiled.parent.name)
    assert use("user") == ["42", "1", "True"]
    assert use("user of an old processor", "old") == ["42", "0", "False"]


def test_a_folder_that_refuses_is_tried_only_once(tmp_path, monkeypatch):
    """As on Windows, where the folder exists, `os.access` says yes, and `tempfile` would go on trying."""

    def refuse(path, *_, **__):
        tried.append(Path(path))
        raise PermissionError

    tried = []
    with monkeypatch.context() as windows:
        windows.setattr(os, "open", refuse)
        assert not cache._is_writable(tmp_path)
    assert [each.parent for each in tried] == [tmp_path]
