"""Reading a command's sources, and writing what it made of them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from texstudio.cli.options.sources import Adjustments, adjusted
from texstudio.cli.terminal import say
from texstudio.core.boxes import Tile
from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.engines.result import Result
from texstudio.files.arranging import Written
from texstudio.files.downloads import is_download
from texstudio.files.folders import has_image_suffix
from texstudio.files.images import check_image_path, read_image
from texstudio.files.materials import (
    find_companions,
    kind_of,
    read_material,
    with_map_from,
)
from texstudio.jobs.paint.exporting import PLAIN, Export, export, planned_paths
from texstudio.jobs.sources import matched
from texstudio.jobs.tiles.variants import check_variants, export_variants, variant_paths
from texstudio.materials.maps import stand_in_notes
from texstudio.materials.material import Material


def read_pictures(paths: Sequence[Path]) -> list[Material]:
    """In one profile, and without maps."""
    return matched([_announced(path, Material.from_picture(path.name, read_image(path))) for path in paths])


def read_materials(
    paths: Sequence[Path], maps: Sequence[Path], adjustments: Sequence[Adjustments], keeps_names: bool = False
) -> tuple[list[Material], dict[str, str]]:
    """The sources as adjusted, and the endings for the outputs of `maps`.

    Without `maps`, those that lie beside the sources are used.
    Each source is called by its file's name, unless this `keeps_names`.
    """
    count, endings = len(paths), dict[str, str]()
    check_source_count(count)
    if len(maps) % count:
        raise InputError(
            f"--maps has {len(maps)} files for {count} sources; give one for each source, set by set."
        )
    sources = [
        _read(path, bool(maps), own, keeps_names) for path, own in zip(paths, adjustments, strict=True)
    ]
    for given in (maps[start : start + count] for start in range(0, len(maps), count)):
        kind = next(filter(None, map(kind_of, given)), None)
        kind = kind if kind and kind not in endings else f"other {len(endings)}"
        sources = [with_map_from(path, kind, each) for path, each in zip(given, sources, strict=True)]
        if (ending := given[0].stem) in endings.values():
            raise InputError(f"Two maps would both be written with the ending {ending}; rename one of them.")
        endings[kind] = ending
    return matched(sources), endings


def _read(path: Path, is_alone: bool, adjustments: Adjustments, keeps_name: bool) -> Material:
    if is_alone and is_download(path):
        source = replace(read_material(path), maps={}, name=path.name)
    elif is_alone:
        source = Material.from_picture(path.name, read_image(path)).with_transparency_judged()
    else:
        source = read_material(path)
        source = source if keeps_name else replace(source, name=path.name)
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
    variants: int | None = None,
) -> None:
    """Whatever would fail after the work is refused now."""
    if variants is not None:
        check_variants(shape, variants, True)
    for chosen in variant_paths(output, variants, how) if variants else [output]:
        paths = planned_paths(chosen, sources, painted, shape, how)
        check_outputs([each for each in paths if has_image_suffix(each)], how.shape or shape, inputs)
        for each in paths:
            check_not_an_input(each, inputs)


def kinds_to_grow(output: Path, painted: Sequence[Material], how: Export) -> list[str]:
    """Variants must have their maps before they are joined, or those would not meet."""
    kinds, dropped = how.kinds_for(output, painted)
    for note in stand_in_notes(painted, kinds):
        say(f"{output}: {note}")
    return [*kinds, *dropped]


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
    _report(written, bool(how.preset or how.pack))


def write_variants(
    output: Path, tiles: Sequence[Material], how: Export, tile: Tile, quality: int | None
) -> None:
    _report(export_variants(output, tiles, how, tile, quality), True)


def _report(written: Written, lists_files: bool) -> None:
    if lists_files:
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
