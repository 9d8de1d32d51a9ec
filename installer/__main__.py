"""Build the Windows installer into dist/.

python -m installer            the one to hand out
python -m installer --quick    the same, but not compressed, which saves minutes while you try a change
"""

import shutil
import sys
from pathlib import Path

from PIL import Image, ImageOps

from installer import licences, runtime
from installer.places import BUILD, HERE, INSTALLER, PROJECT, ROOT, remove, run
from installer.wine import as_windows, fresh_prefix

MOST_BYTES = 150_000_000
_TOOLS = ("micromamba", "wine", "makensis", "x86_64-w64-mingw32-gcc")
_SIDEBAR = 328, 628  # twice the size that NSIS shows at 100%


def build(is_quick: bool) -> None:
    stage = BUILD / "stage"
    remove(stage)
    print("Gathering Python and the packages...", flush=True)
    python = runtime.fetch_python()
    runtime.assemble(stage / "runtime", python)
    licences.write(stage / "runtime", python, stage / "licences")
    print("Compiling the kernels that have changed, under Wine...", flush=True)
    with fresh_prefix(BUILD / "wine", python) as wine:
        cache = {"NUMBA_CACHE_DIR": as_windows(BUILD / "kernels")}
        wine.run(stage / "runtime/python.exe", "-B", as_windows(HERE / "prepare.py"), env=cache)
    print("Packing...", flush=True)
    _pack(stage, is_quick)
    size = INSTALLER.stat().st_size
    print(f"Wrote {INSTALLER.relative_to(ROOT)}, of {size / 1e6:.1f} MB.")
    if size >= MOST_BYTES and not is_quick:
        sys.exit(f"That is over the limit of {MOST_BYTES // 10**6} MB.")


def _pack(stage: Path, is_quick: bool) -> None:
    with Image.open(ROOT / "texstudio/resources/materials/cobbles.jpg") as cobbles:
        ImageOps.fit(cobbles, _SIDEBAR).save(BUILD / "sidebar.bmp")
    names = {
        "VERSION": PROJECT["version"],
        "STAGE": stage,
        "OUTPUT": INSTALLER,
        "ICON": runtime.icon(),
        "PICTURE": BUILD / "sidebar.bmp",
        "PYTHON_DLL": f"{runtime.DLL}.dll",
        "KILOBYTES": sum(each.stat().st_size for each in stage.rglob("*") if each.is_file()) // 1024,
    }
    defined = [f"-D{name}={value}" for name, value in names.items()] + ["-DQUICK"] * is_quick
    INSTALLER.parent.mkdir(exist_ok=True)
    run("makensis", "-V2", "-WX", *defined, HERE / "setup.nsi")


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["--quick"]):
        sys.exit(__doc__)
    if missing := [each for each in _TOOLS if not shutil.which(each)]:
        sys.exit(f"This needs {', '.join(missing)}. docs/reference/install.md says how to get them.")
    build(is_quick=bool(sys.argv[1:]))
