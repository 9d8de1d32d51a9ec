"""texstudio render"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from texstudio.cli.options import common as options
from texstudio.cli.options import exporting
from texstudio.cli.terminal import progress_bar, say, warn_if_slow
from texstudio.core.errors import InputError
from texstudio.document.project import open_project
from texstudio.document.workspaces import WORKSPACES
from texstudio.files.atomic import check_writable
from texstudio.jobs.paint.exporting import PLAIN

_WITH_MAPS = "paint", "blend"


def render(
    project: Annotated[Path, Argument(metavar="PROJECT", help="A .tstudio file, saved in the window.")],
    output: options.Output,
    workspace: Annotated[
        str | None,
        Option(metavar="NAME", help=f"One of {', '.join(WORKSPACES)}.", show_default="the one in front"),
    ] = None,
    size: Annotated[
        str | None,
        Option(metavar="WxH", help="Grow Paint's or Blend's picture anew at this size.", show_default=False),
    ] = None,
    quality: options.Quality = None,
    preset: exporting.Preset = None,
    export_maps: exporting.Kinds = None,
    export_size: exporting.Size = None,
    normals: exporting.Normals = None,
    pack: exporting.Pack = None,
) -> None:
    """Export a project's picture, as the window would. From Repair, a .ora or a .psd has layers."""
    if workspace is not None and workspace not in WORKSPACES:
        raise InputError(f"--workspace is {workspace!r}; choose from {', '.join(WORKSPACES)}.")
    shape = None if size is None else options.parse_size(size)
    how = exporting.build_export(preset, export_maps, export_size, normals, pack)
    check_writable(output)
    if output.exists() and project.exists() and output.samefile(project):
        raise InputError(f"{output} is the project itself; give the picture another name.")

    opened = open_project(project)
    name = workspace or opened.workspace
    if how != PLAIN and name not in _WITH_MAPS:
        raise InputError(f"The export options are for {' and '.join(_WITH_MAPS)}; {name} has no maps.")
    if (document := opened.documents.get(name)) is None:
        say(f"{project} holds no work in {name}, so this is the sample that the window shows there.")
        document = WORKSPACES[name].module("sample").sample_document()
    if shape:
        warn_if_slow(document.seconds_to_resize(shape))
    with progress_bar() as progress:
        write = WORKSPACES[name].module("exports").render
        notes = write(output, document, shape, progress, quality, *[how] * (name in _WITH_MAPS))
    for note in notes:
        say(note)
