"""The project file. docs/reference/project-format.md describes it; each workspace has its own part."""

import json
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document.workspaces import WORKSPACES
from texstudio.files.archive import MANIFEST, MAX_MANIFEST_BYTES, read_archive, write_archive
from texstudio.files.metadata import BLOCKS, from_blocks, to_blocks, without_position

SUFFIX = ".tstudio"
VERSION = 5
_KIND = "project"

Packed = tuple[dict[str, Any], dict[str, np.ndarray]]  # a manifest and its arrays


@dataclass(frozen=True)
class Project:
    documents: Mapping[str, Any]  # by the name of their part. One that is absent stands for its sample
    workspace: str = "paint"  # the one that was in front


def is_project(path: Path) -> bool:
    """By its suffix, so that a damaged one gets the right message, or else by what it holds."""
    if path.suffix.lower() == SUFFIX:
        return True
    # Any failure to read it means no. Whatever opens it next will name the cause.
    with suppress(Exception), zipfile.ZipFile(path) as archive, archive.open(MANIFEST) as manifest:
        return bool(json.loads(manifest.read(MAX_MANIFEST_BYTES))["kind"] == _KIND)
    return False


def name_of(path: Path) -> str:
    return path.stem if path.suffix.lower() == SUFFIX else path.name


class HoldsPositions(Exception):
    """A project was not saved, because the user should hear first that it tells where photos were taken."""


def save_project(path: Path, project: Project, keeps_positions: bool | None = True) -> None:
    """`keeps_positions` is about GPS tags. While it is None, a project with any raises `HoldsPositions`."""
    manifest, arrays = pack_project(project)
    were_removed = not keeps_positions and _remove_positions(arrays)
    if were_removed and keeps_positions is None:
        raise HoldsPositions
    write_packed(path, (manifest, arrays))
    for document in project.documents.values():
        document.history.mark_saved()


def _remove_positions(arrays: dict[str, np.ndarray]) -> bool:
    """From the tags of every picture, whichever part holds it. Returns whether there were any."""
    found = False
    for key, array in list(arrays.items()):
        if (name := key.rpartition("/")[2]) in BLOCKS:
            tags = from_blocks({name: array.tobytes()})
            if (kept := without_position(tags)) != tags:
                found = True
                del arrays[key]
                if block := to_blocks(kept).get(name):
                    arrays[key] = np.frombuffer(block, np.uint8)
    return found


def pack_project(project: Project) -> Packed:
    """The arrays may be the documents' own, which the next edit changes."""
    manifest: dict[str, Any] = {"workspace": project.workspace}
    arrays = {}
    # Paint's part is large, and comes last: beside other work, its sample is not worth keeping.
    for name, document in sorted(project.documents.items(), key=lambda part: part[0] == "paint"):
        if project.workspace in manifest and document.is_untouched_sample:
            continue
        if packed := WORKSPACES[name].module("packing").pack(document, name):
            manifest[name], more = packed
            arrays.update(more)
    return manifest, arrays


def write_packed(path: Path, packed: Packed) -> None:
    write_archive(path, _KIND, VERSION, *packed)


def open_project(path: Path, progress: OnProgress | None = None) -> Project:
    """The project as it was saved, to the pixel."""
    _, manifest, arrays = read_archive(path, _KIND, VERSION)
    try:
        documents = {
            name: entry.module("packing").unpack(manifest[name], arrays, name, progress)
            for name, entry in WORKSPACES.items()
            if name in manifest
        }
    except InputError as error:
        raise InputError(f"{path} cannot be opened. {error}") from error
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}; open another copy.") from error
    except (TypeError, ValueError, OverflowError, IndexError, AttributeError) as error:
        raise InputError(f"{path} is damaged ({error}); open another copy.") from error
    if not documents:
        raise InputError(f"{path} is damaged: it holds no workspace's part; open another copy.")
    front = str(manifest.get("workspace"))
    return Project(documents, front if front in WORKSPACES else "paint")
