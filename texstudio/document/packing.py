"""What all the parts of a project file store alike: methods, sources, tags and placements."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.limits import check_source_count
from texstudio.core.placements import FULL_WEIGHT, PLACEMENT
from texstudio.core.settings import Settings, values_of
from texstudio.engines.methods import ENGINES, engine_of
from texstudio.files.images import Metadata
from texstudio.files.metadata import BLOCKS, from_blocks, to_blocks
from texstudio.materials.material import KINDS, NORMAL, Material

Arrays = Mapping[str, np.ndarray]
# Placements up to version 3: no fractions, and weights that sum to 256.
_WHOLE_PIXELS = np.dtype(
    [("row", "u2"), ("column", "u2"), ("source", "u1"), ("turn", "u1"), ("weight", "u2")]
)


def pack_method(method: Settings) -> dict[str, Any]:
    return {"method": engine_of(method).name, "settings": asdict(method)}


def unpack_method(entry: dict[str, Any]) -> Settings:
    if entry["method"] not in ENGINES:
        raise InputError(f"It uses the method {entry['method']!r}; update Texture Studio.")
    return ENGINES[entry["method"]].settings(**entry["settings"])


def pack_sources(
    sources: Sequence[Material], arrays: dict[str, np.ndarray], part: str
) -> list[dict[str, Any]]:
    """Add their pixels to `arrays`, and return their entries."""
    for index, source in enumerate(sources):
        arrays[f"{part}/sources/{index}/pixels"] = source.colour
        arrays |= pack_tags(source.profile, source.metadata, f"{part}/sources/{index}")
        arrays |= {f"{part}/sources/{index}/maps/{kind}": pixels for kind, pixels in source.maps.items()}
        if source.omit is not None:
            arrays[f"{part}/sources/{index}/omit"] = source.omit.astype(np.uint8)
    return [_source_entry(source) for source in sources]


def _source_entry(source: Material) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": source.name,
        "dpi": source.metadata.get("dpi"),
        "crop": source.crop,
        "adjustments": values_of(source),
    }
    if source.dye:
        entry["dye"] = source.dye
    if source.corners:
        entry["corners"] = source.corners
    if source.kinds:
        entry["maps"] = [
            {
                "kind": kind,
                "name": source.map_names.get(kind, kind),
                "directx": kind == NORMAL and source.directx,
            }
            for kind in source.maps
        ]
        entry["estimates_height"] = source.estimates_height
    return entry


def unpack_sources(entries: list[dict[str, Any]], arrays: Arrays, part: str) -> tuple[Material, ...]:
    check_source_count(len(entries))
    return tuple(unpack_source(each, arrays, f"{part}/sources/{index}") for index, each in enumerate(entries))


def unpack_source(entry: dict[str, Any], arrays: Arrays, prefix: str) -> Material:
    name, crop = str(entry["name"]), None
    if entry["crop"] is not None:
        top, left, rows, columns = map(int, entry["crop"])
        crop = top, left, rows, columns
    profile, metadata = unpack_tags(entry, arrays, prefix)
    source = Material(
        arrays[f"{prefix}/pixels"],
        name=name,
        corners=entry.get("corners"),
        crop=crop,
        dye=entry.get("dye"),
        omit=arrays.get(f"{prefix}/omit"),
        profile=profile,
        metadata=metadata,
        **entry["adjustments"],
    )
    if entry.get("estimates_height"):
        source = source.with_estimated_height()
    for each in entry.get("maps", ()):
        if (kind := str(each["kind"])) not in KINDS:
            raise InputError(f"It has a map of the kind {kind!r}; update Texture Studio.")
        source = source.with_map(
            kind, arrays[f"{prefix}/maps/{kind}"], str(each["name"]), bool(each["directx"])
        )
    return source


def pack_tags(profile: bytes | None, metadata: Metadata, prefix: str) -> dict[str, np.ndarray]:
    """A picture's profile and blocks of tags, such as EXIF. Its DPI goes in its entry, as "dpi"."""
    blocks = {"profile": profile, **to_blocks(metadata)}
    return {f"{prefix}/{name}": np.frombuffer(block, np.uint8) for name, block in blocks.items() if block}


def unpack_tags(entry: dict[str, Any], arrays: Arrays, prefix: str) -> tuple[bytes | None, Metadata]:
    blocks = {name: arrays[f"{prefix}/{name}"].tobytes() for name in BLOCKS if f"{prefix}/{name}" in arrays}
    metadata = from_blocks(blocks)
    if entry["dpi"] is not None:
        across, down = map(float, entry["dpi"])
        if 1 <= across <= 65_535 and 1 <= down <= 65_535:  # no file holds another, so exports would fail
            metadata["dpi"] = across, down
    profile = arrays.get(f"{prefix}/profile")
    return None if profile is None else profile.tobytes(), metadata


def pack_placements(placements: np.ndarray, prefix: str) -> dict[str, np.ndarray]:
    """Neighbours mostly come from neighbours, so the differences along a row deflate to almost nothing."""
    arrays = {}
    for field in PLACEMENT.names or ():
        planes = np.moveaxis(placements[field], -1, 0)
        arrays[f"{prefix}/{field}"] = np.diff(planes, prepend=planes.dtype.type(0))
    return arrays


def unpack_placements(arrays: Arrays, prefix: str, shape: tuple[int, ...]) -> np.ndarray:
    layout = PLACEMENT if f"{prefix}/fraction" in arrays else _WHOLE_PIXELS
    placements = np.empty((*shape, len(arrays[f"{prefix}/source"])), layout)
    for field in layout.names or ():
        planes, differences = np.moveaxis(placements[field], -1, 0), arrays[f"{prefix}/{field}"]
        if differences.shape != planes.shape or differences.dtype != planes.dtype or not planes.size:
            raise ValueError("the placements do not match the picture")
        planes[...] = differences.cumsum(axis=-1, dtype=planes.dtype)
    if layout is PLACEMENT:
        return placements
    weights, placements = placements["weight"] // 2, placements.view(PLACEMENT)
    weights[..., 0] = FULL_WEIGHT - weights[..., 1:].sum(-1)
    placements["weight"], placements["fraction"] = weights, 0
    return placements
