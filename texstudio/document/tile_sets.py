"""What the Tile Set dialog does. A set is quick to grow again, so no project keeps one."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.files.colour import to_display
from texstudio.files.packing import plain_kinds
from texstudio.files.tile_sets import EDITORS, paths_for
from texstudio.jobs.paint.exporting import Export
from texstudio.jobs.tiles.terrains import make_tiles, write_tiles
from texstudio.jobs.tiles.variants import export_variants
from texstudio.materials.material import DERIVED, Material
from texstudio.tiles.tile_set import TileSet

SIDES = (16, 24, 32, 48, 64, 96, 128, 256, 512, 1024)
_NEXT = {
    "Tiled": "Open {sample} in Tiled to try the terrain brush.",
    "Godot": "Give {file} to a TileMapLayer.",
}


@dataclass(frozen=True)
class Choices:
    sources: tuple[Material, ...]
    side: int
    variants: int
    span: float
    seed: int

    def grow(self, progress: OnProgress) -> TileSet:
        shape = self.side, self.side
        return make_tiles(
            self.sources, shape, variants=self.variants, span=self.span, seed=self.seed, progress=progress
        )


def shown(tiles: TileSet, seed: int | None) -> np.ndarray:
    """A random map for the screen, or without a seed the atlas."""
    if seed is None:
        return to_display(tiles.atlas.colour, tiles.atlas.profile)
    rows = round(np.interp(np.log2(tiles.shape[0]), (4, 7, 10), (12, 8, 4)))
    return to_display(tiles.draw(tiles.random_map((rows, rows * 3 // 2), seed=seed)), tiles.atlas.profile)


def export_set(path: Path, tiles: TileSet) -> str:
    notes, paths = write_tiles(path, tiles), paths_for(path, list(tiles.atlas.maps))
    hint = _NEXT[EDITORS[path.suffix.lower()]].format(sample=paths[-1].name, file=path.name)
    return " ".join([f"Exported {path.name} and {len(paths) - 1} beside it.", *notes, hint])


def export_images(path: Path, how: Export, tiles: TileSet) -> str:
    """Each tile of a set of one terrain, as a material of its own."""
    atlas = tiles.atlas

    def tile(number: int) -> Material:
        maps = {kind: tiles.draw(np.array([[number]]), kind) for kind in atlas.maps}
        width = atlas.width and max(atlas.width / tiles.columns, 0.001)
        return replace(atlas, colour=tiles.draw(np.array([[number]])), maps=maps, width=width)

    wanted = set(how.kinds_for(path, [atlas])[0]) & set(DERIVED)
    if lacking := wanted - set(plain_kinds(atlas.kinds)):  # derived now, the variants' maps would not meet
        raise InputError(f"These tiles have no {min(lacking)} map. Use Layers > Derive Missing Maps.")
    written = export_variants(path, [tile(number) for number in range(len(tiles.corners))], how, True)
    notes = dict.fromkeys(note for each in written.values() for note in each)
    return " ".join([f"Exported {next(iter(written)).name} and {len(written) - 1} more.", *notes])
