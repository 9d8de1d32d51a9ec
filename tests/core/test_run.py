import os
import subprocess
import sys
import threading

import pytest

from texstudio.core.run import Progress, Run


def test_map_keeps_the_order_and_really_uses_threads():
    both = threading.Barrier(2, timeout=20)

    def work(item):
        if item < 2:
            both.wait()
        return item * item

    assert Run(0, 2).map(work, range(50)) == [item * item for item in range(50)]


def test_an_error_on_any_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Run(0, 4).map(lambda item: 1 / (item - 37), range(50))


def test_parts_report_on_the_scale_of_the_whole():
    seen = []
    Run(0, 1, seen.append).part(0.5, 1).part(0.2, 0.6).report(0.5, "stage")
    assert seen[0].fraction == pytest.approx(0.7)


def test_a_part_relays_the_reports_of_a_whole_job_without_its_pictures():
    seen = []
    Run(0, 1, Run(0, 1, seen.append).part(0.5, 1).relay).report(0.5, "stage", lambda: "picture")
    assert seen == [Progress(0.75, "stage")]
    assert Run(0, 1).relay is None


def test_import_loads_no_qt_and_needs_no_writable_cache(tmp_path):
    (tmp_path / "file").touch()
    script = (
        "import sys, texstudio as ts; [getattr(ts, name) for name in ts.__all__];"
        "print('PySide6' in sys.modules, 'numba' in sys.modules)"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "file" / "impossible")}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment).strip() == b"False False"
