"""Writing a material for another program: which maps, at what size, and how they are packed and named."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from texstudio.core.boxes import Shape, Tile, wrap_of
from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float, colours_of, has_alpha, shaped_like, widen
from texstudio.engines.result import Result
from texstudio.files import gltf
from texstudio.files import materials as files
from texstudio.files.atomic import AnyPath, check_path, check_writable
from texstudio.files.images import check_image_path
from texstudio.files.presets import PRESETS, Preset
from texstudio.imaging import transforms
from texstudio.materials import normals
from texstudio.materials.adjusting import premultiplied, restored
from texstudio.materials.maps import is_directx, kinds_among, map_set, stand_in_notes
from texstudio.materials.material import DERIVED, NORMAL, Material

Written = dict[Path, Sequence[str]]  # each file with its notes, the colour first


@dataclass(frozen=True)
class Export:
    """None leaves each choice to the sources."""

    preset: str | None = None
    kinds: tuple[str, ...] | None = None
    shape: Shape | None = None  # the picture is scaled to this, not grown again
    directx: bool | None = None
    endings: Mapping[str, str] = field(default_factory=dict)  # of the maps' names, where not their kinds

    def __post_init__(self) -> None:
        if self.preset is not None and self.preset not in list(PRESETS):
            raise InputError(f"preset is {self.preset!r}; choose from {', '.join(PRESETS)}.")

    def packing(self, path: Path) -> Preset | None:
        if is_gltf(path) and (self.preset or self.directx):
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
        if (preset := self.packing(path)) is None:
            return kinds, []
        return preset.placing(kinds), [each for each in kinds if not preset.placing([each])]


PLAIN = Export()


def write_material(path: AnyPath, result: Result | Material, *, preset: str | None = None) -> tuple[str, ...]:
    """Write a result or a material, with its maps. Either all the files are written, or none.

    Parameters
    ----------
    path
        The colour's file. The maps go beside it, as wall-normal.png does beside wall.png. A name that ends in
        .glb gives one glTF file instead, with the material on a plane.
    result
        A `Result` or a `Material`. Of a result, only the sources that show decide which maps there are.
    preset
        "blender", "godot", "unity" or "unreal", to pack and name the files as that program likes.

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
    written = export(Path(check_path(path)), result, Export(preset))
    return tuple(dict.fromkeys(note for notes in written.values() for note in notes))


def export(path: Path, made: Result | Material, how: Export, quality: int | None = None) -> Written:
    if isinstance(made, Material):
        kinds, dropped = how.kinds_for(path, painted := [made])
        material = _flattened(made, kinds)
    elif hasattr(made, "placements"):
        kinds, dropped = how.kinds_for(path, painted := _painted(made))
        material = _laid_out(made, kinds, painted)
    else:
        raise InputError(f"result is a {type(made).__name__}; give a Result or a Material.")
    if how.shape not in (None, material.shape):
        material = _scaled(material, how.shape or material.shape, getattr(made, "tile", False))
    colour, material, paths = _arranged(path, material, how)
    written: Written = (
        {colour: gltf.write_glb(colour, material)}
        if is_gltf(path)
        else files.write_material(colour, material, paths, quality=quality)
    )
    unplaced = [f"{how.preset or 'glTF'} has no place for {' or '.join(dropped)}."] * bool(dropped)
    written[colour] = [*written[colour], *unplaced, *stand_in_notes(painted, kinds)]
    return written


def planned_paths(
    path: Path, sources: Sequence[Material], painted: Sequence[Material], shape: Shape, how: Export
) -> list[Path]:
    """The files that `export` will write, the colour first. Whatever would fail then is refused now."""
    kinds, _ = how.kinds_for(path, painted)
    if is_gltf(path):
        check_writable(path)
        return [path]
    check_image_path(path, how.shape or shape)
    small = [each.reduced_to(8) for each in sources] if kinds else []
    maps = {kind: widen(map_set(kind, small))[0][:1, :1] for kind in kinds}  # a name depends on the depth
    colour, _, paths = _arranged(
        path, Material(np.zeros((1, 1), np.uint8), maps, directx=is_directx(sources)), how
    )
    return [colour, *paths.values()]


def offered_kinds(sources: Sequence[Material]) -> list[str]:
    return list(dict.fromkeys([*kinds_among(sources), *DERIVED]))


def is_gltf(path: Path) -> bool:
    return path.suffix.lower() == gltf.SUFFIX


def _painted(result: Result) -> list[Material]:
    placements = result.placements
    return [
        material
        for index, material in enumerate(result.materials)
        if ((placements["source"] == index) & (placements["weight"] > 0)).any()
    ] or list(result.materials[:1])  # a picture that was left as it is


def _flattened(material: Material, kinds: Sequence[str]) -> Material:
    return _like(material, material.pixels, {kind: map_set(kind, [material])[0] for kind in kinds})


def _laid_out(result: Result, kinds: Sequence[str], painted: Sequence[Material]) -> Material:
    if not result.materials:
        return Material(result.image)
    image, sources = result.image, result.materials
    if any(each.omit is not None for each in sources) and not any(has_alpha(each.colour) for each in sources):
        image = colours_of(image)  # its alpha only marked what to leave out
    maps = result.laid_out(kinds)
    is_data = any(each.transparency == "data" for each in painted)
    return replace(
        _like(sources[0], image, maps),
        directx=is_directx(sources),
        transparency="data" if is_data else "pattern",
    )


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


def _scaled(material: Material, shape: Shape, tile: Tile) -> Material:
    resize = partial(transforms.resize_tile, wrap=wrap_of(tile)) if tile else transforms.resize

    def scaled(data: np.ndarray, kind: str = "") -> np.ndarray:
        floats = resize(np.atleast_3d(as_float(data)), shape).copy()
        if kind == NORMAL:  # a mean of vectors is shorter than they are
            floats[..., :3] = normals.encode(normals.decode(floats, False), False, np.float32)
        return shaped_like(as_depth(floats, data.dtype), [data])

    colour = material.colour
    is_data = material.transparency == "data"
    return replace(
        material,
        colour=scaled(colour) if is_data else restored(resize(premultiplied(colour), shape), like=colour),
        maps={kind: scaled(data, kind) for kind, data in material.maps.items()},
    )


def _arranged(path: Path, material: Material, how: Export) -> tuple[Path, Material, dict[str, Path]]:
    """The colour's file, the material as it is written, and the file for each of its maps."""
    preset = how.packing(path)
    directx = next(
        each for each in (how.directx, preset and preset.directx, material.directx) if each is not None
    )
    if NORMAL in material.maps and directx != material.directx:
        material = material.with_map(NORMAL, normals.flipped(material.maps[NORMAL]), NORMAL, bool(directx))
    if preset is None:
        return path, material, files.map_paths(path, [material], how.endings)
    material = preset.packed(material)
    if is_gltf(path):
        return path, material, {}
    paths = {
        ending: preset.path(path, ending).with_suffix(plain.suffix)
        for ending, plain in files.map_paths(path, [material]).items()
    }
    return preset.path(path, preset.colour), material, paths
