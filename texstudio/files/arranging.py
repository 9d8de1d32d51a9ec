"""From a material to the files of an export: what each holds, and what it is called."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth, as_float, colours_of, has_alpha, widen
from texstudio.files import gltf, records
from texstudio.files.atomic import all_or_none, writing
from texstudio.files.encoding import format_for
from texstudio.files.linear import srgb_to_linear
from texstudio.files.materials import beside, ending_of, suffix_for, write_material
from texstudio.files.names import fitted
from texstudio.files.packing import COLOUR, OCCLUDED_NORMAL, Channels, packed, plain_kinds
from texstudio.files.presets import Preset, conformed, in_range, stored
from texstudio.files.records import Record
from texstudio.materials.deriving import plane_of
from texstudio.materials.material import NORMAL, Material

Written = dict[Path, Sequence[str]]  # each file with its notes, the colour first

_ANY = Preset("", "", {})


@dataclass(frozen=True)
class Arrangement:
    path: Path  # of the colour, or of a glTF file
    material: Material  # as it is written, with its maps keyed by their files' endings
    paths: Mapping[str, Path]  # by those endings
    texts: Mapping[Path, str]  # the record, and any material file
    record: Record
    notes: Sequence[str]

    @property
    def files(self) -> list[Path]:
        return [self.path, *self.paths.values(), *self.texts]

    def write(self, quality: int | None = None) -> Written:
        """All or none."""
        if self.path.suffix.lower() == gltf.SUFFIX:
            gltf.write_glb(self.path, self.material, self.record)
            return {self.path: self.notes}
        with all_or_none():
            write_texts(self.texts)
            written = write_material(self.path, self.material, self.paths, quality=quality)
        return written | {self.path: [*written[self.path], *self.notes]} | dict.fromkeys(self.texts, ())


def write_texts(texts: Mapping[Path, str]) -> None:
    for path, text in texts.items():
        with writing(path) as file:
            file.write(text.encode(errors="replace"))


def arranged(
    chosen: Path,
    material: Material,
    record: Record,
    preset: Preset | None,
    pack: Mapping[str, Channels],
    endings: Mapping[str, str],
) -> Arrangement:
    """`material` has no adjustments, and just the maps to write, with its normals as they are wanted."""
    path, notes = preset.path(chosen, preset.colour) if preset else chosen, list[str]()
    is_exr, in_alpha = path.suffix.lower() == ".exr", pack.get(COLOUR, (preset.alpha if preset else None,))[0]
    if is_exr and in_alpha not in (None, "opacity"):
        raise InputError(f"EXR multiplies a colour by its alpha, so {in_alpha} cannot go there; use PNG.")
    if preset or pack:
        material, record, notes = in_range(material, record)
    if preset or in_alpha or any("opacity" in each for each in pack.values()):
        material = _with_opacity_apart(material)
    if is_exr and (glow := material.maps.get("emission")) is not None and glow.dtype.kind != "f":
        material = replace(material, maps={**material.maps, "emission": srgb_to_linear(as_float(glow))})
    if preset:
        material, converted = conformed(material, preset, is_exr)
        notes += converted

    files = _files(material, preset, pack, endings)
    colour, in_alpha = _with_alpha(material, in_alpha, preset)
    if preset and "opacity" in material.maps and not preset.placing(["opacity"]) and in_alpha != "opacity":
        notes.append(f"{preset.title} has no place for transparency.")
    maps = {ending: packed(material, channels) for ending, channels in files.items()}
    if preset:
        maps = {ending: stored(pixels, preset, is_exr) for ending, pixels in maps.items()}
    else:  # what is packed is meant for an engine, which takes 16 bits sooner than a TIFF of floats
        maps |= {each: stored(maps[each], _ANY, is_exr) for each in pack if each != COLOUR}
    record = replace(record, alpha=_alpha_of(material), directx=material.directx)
    whole = Material(colour, profile=material.profile, metadata=material.metadata)
    if preset is gltf.PACKING:
        return Arrangement(chosen, replace(whole, maps=maps), {}, {}, record, notes)

    if (preset or in_alpha) and has_alpha(colour) and not format_for(str(path)).alpha:
        path = path.with_suffix(".png")
    if path.suffix != chosen.suffix:
        is_foreign = preset and chosen.suffix.lower() not in preset.suffixes
        why = f"{preset.title} does not take" if preset and is_foreign else "There is no alpha in"
        notes.append(f"{why} {format_for(str(chosen)).name}, so PNG was written.")
    paths = {ending: _map_path(path, ending, maps[ending], preset, ending in pack) for ending in files}
    listed: dict[str, Channels] = {path.name: (COLOUR, in_alpha) if in_alpha else (COLOUR,)}
    listed |= {paths[ending].name: _as_filled(each, material) for ending, each in files.items()}
    if len({name.casefold() for name in listed}) <= len(files):
        raise InputError(f"Two of the files beside {path.name} would have one name; rename a packed one.")
    record = replace(record, files=listed)
    texts = _texts(path, record, preset, bool(pack))
    # Under such keys as "normal", a Material would check what a packed file need not be.
    keyed = {f"file {ending}": pixels for ending, pixels in maps.items()}
    paths = {f"file {ending}": each for ending, each in paths.items()}
    return Arrangement(path, replace(whole, maps=keyed), paths, texts, record, notes)


def _with_opacity_apart(material: Material) -> Material:
    """Clear pixels and an opacity map as one map, to be put wherever it is wanted."""
    colour = material.colour
    if not has_alpha(colour) or material.transparency == "data":
        return material
    covers = [colour[..., -1], *(plane_of(each) for kind, each in material.maps.items() if kind == "opacity")]
    opacity = np.minimum.reduce(widen(covers))[..., 0]
    is_needed = "opacity" in material.maps or as_float(opacity).min() < 1
    maps = {**material.maps, "opacity": opacity} if is_needed else material.maps
    return replace(material, colour=colours_of(colour), maps=maps)


def _files(
    material: Material, preset: Preset | None, pack: Mapping[str, Channels], endings: Mapping[str, str]
) -> dict[str, Channels]:
    """The channels of each file beside the colour, by its ending."""
    own = {ending: channels for ending, channels in pack.items() if ending != COLOUR}
    if preset:
        return preset.files_for(list(material.maps)) | own
    whole = [word for channels in pack.values() for word in channels if not word.startswith("normal.")]
    is_split = {"normal.x", "normal.y"} <= {word for channels in pack.values() for word in channels}
    held = plain_kinds([*whole, *[NORMAL] * is_split])
    rest = [kind for kind in material.maps if not set(plain_kinds([kind])) <= set(held)]
    files = {endings.get(kind) or ending_of(kind, material.directx): (kind,) for kind in rest}
    if clash := files.keys() & own.keys():
        raise InputError(f"A map's file already ends in {clash.pop()}; give the packed one another name.")
    return {**files, **own}


def _with_alpha(material: Material, kind: str | None, preset: Preset | None) -> tuple[np.ndarray, str | None]:
    """The colour, with this map for its alpha if there is one to put there."""
    colour = material.colour
    if kind is None or (kind == "opacity" and kind not in material.maps):
        return colour, None
    alpha = plane_of(packed(material, (kind,)))
    depth = colour.dtype if preset or colour.itemsize >= alpha.itemsize else np.dtype(np.uint16)
    return np.dstack([as_depth(colours_of(colour), depth), as_depth(alpha, depth)]), kind


def _alpha_of(material: Material) -> str | None:
    if "opacity" in material.maps:
        return records.alpha_mode(plane_of(material.maps["opacity"]))
    if not has_alpha(material.colour):
        return None
    return "data" if material.transparency == "data" else records.alpha_mode(material.colour[..., -1])


def _map_path(colour: Path, ending: str, pixels: np.ndarray, preset: Preset | None, is_packed: bool) -> Path:
    # A lossy format mixes the channels of a normal or of packed maps, and an engine compresses them again.
    like = colour.with_suffix(".png") if (preset or is_packed) and format_for(str(colour)).lossy else colour
    if preset is None:
        return beside(colour, ending, suffix_for(pixels, like))
    return preset.path(colour, ending).with_suffix(suffix_for(pixels, like))


def _as_filled(channels: Channels, material: Material) -> Channels:
    """With "" for each channel that holds only a neutral value."""
    if "ao" not in material.maps:
        channels = tuple(NORMAL if each == OCCLUDED_NORMAL else each for each in channels)
    has = [
        each in material.maps or any(kind in material.maps for kind in plain_kinds([each]))
        for each in channels
    ]
    return tuple(word if is_there else "" for word, is_there in zip(channels, has, strict=True))


def _texts(colour: Path, record: Record, preset: Preset | None, is_packed: bool) -> dict[Path, str]:
    """A plain export that has nothing to state gets no record, unless an older one would outlive it."""
    texts, path = {}, records.path_for(colour)
    is_stated = "width" not in record.assumed or bool(record.depth and "depth" not in record.assumed)
    if preset or is_packed or is_stated or os.path.lexists(path):
        texts[path] = records.text_of(record)
    if preset and preset.material_file:
        (ending, write), name = preset.material_file, preset.name_of(colour)
        texts[colour.with_name(fitted(name, ending))] = write(name, record)
    return texts
