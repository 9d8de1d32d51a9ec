"""Knowing what is compiled, and compiling the rest ahead of need."""

import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from texstudio.compiling import cache
from texstudio.compiling.loading import numba
from texstudio.gui import compiler
from texstudio.jobs import warm_up


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A stand-in for the package, whose part "patch" has been warmed up."""
    for name in ("engines/clumps.py", "gui/app.py"):
        (file := tmp_path / "here" / name).parent.mkdir(parents=True)
        file.touch()
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "here")
    monkeypatch.setattr(cache, "_cache_key", cache._cache_key.__wrapped__)
    monkeypatch.setattr(cache, "cache_folder", lambda _: tmp_path)
    monkeypatch.setitem(warm_up.PARTS, "patch", lambda: None)
    warm_up.warm_up("patch")
    assert cache.is_warm("patch") and not cache.is_warm("repair")
    return tmp_path / "here"


def test_a_moved_checkout_is_not_warm(package, monkeypatch):
    monkeypatch.setattr(cache, "_PACKAGE", shutil.copytree(package, package.with_name("there")))
    assert not cache.is_warm("patch")


def test_another_python_is_not_warm(package, monkeypatch):
    monkeypatch.setattr(cache, "sys", SimpleNamespace(version_info=(3, 99, 0)))
    assert not cache.is_warm("patch")


def test_another_processor_is_not_warm(package, monkeypatch):
    codegen = type(numba().core.registry.cpu_target.target_context.codegen())
    monkeypatch.setattr(codegen, "magic_tuple", lambda _: ("other", "other", ""))
    assert not cache.is_warm("patch")


@pytest.mark.parametrize(("name", "is_warm"), [("engines/clumps.py", False), ("gui/app.py", True)])
def test_only_a_file_that_may_hold_kernels_counts(package, name, is_warm):
    os.utime(package / name, (1, 1))
    assert cache.is_warm("patch") == is_warm


def test_the_missing_parts_are_compiled_one_at_a_time(package, monkeypatch):
    started, ended = [], set()

    def child_for(part, is_urgent):
        assert not is_urgent and ended == set(started)
        started.append(part)
        return SimpleNamespace(poll=lambda: 0 if part in ended else None)

    monkeypatch.setattr(compiler, "_child_for", child_for)
    ahead = compiler.Compiler()
    while ahead.work_ahead():
        assert ahead.work_ahead()
        ended.update(started)
    assert started[:2] == ["layers", "repair"] and sorted(started) == sorted(warm_up.PARTS.keys() - {"patch"})


FIRST_STEPS = """
import numpy as np
from numba.core.dispatcher import Dispatcher

import texstudio as ts
from texstudio.document.brush import Brush, Point
from texstudio.document.history import Step
from texstudio.document.paint import sample, stacking, views
from texstudio.document.paint.display import take_snapshot
from texstudio.document.paint.presets import PRESETS
from texstudio.document.paint.views import View, Viewer
from texstudio.document.paint.strokes import PaintStroke
from texstudio.files.samples import sample_path
from texstudio.jobs.warm_up import PARTS


def compile_aloud(kernel, types):
    if kernel.targetoptions.get("nogil"):
        print(kernel.__name__, end=" ")
    return compile_quietly(kernel, types)


def after_warming(part):
    Dispatcher.compile = compile_quietly
    PARTS[part]()
    Dispatcher.compile = compile_aloud


compile_quietly, sample.SHAPE = Dispatcher.compile, (300, 400)
after_warming("layers")
painting = sample.sample_document()
painting.grow()
PaintStroke(painting, 1, Brush(), False).extend([Point(50, 50), Point(90, 200)])
presets = [each.layer(painting.mixture) for each in PRESETS.values()]
painting.go_on(Step("Presets"), stacking.added(painting.mixture, presets))
take_snapshot(painting, viewer := Viewer(View("lit"), may_be_rough=True))
viewer.is_hurried, views._ROUGH_PIXELS = True, 9000
painting.go_on(Step("Drag"), stacking.adjusted(painting.mixture, 0, saturation=50))
assert take_snapshot(painting, viewer).rough is not None

after_warming("repair")
photo = ts.read_image(sample_path("rocket")).pixels[:300, :300]
for side in (12, 120):
    hole = np.pad(np.ones((side, side), bool), (300 - side) // 2)
    ts.fill(photo, hole)
    ts.clone(photo, hole, (50, 50))
ts.find_damage(photo)
"""


def test_the_first_picture_and_the_first_heal_need_no_kernel_that_warming_up_misses():
    """In a new process, since this one has loaded kernels for other tests."""
    done = subprocess.run([sys.executable, "-c", FIRST_STEPS], capture_output=True, text=True)
    assert not done.returncode, done.stderr
    assert not done.stdout, f"jobs/warm_up.py must call these: {done.stdout}"
