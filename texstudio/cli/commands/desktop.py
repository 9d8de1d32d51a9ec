"""texstudio desktop"""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import platformdirs
from typer import Option

from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.document.project import SUFFIX
from texstudio.files.atomic import all_or_none, explained, writing
from texstudio.files.samples import ICON

_ID = "texture-studio"  # the window gives the desktop the same
_TYPE = "application/x-texture-studio-project"
_ENTRY = f"""[Desktop Entry]
Type=Application
Name=Texture Studio
Comment=Paint, grow and repair textures from examples
Exec={{python}} -m texstudio %F
Icon={_ID}
StartupWMClass={_ID}
Categories=Graphics;2DGraphics;RasterGraphics;
MimeType={_TYPE};
"""
_FILE_TYPE = f"""<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{_TYPE}">
    <comment>Texture Studio project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="{_ID}"/>
    <glob pattern="*{SUFFIX}"/>
  </mime-type>
</mime-info>
"""


def desktop(remove: Annotated[bool, Option("--remove", help="Take them away again.")] = False) -> None:
    """On Linux, add Texture Studio to your applications, and have it open .tstudio files."""
    if sys.platform in ("win32", "darwin"):
        raise InputError("This command is for Linux's desktops. On Windows, the installer does the same.")
    home = platformdirs.user_data_path()
    files = {
        home / f"applications/{_ID}.desktop": _ENTRY.format(python=_quoted(sys.executable)).encode(),
        home / f"mime/packages/{_ID}.xml": _FILE_TYPE.encode(),
        home / f"icons/hicolor/256x256/apps/{_ID}.png": ICON.read_bytes(),
    }
    with all_or_none():
        for path, content in files.items():
            if remove:
                _remove(path)
            else:
                _write(path, content)
    _refresh("update-mime-database", home / "mime")
    _refresh("update-desktop-database", home / "applications")
    say(f"{'Removed' if remove else 'Added'} the desktop entry, the file type and the icon in {home}.")


def _quoted(argument: str) -> str:
    """For the key Exec, whose backslashes are read twice: once as a string's, and once as a command's."""
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", argument).replace("\\", "\\\\").replace("%", "%%")
    return f'"{escaped}"'


def _write(path: Path, content: bytes) -> None:
    with explained("write", path):
        path.parent.mkdir(parents=True, exist_ok=True)
    with writing(path) as file:
        file.write(content)


def _remove(path: Path) -> None:
    with explained("remove", path):
        path.unlink(missing_ok=True)


def _refresh(tool: str, folder: Path) -> None:
    if not folder.is_dir():
        return
    if not shutil.which(tool) or subprocess.run([tool, folder], capture_output=True).returncode:
        say(f"{tool} is missing or failed, so the desktop may not know which program opens {SUFFIX} files.")
