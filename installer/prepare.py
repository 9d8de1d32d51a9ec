"""Run by the runtime's own Python, under Wine: compile the kernels and the bytecode that are shipped.

Importing every module also proves that nothing which the program needs was left out.
"""

import pkgutil
import py_compile
import shutil
import sys
from importlib import import_module
from pathlib import Path

import texstudio
from texstudio.compiling import shipped
from texstudio.compiling.cache import cache_folder
from texstudio.compiling.loading import numba
from texstudio.jobs.warm_up import PARTS


def main() -> None:
    shipped.FOLDER.mkdir()
    numba()
    if not shipped.is_in_use():
        sys.exit("The kernels run as they are compiled, so this needs a processor with AVX2.")
    for work in PARTS.values():
        work()
    for module in pkgutil.walk_packages(texstudio.__path__, "texstudio."):
        if file := import_module(module.name).__file__:
            ship_kernels_of(Path(file))
    for file in {getattr(module, "__file__", None) for module in list(sys.modules.values())}:
        if file and file.endswith(".py") and Path(file).is_relative_to(sys.prefix):
            # By content, since installing may change a file's time.
            py_compile.compile(file, invalidation_mode=py_compile.PycInvalidationMode.CHECKED_HASH)


def ship_kernels_of(module: Path) -> None:
    if folder := cache_folder(module):
        inner = numba().core.caching.UserProvidedCacheLocator.get_suitable_cache_subpath(str(module))
        for file in (folder / inner).glob("*.nb[ic]"):
            (shipped.FOLDER / folder.name).mkdir(exist_ok=True)
            shutil.copyfile(file, shipped.FOLDER / folder.name / file.name)


if __name__ == "__main__":
    main()
