"""A script that builds an exported material in Blender, on a plane of its real size."""

from pprint import pformat

from texstudio.files.records import Record

_SCRIPT = '''\
"""Builds a material from Texture Studio, with displacement, on a plane of its real size.

Keep this file beside its textures. Open it in Blender's Scripting workspace and press Run Script,
or run: blender --python THIS_FILE
"""

from pathlib import Path

import bpy

{facts}
CUTS = 8  # the plane is halved this many times each way, to give the displacement something to move


def folder():
    text = getattr(bpy.context.space_data, "text", None)
    return Path(bpy.path.abspath(text.filepath) if text else __file__).resolve().parent


def build_material():
    material = bpy.data.materials.new(NAME)
    material.use_nodes = True
    nodes, link = material.node_tree.nodes, material.node_tree.links.new
    shader = next(node for node in nodes if node.type == "BSDF_PRINCIPLED")
    output = next(node for node in nodes if node.type == "OUTPUT_MATERIAL")

    def add(kind, x, y):
        node = nodes.new(kind)
        node.location = x, y
        return node

    def socket(*names):  # Blender 4 renamed some
        return next(shader.inputs[name] for name in names if name in shader.inputs)

    mapping = add("ShaderNodeMapping", -1000, 0)
    link(add("ShaderNodeTexCoord", -1200, 0).outputs["UV"], mapping.inputs["Vector"])
    maps = {{}}
    for row, (kind, file) in enumerate(FILES.items()):
        node = add("ShaderNodeTexImage", -700, 600 - 300 * row)
        node.label, node.image = kind, bpy.data.images.load(str(folder() / file))
        node.image.alpha_mode = "CHANNEL_PACKED"
        if kind not in ("colour", "emission"):
            node.image.colorspace_settings.is_data = True
        link(mapping.outputs["Vector"], node.inputs["Vector"])
        maps[kind] = node.outputs["Color"]

    sockets = {{
        "colour": socket("Base Color"),
        "roughness": socket("Roughness"),
        "metallic": socket("Metallic"),
        "specular": socket("Specular IOR Level", "Specular"),
        "emission": socket("Emission Color", "Emission"),
        "opacity": socket("Alpha"),
    }}
    for kind in sockets.keys() & maps.keys():  # occlusion is left unlinked: Blender works out its own
        link(maps[kind], sockets[kind])
    if "emission" in maps:
        socket("Emission Strength").default_value = EMISSION_STRENGTH
    if "opacity" in maps and hasattr(material, "blend_method"):
        material.blend_method = "BLEND" if IS_BLENDED else "HASHED"
    if "normal" in maps:
        if IS_DIRECTX:
            flip = add("ShaderNodeVectorMath", -420, -300)
            flip.operation = "MULTIPLY_ADD"
            flip.inputs[1].default_value, flip.inputs[2].default_value = (1, -1, 1), (0, 1, 0)
            link(maps["normal"], flip.inputs[0])
            maps["normal"] = flip.outputs["Vector"]
        normal = add("ShaderNodeNormalMap", -240, -300)
        link(maps["normal"], normal.inputs["Color"])
        link(normal.outputs["Normal"], socket("Normal"))
    if "height" in maps:
        displacement = add("ShaderNodeDisplacement", 60, -450)
        displacement.inputs["Scale"].default_value = DEPTH
        link(maps["height"], displacement.inputs["Height"])
        link(displacement.outputs["Displacement"], output.inputs["Displacement"])
        holder = material if hasattr(material, "displacement_method") else material.cycles
        holder.displacement_method = "DISPLACEMENT" if "normal" in maps else "BOTH"
    return material


def build_plane(material):
    corners = (0, 0), (1, 0), (1, 1), (0, 1)
    mesh = bpy.data.meshes.new(NAME)
    mesh.from_pydata([((u - 0.5) * WIDTH, (v - 0.5) * LENGTH, 0) for u, v in corners], [], [(0, 1, 2, 3)])
    for loop, corner in zip(mesh.uv_layers.new().data, corners):
        loop.uv = corner
    mesh.polygons[0].use_smooth = True
    mesh.materials.append(material)
    plane = bpy.data.objects.new(NAME, mesh)
    bpy.context.collection.objects.link(plane)
    if "height" in FILES:
        cuts = plane.modifiers.new("Subdivision", "SUBSURF")
        cuts.subdivision_type, cuts.levels, cuts.render_levels = "SIMPLE", CUTS - 1, CUTS + 1


build_plane(build_material())
'''


def script(name: str, record: Record) -> str:
    colour, *others = record.files
    files = {"colour": colour} | {each[0]: file for file in others if len(each := record.files[file]) == 1}
    depth = (record.depth or 0) / 1000
    facts = [
        f"NAME = {name!r}",
        f"FILES = {pformat(files, sort_dicts=False)}",
        f"WIDTH, LENGTH, DEPTH = {record.width:.6g}, {record.length:.6g}, {depth:.6g}  # metres",
        f"EMISSION_STRENGTH = {record.emission_strength:.6g}",
        f"IS_BLENDED = {record.alpha == 'blended'}",
        f"IS_DIRECTX = {record.directx}",
    ]
    return _SCRIPT.format(facts="\n".join(facts))
