"""The names that the program makes up for files, which every system must accept."""

import os
import re
from zlib import crc32

_MOST_BYTES = 255  # Windows and macOS count characters, of which there are never more
_ILLEGAL = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def fitted(stem: str, ending: str) -> str:
    """The two joined, with the stem cut short if need be. Stems that differ stay different."""
    if len(os.fsencode(stem + ending)) <= _MOST_BYTES:
        return stem + ending
    ending = f"~{crc32(os.fsencode(stem)):08x}{ending}"
    while stem and len(os.fsencode(stem + ending)) > _MOST_BYTES:
        stem = stem[:-1]
    return stem + ending


def legal(text: str, ending: str) -> str:
    """A file's name from any text, such as a source's title. Files travel, so Windows's rules hold."""
    stem = _ILLEGAL.sub("-", text).strip(". ") or "Untitled"
    return fitted(f"_{stem}" if _DEVICE.match(stem + ending) else stem, ending)
