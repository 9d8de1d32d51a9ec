"""Writing a material for another program: which maps, at what size, and for which program."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from texstudio.core.boxes import Shape, Tile, wrap_of
from texstudio.core.errors import InputError
from texstudio.core.images import colours_of, has_alpha, widen
from texstudio.engines.result import Result
from texstudio.files import gltf
from texstudio.files.arranging import Arrangement, Written, arranged
from texstudio.files.atomic import AnyPath, check_path, check_writable
from texstudio.files.images import check_image_path
from texstudio.files.linear import is_linear
from texstudio.files.packing import Channels, check_pack, plain_kinds
from texstudio.files.presets import PRESETS, Preset
from texstudio.files.records import Record
from texstudio.files.scaling import scaled_colour, scaled_map
from texstudio.materials import normals
from texstudio.materials.maps import is_directx, kinds_among, map_set, stand_in_notes
from texstudio.materials.material import DERIVED, HEIGHT, NORMAL, Material
from texstudio.materials.sizes import USUAL_PIXEL, depth_among, pixel_among


@dataclass(frozen=True)
class Export:
    """None leaves each choice to the sources."""

    preset: str | None = None
    kinds: tuple[str, ...] | None = None
    shape: Shape | None = None  # the picture is scaled to this, not grown again
    directx: bool | None = None
    endings: Mapping[str, str] = field(default_factory=dict)  # of the maps' names, where not their kinds
    pack: Mapping[str, Channels] = field(default_factory=dict)  # further files, by their endings

    def __post_init__(self) -> None:
        if self.preset is not None and self.preset not in list(PRESETS):
            raise InputError(f"preset is {self.preset!r}; choose from {', '.join(PRESETS)}.")
        object.__setattr__(self, "pack", check_pack(self.pack))

    def packing(self, path: Path) -> Preset | None:
        if is_gltf(path) and (self.preset or self.directx or self.pack):
            raise InputError(
                f"glTF has its own packing and OpenGL's normals; write {path.name} without others."
            )
        return gltf.PACKING if is_gltf(path) else PRESETS.get(self.preset or "")

    def kinds_for(self, path: Path, painted: Sequence[Material]) -> tuple[list[str], list[str]]:
        """The kinds of map to lay out, and those that the packing has no place for."""
        kinds = kinds_among(painted) if self.kinds is None else list(self.kinds)
        for kind in kinds:
            if kind not in (offered := offered_kinds(painted)):
                raise InputError(f"No painted source has a {kind} map; choose from {', '.join(offered)}.")
        asked = plain_kinds([word for channels in self.pack.values() for word in channels])
        packed = [kind for kind in asked if kind in plain_kinds(offered_kinds(painted))]
        if (preset := self.packing(path)) is None:
            return list(dict.fromkeys([*kinds, *packed])), []
        placed = list(dict.fromkeys([*preset.placing([*kinds, *preset.needs]), *packed]))
        return placed, [each for each in kinds if not set(plain_kinds([each])) & set(placed)]


PLAIN = Export()


def write_material(
    path: AnyPath,
    result: Result | Material,
    *,
    preset: str | None = None,
    pack: Mapping[str, Sequence[str]] | None = None,
) -> tuple[str, ...]:
    """Write a result or a material, with its maps. Either all the files are written, or none.

    Parameters
    ----------
    path
        The colour's file. The maps go beside it, as wall-normal.png does beside wall.png. A name that ends in
        .glb gives one glTF file instead, with the material on a plane.
    result
        A `Result` or a `Material`. Of a result, only the sources that show decide which maps there are.
    preset
        "blender", "godot", "terrain3d", "unity" or "unreal", to write the files as that program likes.
    pack
        Files of your own packing, by the endings of their names, as in `{"mask": ["ao", "gloss", "0"]}`.
        The key "colour" names a map for the colour's alpha.

    Returns
    -------
    tuple
        Sentences on whatever was made up, converted or left out.

    Examples
    --------
    >>> colour, height = np.zeros((20, 30, 3), np.uint8), np.zeros((20, 30), np.uint16)
    >>> notes = ts.write_material("wall.png", ts.Material(colour, {"height": height}), preset="godot")
    >>> ts.read_image("wall_height.png").pixels.dtype.name
    'uint16'
    """
    how = Export(preset, pack=check_pack({} if pack is None else pack))
    written = export(Path(check_path(path)), result, how)
    return tuple(dict.fromkeys(note for notes in written.values() for note in notes))


def export(
    path: Path, made: Result | Material, how: Export, quality: int | None = None, tile: Tile = False
) -> Written:
    """`tile` says how a material tiles. A result knows that itself."""
    if not isinstance(made, Result | Material):
        raise InputError(f"result is a {type(made).__name__}; give a Result or a Material.")
    painted = painted_in(made)
    kinds, dropped = how.kinds_for(path, painted)
    material = flattened(made, kinds)
    record = _record_of(made, material, painted)
    if how.shape and how.shape != material.shape:
        material = _scaled(material, how.shape, made.tile if isinstance(made, Result) else tile)
    arrangement = _arranged(path, material, record, how)
    preset, notes = how.packing(path), [*arrangement.notes, *stand_in_notes(painted, kinds)]
    if preset and dropped:
        notes.append(f"{preset.title} has no place for {' or '.join(dropped)}.")
    if preset and "width" not in record.assumed:
        notes.append(arrangement.record.sentence)
    return replace(arrangement, notes=notes).write(quality)


def planned_paths(
    path: Path, sources: Sequence[Material], painted: Sequence[Material], shape: Shape, how: Export
) -> list[Path]:
    """The files that `export` will write, the colour first. Whatever would fail then is refused now."""
    kinds, _ = how.kinds_for(path, painted)
    if is_gltf(path):
        check_writable(path)
        return [path]
    check_image_path(path, how.shape or shape)
    # A name depends only on depths and channels, so a few pixels of the sources tell it.
    small = [each.reduced_to(8) for each in sources]
    maps = {kind: widen(map_set(kind, small))[0][:1, :1] for kind in kinds}
    colour = widen([each.colour[:1, :1] for each in small])[0].copy()
    if has_alpha(colour):
        colour[..., -1] = 0 if any(has_alpha(each.colour) for each in painted) else colour[..., -1].max()
    sample = Material(colour, maps, directx=is_directx(sources), transparency=_transparency(painted))
    record = Record(1, 1, 1 if HEIGHT in kinds else None, _assumed(pixel_among(sources), painted))
    return _arranged(path, sample, record, how).files


def offered_kinds(sources: Sequence[Material]) -> list[str]:
    return list(dict.fromkeys([*kinds_among(sources), *DERIVED]))


def is_gltf(path: Path) -> bool:
    return path.suffix.lower() == gltf.SUFFIX


def painted_in(made: Result | Material) -> list[Material]:
    """The sources that show."""
    if isinstance(made, Material):
        return [made]
    placements = made.placements
    return [
        material
        for index, material in enumerate(made.materials)
        if ((placements["source"] == index) & (placements["weight"] > 0)).any()
    ] or list(made.materials[:1])  # a picture that was left as it is


def flattened(made: Result | Material, kinds: Sequence[str]) -> Material:
    """Its picture and these maps as they show, with no adjustments left to make and no size."""
    if isinstance(made, Material):
        return _like(made, made.pixels, {kind: map_set(kind, [made])[0] for kind in kinds})
    if not made.materials:  # of plain arrays, from whose picture any maps must be derived
        plain = Material(made.image).with_transparency_judged()
        return flattened(plain, kinds)
    image, sources = made.image, made.materials
    if any(each.omit is not None for each in sources) and not any(has_alpha(each.colour) for each in sources):
        image = colours_of(image)  # its alpha only marked what to leave out
    material = _like(sources[0], image, made.laid_out(kinds))
    return replace(material, directx=is_directx(sources), transparency=_transparency(painted_in(made)))


def _transparency(painted: Sequence[Material]) -> str:
    return "data" if any(each.transparency == "data" for each in painted) else "pattern"


def _like(first: Material, colour: np.ndarray, maps: Mapping[str, np.ndarray]) -> Material:
    """With its tags, and none of its adjustments."""
    return Material(
        colour,
        maps,
        directx=first.directx,
        transparency=first.transparency,
        profile=first.profile,
        metadata=first.metadata,
    )


def _record_of(made: Result | Material, material: Material, painted: Sequence[Material]) -> Record:
    (rows, columns), depth = material.shape, None
    if isinstance(made, Result):
        stated = made.width
    else:
        stated = (pixel := pixel_among([made])) and pixel * columns / 1000
    if HEIGHT in material.maps:
        depth = (made.depth if isinstance(made, Result) else depth_among([made])) or depth_among([material])
    width = stated or USUAL_PIXEL * columns / 1000
    return Record(width, width * rows / columns, depth, _assumed(stated, painted))


def _assumed(width: float | None, painted: Sequence[Material]) -> tuple[str, ...]:
    return ("width",) * (not width) + ("depth",) * (not any(each.depth for each in painted))


def _scaled(material: Material, shape: Shape, tile: Tile) -> Material:
    wrap, is_cover = wrap_of(tile), material.transparency != "data"
    return replace(
        material,
        colour=scaled_colour(
            material.colour, shape, wrap, is_linear=is_linear(material.profile), is_cover=is_cover
        ),
        maps={kind: scaled_map(data, kind, shape, wrap) for kind, data in material.maps.items()},
    )


def _arranged(path: Path, material: Material, record: Record, how: Export) -> Arrangement:
    preset = how.packing(path)
    directx = next(
        each for each in (how.directx, preset and preset.directx, material.directx) if each is not None
    )
    if NORMAL in material.maps and directx != material.directx:
        material = material.with_map(NORMAL, normals.flipped(material.maps[NORMAL]), NORMAL, bool(directx))
    return arranged(path, material, record, preset, how.pack, how.endings)
