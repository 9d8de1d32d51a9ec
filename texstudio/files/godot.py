"""Godot 4's text resources: a material, and a tile set with terrains.

Paths in them are relative, which Godot resolves from the resource's folder, so an export can go anywhere in
a project.
"""

from collections.abc import Mapping, Sequence

from texstudio.files.records import Record
from texstudio.materials.deriving import ARM
from texstudio.materials.material import HEIGHT, NORMAL
from texstudio.tiles.tile_set import TileSet

_TRANSPARENCY = {"blended": 1, "cut-out": 2}  # TRANSPARENCY_ALPHA and TRANSPARENCY_ALPHA_SCISSOR
_CULL_DISABLED = 2
_MATCH_CORNERS = 1
_CORNERS = ("top_left", "top_right", "bottom_right", "bottom_left")


def material(name: str, record: Record) -> str:
    orm = next((file for file, each in record.files.items() if _is_orm(each)), None)
    files = {
        "albedo": next(iter(record.files)),
        "orm": orm,
        "emission": record.file_of("emission"),
        "normal": record.file_of(NORMAL),
        "heightmap": record.file_of(HEIGHT),
    }
    textures = {slot: file for slot, file in files.items() if file}
    values: dict[str, object] = {"resource_name": _quoted(name)}
    if record.alpha in _TRANSPARENCY and "opacity" in record.files[textures["albedo"]]:
        values |= {"transparency": _TRANSPARENCY[record.alpha], "cull_mode": _CULL_DISABLED}
    for slot in textures:
        if slot in ("emission", "normal", "heightmap"):
            values[f"{slot}_enabled"] = "true"
        values[f"{slot}_texture"] = f'ExtResource("{slot}")'
    if orm and record.files[orm][0]:
        values["ao_enabled"] = "true"
    if "emission" in textures:  # the texture is added to the emission's colour, which is black
        values["emission_energy_multiplier"] = _real(record.emission_strength)
    if "heightmap" in textures and record.depth:  # in hundredths of the texture's width
        values["heightmap_scale"] = _real(record.depth / record.width / 10)
        values["heightmap_deep_parallax"] = "true"
    values["metadata/size_metres"] = f"Vector2({record.width:.6g}, {record.length:.6g})"
    if record.depth:
        values["metadata/depth_millimetres"] = _real(record.depth)
    # Without its texture, an ORMMaterial3D reads white, and is all metal.
    return _resource("ORMMaterial3D" if orm else "StandardMaterial3D", textures, {}, values)


def tile_set(tiles: TileSet, colour: str, normal: str | None) -> str:
    """`colour` and `normal` name the atlases."""
    textures, parts = {"colour": colour}, dict[tuple[str, str], Mapping[str, object]]()
    size, texture = f"Vector2i({tiles.shape[1]}, {tiles.shape[0]})", 'ExtResource("colour")'
    if normal:  # for 2D lights
        textures["normal"] = normal
        parts["CanvasTexture", "lit"] = {
            "diffuse_texture": texture,
            "normal_texture": 'ExtResource("normal")',
        }
        texture = 'SubResource("lit")'
    parts["TileSetAtlasSource", "atlas"] = {"texture": texture, "texture_region_size": size, **_tiles(tiles)}
    values: dict[str, object] = {"tile_size": size, "terrain_set_0/mode": _MATCH_CORNERS}
    for number, (name, shade) in enumerate(zip(tiles.names, tiles.shades, strict=True)):
        red, green, blue = (f"{each / 255:.3g}" for each in shade)
        values[f"terrain_set_0/terrain_{number}/name"] = _quoted(name)
        values[f"terrain_set_0/terrain_{number}/color"] = f"Color({red}, {green}, {blue}, 1)"
    return _resource("TileSet", textures, parts, values | {"sources/0": 'SubResource("atlas")'})


def _tiles(tiles: TileSet) -> dict[str, object]:
    """Godot's brush also matches a tile's centre, so each is listed once for every terrain in it."""
    values: dict[str, object] = {}
    for number, corners in enumerate(tiles.corners):
        row, column = divmod(number, tiles.columns)
        centres = sorted(set(corners), key=lambda each: (-corners.count(each), each))
        if len(centres) > 1:
            values[f"{column}:{row}/next_alternative_id"] = len(centres)
        for alternative, centre in enumerate(centres):
            key = f"{column}:{row}/{alternative}"
            values |= {key: alternative, f"{key}/terrain_set": 0, f"{key}/terrain": centre}
            for name, terrain in zip(_CORNERS, corners, strict=True):
                values[f"{key}/terrains_peering_bit/{name}_corner"] = terrain
    return values


def _is_orm(channels: Sequence[str]) -> bool:
    return len(channels) == 3 and all(each in (kind, "") for each, kind in zip(channels, ARM, strict=True))


def _resource(
    kind: str,
    textures: Mapping[str, str],
    parts: Mapping[tuple[str, str], Mapping[str, object]],
    values: Mapping[str, object],
) -> str:
    def section(heading: str, entries: Mapping[str, object]) -> str:
        return "\n".join([f"[{heading}]", *(f"{key} = {value}" for key, value in entries.items())])

    external = (
        f'[ext_resource type="Texture2D" path={_quoted(file)} id="{key}"]' for key, file in textures.items()
    )
    sections = [
        f'[gd_resource type="{kind}" load_steps={len(textures) + len(parts) + 1} format=3]',
        "\n".join(external),
        *(section(f'sub_resource type="{of}" id="{key}"', entries) for (of, key), entries in parts.items()),
        section("resource", values),
    ]
    return "\n\n".join(sections) + "\n"


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _real(value: float) -> str:
    return repr(round(float(value), 6))
