"""The project file. docs/project-format.md describes it; each workspace has its own part."""

from dataclasses import dataclass
from pathlib import Path

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document.painting import Painting
from texstudio.document.retouching import Retouching
from texstudio.files.archive import read_archive, write_archive

SUFFIX = ".tstudio"
VERSION = 2
_KIND = "project"


@dataclass(frozen=True)
class Project:
    painting: Painting
    retouching: Retouching | None = None
    workspace: str = "paint"  # the one that was in front


def save_project(path: Path, project: Project) -> None:
    from texstudio.document.packing import pack_mixture  # these load numba, so not before the window shows
    from texstudio.document.sheet_packing import pack_retouching

    painting, retouching = project.painting, project.retouching
    painting.grow()
    entry, arrays = pack_mixture(painting.mixture, "paint")
    manifest = {"workspace": project.workspace, "paint": entry}
    if retouching is not None and not retouching.is_untouched_sample:
        manifest["repair"], more = pack_retouching(retouching, "repair")
        arrays = {**arrays, **more}
    write_archive(path, _KIND, VERSION, manifest, arrays)
    painting.history.mark_saved()
    if retouching is not None:
        retouching.history.mark_saved()


def open_project(path: Path, progress: OnProgress | None = None) -> Project:
    """The project as it was saved, to the pixel."""
    from texstudio.document.packing import unpack_mixture
    from texstudio.document.sheet_packing import unpack_retouching

    _, manifest, arrays = read_archive(path, _KIND, VERSION)
    try:
        mixture, result = unpack_mixture(manifest["paint"], arrays, "paint")
        mixture.grow(progress, start=result)
        retouching = unpack_retouching(manifest["repair"], arrays, "repair") if "repair" in manifest else None
    except InputError as error:
        raise InputError(f"{path} cannot be opened. {error}") from error
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}; open another copy.") from error
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged ({error}); open another copy.") from error
    return Project(Painting(mixture), retouching, str(manifest.get("workspace", "paint")))
