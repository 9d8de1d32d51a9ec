"""Tiled's XML: a tile set with its terrains, and a map that uses it."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from texstudio.tiles.tile_set import TileSet

_VERSION = "1.8"
_NOT_IN_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f]"


def tile_set(tiles: TileSet, name: str, atlas: str) -> str:
    rows, columns = tiles.atlas.shape
    counts = _words(tilecount=len(tiles.corners), columns=tiles.columns)
    root = Element("tileset", _words(version=_VERSION, name=name) | _tile_size(tiles) | counts)
    SubElement(root, "image", _words(source=atlas, width=columns, height=rows))
    terrains = SubElement(SubElement(root, "wangsets"), "wangset", _words(name=name, type="corner", tile=-1))
    for number, (title, shade) in enumerate(zip(tiles.names, tiles.shades, strict=True)):
        plain = tiles.corners.index((number,) * 4)
        SubElement(
            terrains,
            "wangcolor",
            _words(name=title, color=f"#{bytes(shade).hex()}", tile=plain, probability=1),
        )
    for number, corners in enumerate(tiles.corners):
        # Clockwise from the top edge, with 0 for each edge. Terrains count from 1.
        places = ",".join(f"0,{terrain + 1}" for terrain in (*corners[1:], corners[0]))
        SubElement(terrains, "wangtile", _words(tileid=number, wangid=places))
    return _text(root)


def tile_map(tiles: TileSet, cells: np.ndarray, tile_set_file: str) -> str:
    size = _words(width=cells.shape[1], height=cells.shape[0])
    kind = _words(version=_VERSION, orientation="orthogonal", renderorder="right-down")
    root = Element("map", kind | size | _tile_size(tiles) | _words(infinite=0, nextlayerid=2, nextobjectid=1))
    SubElement(root, "tileset", _words(firstgid=1, source=tile_set_file))
    data = SubElement(SubElement(root, "layer", _words(id=1, name="Ground") | size), "data", encoding="csv")
    data.text = "\n" + ",\n".join(",".join(map(str, row)) for row in (cells + 1).tolist()) + "\n"
    return _text(root)


def _tile_size(tiles: TileSet) -> dict[str, str]:
    return _words(tilewidth=tiles.shape[1], tileheight=tiles.shape[0])


def _words(**attributes: object) -> dict[str, str]:
    return {name: re.sub(_NOT_IN_XML, " ", str(value)) for name, value in attributes.items()}


def _text(root: Element) -> str:
    ElementTree.indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
