"""The folder that is installed: Python, the locked packages, this program and its launchers."""

import os
import shutil
import sys
from pathlib import Path

from packaging.requirements import Requirement
from PIL import Image

from installer.places import BUILD, HERE, PACKAGES, PROJECT, ROOT, kept, remove, run

PYTHON = "3.12"
DLL = f"python{PYTHON.replace('.', '')}"
_EXTRAS = ("exr",)
# pillow-heif's wheels hold the x265 encoder, under the GPL. Its author's pi-heif is the same, less that.
_SUBSTITUTES = {"pillow-heif": "pi-heif==1.4.0"}

# Of conda-forge's Python. Windows 10 and later have the C library themselves.
_PYTHON_FILES = (
    "python*.exe",
    "python*.dll",
    "vcruntime140*.dll",
    "msvcp140*.dll",
    "vcomp140.dll",
    "zlib.dll",
)
_PYTHON_LIBRARIES = (
    "ffi-*.dll",
    "libbz2.dll",
    "libcrypto*.dll",
    "libexpat.dll",
    "liblzma.dll",
    "libssl*.dll",
)
_UNUSED_IN_PYTHON = (
    *("site-packages", "__pycache__", "test", "idlelib", "tkinter", "turtledemo", "ensurepip", "lib2to3"),
    *("venv", "pydoc_data", "sqlite3", "_sqlite3.pyd", "_tkinter.pyd", "_test*", "*_test.pyd", "*.pdb"),
)
# Some of Qt's modules are under the GPL alone, so only those that are named here are taken.
_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets")
_QT_FILES = (
    *("*.py", "support/*.py", "pyside6.abi3.dll", "msvcp140*.dll", "vcruntime140*.dll"),
    *(name for module in _QT_MODULES for name in (f"Qt{module}.pyd", f"Qt6{module}.dll")),
    *(f"plugins/platforms/q{name}.dll" for name in ("windows", "offscreen")),
    *(f"plugins/imageformats/q{name}.dll" for name in ("gif", "ico", "jpeg", "svg", "tiff", "webp")),
)
_UNUSED_IN_PACKAGES = (
    "imageio_ffmpeg/binaries/ffmpeg*",  # under the GPL. One that the user has installed is found instead
    *("qtawesome/fonts/[!m]*", "qtawesome/fonts/materialdesignicons5*"),  # the window loads only one
    *("bin", "share", ".lock", "*.whl", "shiboken6/include", "shiboken6/lib", "pyqtgraph/examples"),
    *("**/tests", "**/*.lib", "**/*.a", "*.dist-info/direct_url.json"),
)


def fetch_python() -> Path:
    """conda-forge's build of CPython for Windows, as an environment."""
    options = "--yes", "--quiet", "--platform", "win-64", "--override-channels", "--channel", "conda-forge"
    return kept(
        "python",
        PYTHON,
        lambda folder: run("micromamba", "create", "--prefix", folder, *options, f"python={PYTHON}"),
    )


def requirements() -> list[str]:
    extras = (each for extra in _EXTRAS for each in PROJECT["optional-dependencies"][extra])
    return [_SUBSTITUTES.get(Requirement(each).name, each) for each in (*PROJECT["dependencies"], *extras)]


def assemble(folder: Path, python: Path) -> None:
    """All but the kernels and the licences."""
    remove(folder)
    _copy_python(python, folder)
    _copy_packages(_fetch_packages(), folder / PACKAGES)
    _uv_install(folder / PACKAGES, "--no-deps", "--reinstall", str(ROOT))
    for pattern in _UNUSED_IN_PACKAGES:
        for path in list((folder / PACKAGES).glob(pattern)):
            remove(path)
    _build_launchers(python, folder)


def icon() -> Path:
    Image.open(ROOT / "texstudio/resources/icon.png").save(BUILD / "icon.ico")
    return BUILD / "icon.ico"


def _fetch_packages() -> Path:
    lock = ROOT / "requirements.lock"
    # pyvips publishes no wheel, but is pure Python.
    options = "--constraints", str(lock), "--only-binary=:all:", "--no-binary=pyvips", *requirements()
    return kept(
        "packages", (PYTHON, options, lock.read_bytes()), lambda folder: _uv_install(folder, *options)
    )


def _uv_install(folder: Path, *arguments: str) -> None:
    """pip would read the markers of the system that it runs on, and so miss what only Windows needs."""
    system = "--python-platform=x86_64-pc-windows-msvc", f"--python-version={PYTHON}"
    uv = sys.executable, "-m", "uv", "pip", "install", "--quiet", "--link-mode=copy"
    run(*uv, "--python", sys.executable, "--target", folder, *system, *arguments)


def _copy_python(python: Path, folder: Path) -> None:
    for name in "Lib", "DLLs":
        shutil.copytree(python / name, folder / name, ignore=shutil.ignore_patterns(*_UNUSED_IN_PYTHON))
    for pattern in *_PYTHON_FILES, *(f"Library/bin/{each}" for each in _PYTHON_LIBRARIES):
        for file in _matches(python, pattern):
            shutil.copy(file, folder)
    # With this file, Python ignores the registry, PYTHONPATH and any packages that the user has installed.
    (folder / f"{DLL}._pth").write_text("DLLs\nLib\nLib\\site-packages\n")


def _copy_packages(packages: Path, folder: Path) -> None:
    shutil.copytree(
        packages,
        folder,
        ignore=lambda inside, _: ["PySide6"] * (Path(inside) == packages),
        copy_function=os.link,
    )
    for pattern in _QT_FILES:
        for file in _matches(packages / "PySide6", pattern):
            (copy := folder / file.relative_to(packages)).parent.mkdir(parents=True, exist_ok=True)
            os.link(file, copy)


def _matches(folder: Path, pattern: str) -> list[Path]:
    if not (files := list(folder.glob(pattern))):
        sys.exit(f"{folder} no longer has {pattern}; bring the lists in {__file__} up to date.")
    return files


def _build_launchers(python: Path, folder: Path) -> None:
    resources, numbers = BUILD / "launcher.o", PROJECT["version"].replace(".", ",")
    defined = f"-DNUMBERS={numbers}", f"-DVERSION={PROJECT['version']}"
    run(
        "x86_64-w64-mingw32-windres",
        *defined,
        "-I",
        icon().parent,
        "-I",
        HERE,
        HERE / "launcher.rc",
        resources,
    )
    for name, kind in ("Texture Studio.exe", "-mwindows"), ("texstudio.exe", "-mconsole"):
        options = kind, "-municode", "-O2", "-s", "-Wl,--stack,4194304", "-I", python / "include"
        inputs = HERE / "launcher.c", resources, python / f"{DLL}.dll"
        run("x86_64-w64-mingw32-gcc", *options, *inputs, "-o", folder / name)
