"""Reading a command's sources, and writing what it made of them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.cli.options.sources import Adjustments, adjusted
from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.engines.result import Result
from texstudio.files.images import check_image_path, read_image
from texstudio.files.materials import (
    find_companions,
    kind_of,
    read_material,
    with_map_from,
)
from texstudio.jobs.paint.exporting import PLAIN, Export, export, is_gltf, planned_paths
from texstudio.jobs.sources import matched
from texstudio.materials.material import Material


def read_pictures(paths: Sequence[Path]) -> list[Material]:
    """In one profile, and without maps."""
    return matched([_announced(path, Material.from_picture(path.name, read_image(path))) for path in paths])


def read_materials(
    paths: Sequence[Path], maps: Sequence[Path], adjustments: Sequence[Adjustments]
) -> tuple[list[Material], dict[str, str]]:
    """The sources as adjusted, and the endings for the outputs of `maps`.

    Without `maps`, those that lie beside the sources are used.
    """
    count, endings = len(paths), dict[str, str]()
    check_source_count(count)
    if len(maps) % count:
        raise InputError(
            f"--maps has {len(maps)} files for {count} sources; give one for each source, set by set."
        )
    sources = [_read(path, bool(maps), own) for path, own in zip(paths, adjustments, strict=True)]
    for given in (maps[start : start + count] for start in range(0, len(maps), count)):
        kind = next(filter(None, map(kind_of, given)), None)
        kind = kind if kind and kind not in endings else f"other {len(endings)}"
        sources = [with_map_from(path, kind, each) for path, each in zip(given, sources, strict=True)]
        endings[kind] = given[0].stem
    return matched(sources), endings


def _read(path: Path, is_alone: bool, adjustments: Adjustments) -> Material:
    if is_alone:
        source = Material.from_picture(path.name, read_image(path)).with_transparency_judged()
    else:
        source = replace(read_material(path), name=path.name)
    if "transparency" in adjustments:  # there is no need to say what it would have been taken for
        unsaid = replace(source, notes=()).with_transparency_judged().notes
        source = replace(source, notes=tuple(each for each in source.notes if each not in unsaid))
    return adjusted(_announced(path, source), adjustments)


def with_companions(paths: Sequence[Path]) -> list[Path]:
    return [*paths, *(each for path in paths for each in find_companions(path))]


def check_export(
    output: Path,
    sources: Sequence[Material],
    painted: Sequence[Material],
    shape: tuple[int, int],
    how: Export,
    inputs: Sequence[Path],
) -> None:
    """Whatever would fail after the work is refused now."""
    outputs = planned_paths(output, sources, painted, shape, how)
    if is_gltf(output):
        check_not_an_input(output, inputs)
    else:
        check_outputs(outputs, how.shape or shape, inputs)


def read_pixels(path: Path) -> np.ndarray:
    return read_pictures([path])[0].colour


def _announced(path: Path, source: Material) -> Material:
    using = [f"using {', '.join(source.map_names[kind] for kind in source.kinds)}."] if source.maps else []
    for note in (*using, *source.notes):
        say(f"{path}: {note}")
    return source


def write_result(
    output: Path,
    result: Result,
    sources: Sequence[Material],
    how: Export = PLAIN,
    *,
    quality: int | None = None,
) -> None:
    written = export(output, replace(result, materials=result.materials or tuple(sources)), how, quality)
    if how.preset:
        say(f"Wrote {', '.join(path.name for path in written)}.")
    for path, notes in written.items():
        for note in notes:
            say(f"{path}: {note}")


def check_outputs(outputs: Sequence[Path], shape: tuple[int, int], inputs: Sequence[Path]) -> None:
    for each in outputs:
        check_image_path(each, shape)
        if outputs.count(each) > 1:
            raise InputError(f"Two maps would both be written to {each}; rename one of them.")
        check_not_an_input(each, inputs)


def check_not_an_input(output: Path, inputs: Sequence[Path]) -> None:
    if any(same_file(output, path) for path in inputs):
        raise InputError(f"The output {output} is one of the inputs; choose another name.")


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:  # whatever reads or writes it will say why
        return False
