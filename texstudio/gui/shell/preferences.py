"""What the window remembers between runs. docs/reference/projects.md describes the file.

Nothing here is worth a message: what cannot be read takes its default, and what cannot be written is let go.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QMenu, QSplitter, QWidget

from texstudio.core.errors import InputError
from texstudio.document.brush import Brush
from texstudio.files.atomic import writing
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.widgets import dialogs
from texstudio.gui.workspace import Workspace

VERSION = 1
MAX_RECENT = 10
_ABSURD = 10**6


@dataclass(frozen=True)
class Preferences:
    recent: tuple[str, ...] = ()  # projects, the latest first
    folder: str = ""  # where file dialogs open
    layout: dict[str, str] = field(default_factory=dict)  # Qt's own records, in Base64
    brushes: dict[str, Brush] = field(default_factory=dict)  # by workspace
    workspace: str = ""  # the one that was in front
    library: tuple[str, ...] = ()  # the folders of materials that Paint's library shows


class PreferenceFile:
    """Without a path, it remembers only until the program ends."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._is_newer = False
        self.values = Preferences()
        self._read()

    def update(self, **changes: Any) -> None:
        self._read()  # another copy of the program may have written since
        self._write(replace(self.values, **changes))

    def add_recent(self, project: Path) -> None:
        self._read()
        recent = dict.fromkeys([str(project.absolute()), *self.values.recent])
        self._write(replace(self.values, recent=tuple(recent)[:MAX_RECENT]))

    def _read(self) -> None:
        if self._path is None:
            return
        with suppress(OSError, ValueError, RecursionError):
            stored = _of_kind(json.loads(self._path.read_bytes()), dict)
            version = _of_kind(stored.get("version"), int)
            self._is_newer = version > VERSION
            if version == VERSION:
                self.values = _parsed(stored)

    def _write(self, values: Preferences) -> None:
        self.values = values
        if self._path is None or self._is_newer:
            return
        with suppress(OSError, InputError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with writing(self._path) as file:
                file.write(json.dumps({"version": VERSION, **asdict(values)}, indent=1).encode())


def _parsed(stored: dict[str, Any]) -> Preferences:
    recent = [each for each in _of_kind(stored.get("recent"), list) if isinstance(each, str)]
    layout, brushes = (_of_kind(stored.get(key), dict) for key in ("layout", "brushes"))
    return Preferences(
        tuple(recent[:MAX_RECENT]),
        _of_kind(stored.get("folder"), str),
        {name: each for name, each in layout.items() if isinstance(each, str) and each.isascii()},
        {name: Brush(**each) for name, each in brushes.items() if _is_brush(each)},
        _of_kind(stored.get("workspace"), str),
        tuple(each for each in _of_kind(stored.get("library"), list) if isinstance(each, str)),
    )


def _is_brush(stored: Any) -> bool:
    """The brush bar holds the numbers to its own limits."""
    return (
        isinstance(stored, dict)
        and set(stored) <= {each.name for each in fields(Brush)}
        and all(isinstance(each, int | float) and 0 <= each < _ABSURD for each in stored.values())
    )


def _of_kind(value: Any, kind: type) -> Any:
    return value if isinstance(value, kind) else kind()


class Memory:
    def __init__(self, window: QWidget, file: PreferenceFile) -> None:
        self._window, self._file = window, file
        self._brushed: dict[str, BrushWorkspace] = {}
        self._splitters: dict[str, QSplitter] = {}
        dialogs.set_folder(file.values.folder)

    def restore_window(self) -> bool:
        """False if there is nothing to go by. Qt moves a window whose screen has gone."""
        return self._window.restoreGeometry(self._record("window"))

    def restore_workspace(self, name: str, workspace: Workspace) -> None:
        if isinstance(workspace, BrushWorkspace):
            self._brushed[name] = workspace
            if brush := self._file.values.brushes.get(name):
                workspace.brush_bar.set_brush(brush)
        if splitter := workspace.findChild(QSplitter):
            self._splitters[name] = splitter
            splitter.restoreState(self._record(name))

    def store(self, workspace: str) -> None:
        records = {name: splitter.saveState() for name, splitter in self._splitters.items()}
        records["window"] = self._window.saveGeometry()
        layout = {name: each.toBase64().toStdString() for name, each in records.items()}
        self._file.update(
            workspace=workspace,
            folder=dialogs.folder(),
            layout=self._file.values.layout | layout,
            brushes={name: each.brush_bar.brush() for name, each in self._brushed.items()},
        )

    def _record(self, name: str) -> QByteArray:
        return QByteArray.fromBase64(self._file.values.layout.get(name, "").encode())


class RecentMenu(QMenu):
    def __init__(self, window: QWidget, file: PreferenceFile, on_chosen: Callable[[Path], object]) -> None:
        super().__init__("Open Recent", window)
        self._file, self._on_chosen = file, on_chosen
        self.setToolTipsVisible(True)
        self.menuAction().setToolTip("Open a project that was used lately")
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        """The files are not looked for: one on a lost network drive would hang the menu."""
        self.clear()
        for path in map(Path, self._file.values.recent):
            text = f"{path.name}  –  {path.parent}".replace("&", "&&")
            self.addAction(text, partial(self._on_chosen, path)).setToolTip("Open this project")
        self.addSeparator()
        clear = self.addAction("Clear the List", lambda: self._file.update(recent=()))
        clear.setToolTip("Forget these names. The projects stay")
        clear.setEnabled(bool(self._file.values.recent))
