"""A terrain set on disk: its atlases, and the file that tells Tiled or Godot about them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from texstudio.core.errors import InputError
from texstudio.files import godot, tiled
from texstudio.files.arranging import write_texts
from texstudio.files.atomic import all_or_none, check_writable
from texstudio.files.materials import beside, write_material
from texstudio.files.presets import Preset, conformed, in_range, stored
from texstudio.files.records import Record
from texstudio.materials import normals
from texstudio.materials.material import NORMAL
from texstudio.tiles.tile_set import TileSet

EDITORS = {".tsx": "Tiled", ".tres": "Godot"}
_SAMPLE = 12, 16  # the tiles down and across the map that Tiled gets


def paths_for(path: Path, kinds: Sequence[str]) -> list[Path]:
    """All that a set with these maps is written to: `path`, the atlas, its maps, and any sample map."""
    if path.suffix.lower() not in EDITORS:
        raise InputError(f"Cannot write {path}: end its name with .tsx for Tiled, or .tres for Godot.")
    check_writable(path)
    sample = [beside(path, "sample", ".tmx")] * (path.suffix.lower() == ".tsx")
    return [path, path.with_suffix(".png"), *(beside(path, kind, ".png") for kind in kinds), *sample]


def write_tile_set(path: Path, tiles: TileSet) -> tuple[str, ...]:
    """The atlas is 8-bit sRGB, and its normals are OpenGL's. Returns notes."""
    kinds = list(tiles.atlas.maps)
    _, colour, *others = paths_for(path, kinds)
    preset, paths = Preset(EDITORS[path.suffix.lower()], "", {}), dict(zip(kinds, others, strict=False))
    atlas, _, clipped = in_range(tiles.atlas, Record(1, 1, None))
    atlas, converted = conformed(atlas, preset, is_exr=False)
    maps = {kind: stored(pixels, preset, is_exr=False) for kind, pixels in atlas.maps.items()}
    if NORMAL in maps and atlas.directx:
        maps[NORMAL] = normals.flipped(maps[NORMAL])
    if preset.title == "Godot":
        texts = {path: godot.tile_set(tiles, colour.name, paths[NORMAL].name if NORMAL in paths else None)}
    else:
        sample = tiled.tile_map(tiles, tiles.random_map(_SAMPLE), path.name)
        texts = {path: tiled.tile_set(tiles, path.stem, colour.name), others[-1]: sample}
    with all_or_none():
        written = write_material(colour, replace(atlas, maps=maps), paths)
        write_texts(texts)
    return (*clipped, *converted, *(note for notes in written.values() for note in notes))
