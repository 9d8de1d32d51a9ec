"""Kernels that come compiled, as they do in the Windows installer. A checkout or a wheel has none."""

import os
import secrets
import shutil
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).absolute().with_name("kernels")  # holds a folder for each module, as the cache does
TOO_OLD = (
    "This processor lacks AVX2, so the engines that came with Texture Studio do not suit it. "
    "Others are being compiled for it. That takes some minutes, and happens only once."
)

# Without a list of features, numba would add those of the processor that it runs on.
_TARGET = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2"}
_NEEDED = {"avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe"}  # all that this level adds to AVX


def choose_target() -> None:
    """Have numba, which is not yet imported, ask for the code that was shipped, if this processor runs it."""
    if FOLDER.is_dir() and not is_processor_too_old() and not _TARGET.keys() & os.environ.keys():
        os.environ.update(_TARGET)


def is_in_use() -> bool:
    """Known once numba is loaded."""
    return FOLDER.is_dir() and _TARGET.items() <= os.environ.items()


def is_processor_too_old() -> bool:
    """Whether kernels were shipped, and cannot run here."""
    return FOLDER.is_dir() and not _features() >= _NEEDED


def copy(name: str, place: Path) -> None:
    """Start the cache's folder `place` from the shipped one of this name. It appears whole, or not at all."""
    if place.exists() or not (FOLDER / name).is_dir():
        return
    draft = place.with_name(secrets.token_hex(8))
    try:
        draft.mkdir()
        for file in (FOLDER / name).iterdir():
            shutil.copyfile(file, draft / file.name)
        draft.rename(place)
    except OSError:  # another process was quicker, or else they will be compiled
        shutil.rmtree(draft, ignore_errors=True)


@cache
def _features() -> set[str]:
    from llvmlite.binding import get_host_cpu_features

    return {name for name, is_present in get_host_cpu_features().items() if is_present}
