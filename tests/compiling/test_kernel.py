from pathlib import Path

import texstudio
from texstudio.compiling.kernel import _reached_from

PACKAGE = Path(texstudio.__file__).parent


def test_a_cache_is_keyed_by_what_its_kernels_can_call_and_by_no_more():
    reached = {file.relative_to(PACKAGE).as_posix() for file in _reached_from(PACKAGE / "engines/clumps.py")}
    assert {"engines/clumps.py", "core/hashing.py", "compiling/kernel.py", "core/errors.py"} <= reached
    assert "core/placements.py" not in reached


def test_kernels_import_in_the_one_form_that_the_key_reads():
    for file in PACKAGE.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        if "core.kernel import kernel" in text or "core.kernel import inline" in text:
            assert "\nimport texstudio" not in text and "\nfrom ." not in text, file
