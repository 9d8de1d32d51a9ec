"""A material on a plane, as one binary glTF 2.0 file."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

from texstudio.core.images import as_depth, colours_of
from texstudio.files.atomic import writing
from texstudio.files.images import encode_image
from texstudio.files.pixels import to_colour
from texstudio.files.presets import Preset
from texstudio.files.records import Record
from texstudio.materials.deriving import ARM
from texstudio.materials.material import NORMAL, Material

SUFFIX = ".glb"
PACKING = Preset("glTF", "", {NORMAL: (NORMAL,), "orm": ARM, "emission": ("emission",)})

_FLOAT, _SHORT, _VERTICES, _INDICES = 5126, 5123, 34962, 34963
_STRENGTH = "KHR_materials_emissive_strength"
_ALPHA_MODES = {"cut-out": "MASK", "blended": "BLEND"}


def write_glb(path: Path, material: Material, record: Record) -> None:
    """`material` is conformed and packed by `PACKING`. The plane has its real size."""
    file = _File()
    document = {
        "asset": {"version": "2.0", "generator": "Texture Studio"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": path.stem, "mesh": 0}],
        "meshes": [{"primitives": [_plane(file, record, NORMAL in material.maps)]}],
        "materials": [{"name": path.stem, **_surface(file, material, record)}],
        **file.lists,
        "buffers": [{"byteLength": len(file.data)}],
    }
    if record.emission_strength != 1:
        document["extensionsUsed"] = [_STRENGTH]
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    with writing(path) as output:
        output.write(struct.pack("<4sII", b"glTF", 2, 28 + len(text) + len(file.data)))
        output.write(struct.pack("<I4s", len(text), b"JSON") + text)
        output.write(struct.pack("<I4s", len(file.data), b"BIN\0") + file.data)


class _File:
    """The binary chunk, and the lists that describe it. Each method returns the index of what it added."""

    def __init__(self) -> None:
        self.data = bytearray()
        self.lists: dict[str, list[dict[str, Any]]] = {}

    def array(self, values: np.ndarray) -> int:
        is_index = values.ndim == 1
        values = values.astype("<u2" if is_index else "<f4")
        columns = values.reshape(len(values), -1)
        return self._add(
            "accessors",
            bufferView=self._view(values.tobytes(), target=_INDICES if is_index else _VERTICES),
            componentType=_SHORT if is_index else _FLOAT,
            type="SCALAR" if is_index else f"VEC{columns.shape[1]}",
            count=len(values),
            min=columns.min(axis=0).tolist(),
            max=columns.max(axis=0).tolist(),
        )

    def texture(self, pixels: np.ndarray) -> int:
        png = encode_image(to_colour(as_depth(pixels, np.uint8)), ".png")
        return self._add(
            "textures", source=self._add("images", bufferView=self._view(png), mimeType="image/png")
        )

    def _view(self, data: bytes, **more: int) -> int:
        start = len(self.data)
        self.data += data + bytes(-len(data) % 4)
        return self._add("bufferViews", buffer=0, byteOffset=start, byteLength=len(data), **more)

    def _add(self, name: str, **entry: Any) -> int:
        self.lists.setdefault(name, []).append(entry)
        return len(self.lists[name]) - 1


def _plane(file: _File, record: Record, has_tangents: bool) -> dict[str, Any]:
    """It lies on the ground. Y is up, and the picture's top is towards -Z."""
    uv = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
    x, z = ((uv - 0.5) * (record.width, record.length)).T
    attributes = {
        "POSITION": np.column_stack([x, np.zeros(4), z]),
        "NORMAL": np.tile((0, 1, 0), (4, 1)),
        "TEXCOORD_0": uv,
    }
    if has_tangents:
        attributes["TANGENT"] = np.tile((1, 0, 0, 1), (4, 1))
    return {
        "attributes": {name: file.array(values) for name, values in attributes.items()},
        "indices": file.array(np.array([0, 1, 2, 0, 2, 3])),
        "material": 0,
    }


def _surface(file: _File, material: Material, record: Record) -> dict[str, Any]:
    colour, mode = material.colour, _ALPHA_MODES.get(record.alpha or "", "OPAQUE")
    is_clear = mode != "OPAQUE"
    textures = {name: {"index": file.texture(colours_of(each))} for name, each in material.maps.items()}
    pbr: dict[str, Any] = {
        "baseColorTexture": {"index": file.texture(colour if is_clear else colours_of(colour))}
    }
    surface: dict[str, Any] = {"pbrMetallicRoughness": pbr, "alphaMode": mode, "doubleSided": is_clear}
    if "orm" in textures:
        surface["occlusionTexture"] = pbr["metallicRoughnessTexture"] = textures["orm"]
    else:
        pbr["metallicFactor"] = 0  # glTF takes a surface for metal unless it is told
    if NORMAL in textures:
        surface["normalTexture"] = textures[NORMAL]
    if "emission" in textures:
        surface |= {"emissiveTexture": textures["emission"], "emissiveFactor": [1, 1, 1]}
    if record.emission_strength != 1:
        surface["extensions"] = {_STRENGTH: {"emissiveStrength": record.emission_strength}}
    return surface
