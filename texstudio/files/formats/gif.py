"""GIF, as a still. files/animations.py writes films."""

from dataclasses import replace

from texstudio.core.picture import Picture
from texstudio.files.formats import by_vips

shape = by_vips.shape

_PROFILE = b"\x21\xff\x0bICCRGBG1012"  # the extension that ICC.1 defines, which libvips skips


def decode(data: bytes, name: str) -> Picture:
    picture = by_vips.picture_of(by_vips.load("gif", data, name, fail_on="truncated"))
    return replace(picture, profile=_profile(data))


def _profile(data: bytes) -> bytes | None:
    """It comes in blocks that each begin with their length."""
    rest, at, blocks = data.partition(_PROFILE)[2], 0, []
    while at < len(rest) and rest[at]:
        blocks.append(rest[at + 1 : at + 1 + rest[at]])
        at += 1 + rest[at]
    return b"".join(blocks) or None
