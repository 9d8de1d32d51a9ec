"""PNG. libvips reads and writes the pixels; the chunks that state colour and hold tags are handled here."""

import re
import struct
import zlib
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from texstudio.core.errors import InputError
from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.files import spaces
from texstudio.files.formats import by_vips, check_whole, first_of, header_of, stated_dpi
from texstudio.files.metadata import exif, photoshop

Chunks = dict[bytes, list[bytes]]

_HEADER_END = 33
_FOR_LIBVIPS = (b"IHDR", b"PLTE", b"tRNS", b"iCCP", b"pHYs", b"IDAT")
_MOST_TEXT = 64 * 2**20  # bytes, once inflated
_XMP = "XML:com.adobe.xmp"
_RAW = "Raw profile type "  # how ImageMagick, GIMP and ExifTool keep other formats' blocks in text
KEYWORD = re.compile(r"[!-~¡-ÿ]([ -~¡-ÿ]{0,77}[!-~¡-ÿ])?")


def shape(path: Path) -> tuple[int, int]:
    return _shape(header_of(path, _HEADER_END))


def decode(data: bytes, name: str) -> Picture:
    check_image_size(*_shape(data), name)
    plain, chunks, notes = _split(data, name)
    picture = by_vips.picture_of(by_vips.load("png", plain, name, unlimited=True))
    metadata = picture.metadata | _tags(chunks, notes)
    metadata = stated_dpi(*exif.resolution(metadata.get("exif"))) | metadata
    frames = int.from_bytes(chunks[b"acTL"][0][:4]) if chunks[b"acTL"] else 1
    picture = replace(picture, metadata=metadata).noting(*first_of(frames), *dict.fromkeys(notes))
    return _in_stated_space(by_vips.upright(picture, exif.orientation(metadata.get("exif"))), chunks)


def encode(picture: Picture, quality: int) -> bytes:
    data = by_vips.image_of(picture).pngsave_buffer(keep="icc", filter="paeth", compression=4)
    # libvips would drop every EXIF tag that it had not read itself.
    chunks = [_text_chunk(key, text) for key, text in picture.metadata.get("text", {}).items()]
    if "xmp" in picture.metadata:
        chunks.append(_chunk(b"iTXt", _XMP.encode() + bytes(5) + picture.metadata["xmp"]))
    if "exif" in picture.metadata:
        chunks.append(_chunk(b"eXIf", picture.metadata["exif"].removeprefix(exif.PREFIX)))
    return b"".join([data[:_HEADER_END], *chunks, memoryview(data)[_HEADER_END:]])


def _shape(header: bytes) -> tuple[int, int]:
    columns, rows = struct.unpack_from(">II", header, 16)
    return rows, columns


def _split(data: bytes, name: str) -> tuple[bytes, Chunks, list[str]]:
    """A PNG of the pixels alone, and the other chunks by kind, wherever they lie. Checksums are checked."""
    view, at, notes = memoryview(data), 8, []
    plain, others = [view[:8]], defaultdict(list)
    while at + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        end = at + 12 + length
        if kind == b"IEND":
            break
        if kind == b"CgBI":
            raise InputError(f"{name} is Apple's own kind of PNG, from an app; save it again from Preview.")
        if kind == b"IDAT":
            check_whole(end, data, name)
        if zlib.crc32(view[at + 4 : end - 4]) != int.from_bytes(view[end - 4 : end]):
            if kind in (b"IHDR", b"PLTE", b"IDAT"):
                raise InputError(f"{name} is damaged: its checksum is wrong; copy or save it again.")
            notes.append("Some of its tags are damaged, so they were left out.")
        elif kind in _FOR_LIBVIPS:
            plain.append(view[at:end])
        else:
            others[kind].append(data[at + 8 : end - 4])
        at = end
    return b"".join([*plain, _chunk(b"IEND", b"")]), others, notes


def _in_stated_space(picture: Picture, chunks: Chunks) -> Picture:
    """In the specification's order: cICP, iCCP, sRGB, and then cHRM and gAMA. EXIF comes last.

    One that is unspecified, unknown or damaged gives way to the next.
    """
    codes, lesser = next(iter(chunks[b"cICP"]), b""), _lesser_space(picture, chunks)
    if len(codes) == 4 and not codes[3]:
        picture = picture.noting("It has video's narrow range, so it will look flat.")
    if len(codes) == 4 and codes[:2] != b"\2\2":
        if coded := spaces.coded_space(codes[0], codes[1]):
            return spaces.in_space_despite_profile(picture, coded)
        if not (picture.profile or lesser):
            return picture.noting(spaces.UNKNOWN)
    return spaces.in_space(picture, lesser)


def _lesser_space(picture: Picture, chunks: Chunks) -> spaces.Space | None:
    points, gamma = (next(iter(chunks[kind]), b"") for kind in (b"cHRM", b"gAMA"))
    if chunks[b"sRGB"]:
        return spaces.Space()
    if not (points or gamma):
        return exif.stated_space(picture.metadata.get("exif"))
    space = spaces.Space(curve=100_000 / int.from_bytes(gamma)) if any(gamma) else spaces.Space()
    if len(points) == 32:
        white_first = [each / 100_000 for each in struct.unpack(">8I", points)]
        space = replace(space, primaries=(*white_first[2:], *white_first[:2]))
    return space


def _tags(chunks: Chunks, notes: list[str]) -> Metadata:
    metadata, room = Metadata(text={}), _MOST_TEXT
    for kind in b"tEXt", b"zTXt", b"iTXt":
        for chunk in chunks[kind]:
            try:
                key, text = _read_text(kind, chunk, room)
                room -= len(text)
                _add_text(metadata, key, text)
            except (ValueError, zlib.error):
                notes.append("Some of its text is damaged or too long, so it was left out.")
    return metadata | {"exif": chunks[b"eXIf"][0]} if chunks[b"eXIf"] else metadata


def _read_text(kind: bytes, chunk: bytes, room: int) -> tuple[str, str]:
    key, text = chunk.split(b"\0", 1)
    is_deflated = kind == b"zTXt" or (kind == b"iTXt" and text.startswith(b"\1"))
    if kind == b"iTXt":
        _language, _translated_key, text = text[2:].split(b"\0", 2)
    if is_deflated:
        inflater = zlib.decompressobj()
        text = inflater.decompress(text[kind == b"zTXt" :], max(room, 1))
        if not inflater.eof:
            raise ValueError("cut off, or too long")
    return key.decode("latin-1"), text.decode("utf-8" if kind == b"iTXt" else "latin-1")


def _add_text(metadata: Metadata, key: str, text: str) -> None:
    if key == _XMP:
        metadata["xmp"] = text.encode()
    elif key.startswith(_RAW):
        block = bytes.fromhex("".join(text.split()[2:]))  # after its name and its length
        kind = key.removeprefix(_RAW).lower()
        if kind in ("exif", "app1"):
            metadata["exif"] = block
        elif kind == "xmp":
            metadata["xmp"] = block
        elif kind in ("iptc", "8bim"):
            is_wrapped = block.startswith(b"8BIM")
            metadata["iptc"] = photoshop.resources(block).get(photoshop.IPTC, b"") if is_wrapped else block
    else:  # a keyword may be used twice
        metadata["text"][key] = f"{metadata['text'][key]}\n{text}" if key in metadata["text"] else text


def _text_chunk(key: str, text: str) -> bytes:
    if text.isascii():
        return _chunk(b"tEXt", f"{key}\0{text}".encode("latin-1"))
    return _chunk(b"iTXt", key.encode("latin-1") + bytes(5) + text.encode(errors="replace"))


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
