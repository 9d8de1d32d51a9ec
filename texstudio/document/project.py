"""The project file. docs/project-format.md describes it; each workspace has its own part."""

from pathlib import Path

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document.painting import Painting
from texstudio.files.archive import read_archive, write_archive

SUFFIX = ".tstudio"
VERSION = 1
_KIND = "project"


def save_project(path: Path, painting: Painting) -> None:
    from texstudio.document.packing import pack_mixture  # loads numba, so not before the window shows

    painting.grow()
    entry, arrays = pack_mixture(painting.mixture, "paint")
    write_archive(path, _KIND, VERSION, {"paint": entry}, arrays)
    painting.history.mark_saved()


def open_project(path: Path, progress: OnProgress | None = None) -> Painting:
    """The painting as it was saved, to the pixel."""
    from texstudio.document.packing import unpack_mixture

    _, manifest, arrays = read_archive(path, _KIND, VERSION)
    try:
        mixture, result = unpack_mixture(manifest["paint"], arrays, "paint")
        mixture.grow(progress, start=result)
    except InputError as error:
        raise InputError(f"{path} cannot be opened. {error}") from error
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}; open another copy.") from error
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged ({error}); open another copy.") from error
    return Painting(mixture)
