"""The tags that an export inherits: checking them, storing them, and leaving out a photo's position."""

import json
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.picture import Metadata
from texstudio.files.metadata import exif, xmp

BLOCKS = ("exif", "xmp", "iptc", "text", "lossy", "coding")  # all but "dpi"
MAX_DPI = 65_535
_BYTES = ("exif", "xmp", "iptc")


def check_metadata(metadata: object) -> None:
    if not (isinstance(metadata, dict) and metadata.keys() <= {"dpi", *BLOCKS}):
        keys = ", ".join(map(repr, ("dpi", *BLOCKS)))
        raise InputError(f"metadata is {metadata!r:.60}; give a dict with any of the keys {keys}, or None.")
    for key in _BYTES:
        if not isinstance(metadata.get(key), bytes | None):
            raise InputError(f"{key} is {metadata[key]!r:.60}; give the bytes of an {key.upper()} block.")
    text = metadata.get("text", {})
    if not (isinstance(text, dict) and all(isinstance(each, str) for each in (*text, *text.values()))):
        raise InputError(f"text is {text!r:.60}; give a dict of strings, such as {{'Title': 'Moss'}}.")
    dpi = np.asarray(metadata.get("dpi", (1, 1)))
    if dpi.shape != (2,) or dpi.dtype.kind not in "iuf" or not np.all((dpi >= 1) & (dpi <= MAX_DPI)):
        raise InputError(f"dpi is {metadata['dpi']!r}; give two numbers from 1 to 65,535, (across, down).")


def portable(metadata: Metadata) -> tuple[Metadata, list[str]]:
    """What stays true of an edited picture, and notes on the blocks that could not be read."""
    kept: dict[str, Any] = dict(metadata)
    notes = []
    for key, tidy in ("exif", exif.portable), ("xmp", xmp.portable):
        try:
            kept[key] = kept.get(key) and tidy(kept[key])
        except ValueError:
            kept[key] = None
            notes.append(f"The {key.upper()} tags are damaged, so they were left out.")
    return _without_blanks(kept), notes


def without_position(metadata: Metadata) -> Metadata:
    """Without GPS tags, whether in EXIF, XMP or text. It equals `metadata` if there are none.

    A block that cannot be read is left out whole, since it might hold some. Place names in captions stay.
    """
    kept: dict[str, Any] = dict(metadata)
    for key, strip in ("exif", exif.without_position), ("xmp", xmp.without_position):
        try:
            kept[key] = kept.get(key) and strip(kept[key])
        except ValueError:
            kept[key] = None
    kept["text"] = {
        key: text for key, text in metadata.get("text", {}).items() if not xmp.POSITION.search(key)
    }
    return _without_blanks(kept)


def to_blocks(metadata: Metadata) -> dict[str, bytes]:
    """For a project: each of BLOCKS that is there, as its own bytes or else as JSON."""
    present: dict[str, Any] = {key: value for key, value in metadata.items() if key in BLOCKS and value}
    return {key: value if key in _BYTES else json.dumps(value).encode() for key, value in present.items()}


def from_blocks(blocks: Mapping[str, bytes]) -> Metadata:
    metadata = {key: block if key in _BYTES else json.loads(block) for key, block in blocks.items()}
    check_metadata(metadata)
    return _without_blanks(metadata)


def _without_blanks(metadata: dict[str, Any]) -> Metadata:
    return cast(Metadata, {key: value for key, value in metadata.items() if key == "dpi" or value})
