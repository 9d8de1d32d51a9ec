import itertools
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import ndimage, spatial

import texstudio as ts
from tests.surfaces import normals_of
from tests.textures import blobs
from texstudio.cli.app import main


def ground(channel, seed):
    """Its hue tells it from the others."""
    grey = blobs((200, 200), seed, size=2.5)[:128, :128]
    colour = np.dstack([grey // 4 + np.uint8(150 * (each == channel)) for each in range(3)])
    return ts.Material(
        colour, {"height": grey * np.uint16(257), "normal": normals_of(grey / 255)}, name=f'<"{seed}&'
    )


def cobbles():
    """Red stones of about 20 px, with dark gaps."""
    rng = np.random.default_rng(0)
    centres = (np.indices((10, 10)).reshape(2, -1).T * 20 + rng.uniform(4, 16, (100, 2))) % 200
    near = spatial.cKDTree(centres, boxsize=200).query(np.indices((200, 200)).transpose(1, 2, 0), 2)[0]
    height = ndimage.gaussian_filter((near[..., 1] - near[..., 0] > 3.5) * 1.0, 0.8, mode="wrap")
    colour = height[..., None] * (170, 30, 30) + 30 + rng.normal(0, 3, (200, 200, 1))
    return ts.Material(colour.astype(np.uint8), {"height": height.astype(np.float32)})


def border_step(picture, shape):
    """Across the borders, as a multiple of the steps on either side of them: the worse direction's."""
    ratios = []
    for axis, side in enumerate(shape):
        steps = np.abs(np.diff(picture.astype(float), axis=axis)).swapaxes(0, axis)
        before, across, after = (steps[side + at :: side][: len(steps) // side].mean() for at in (-2, -1, 0))
        ratios.append(2 * across / (before + after))
    return max(ratios)


@pytest.fixture(scope="module")
def three():
    return ts.make_tiles([ground(each, each) for each in range(3)], (48, 64), variants=2)


def corner_hues(picture):
    return tuple(picture[[0, 0, -1, -1], [0, -1, -1, 0], :3].argmax(1).tolist())


def test_every_set_of_corners_has_tiles_that_show_those_terrains(three):
    assert set(three.corners) == set(itertools.product(range(3), repeat=4))
    assert three.atlas.colour[..., 0].size == len(three.corners) * 48 * 64
    for number, corners in enumerate(three.corners):
        tile = three.draw([[number]])
        assert corner_hues(tile) == corners and set(np.unique(tile.argmax(2))) == set(corners)


def test_an_edge_depends_on_its_two_corners_alone():
    tiles, seen = ts.make_tiles([cobbles(), ground(1, 1), ground(2, 2)], (96, 96), variants=2), {}
    for number, corners in enumerate(tiles.corners):
        for kind in None, "height", "normal":
            tile = tiles.draw([[number]], kind)
            for side in range(4):
                edge, key = np.rot90(tile, side)[0], (kind, side, corners[side], corners[(side + 1) % 4])
                assert np.array_equal(seen.setdefault(key, edge), edge)


@pytest.mark.parametrize("kind", [None, "height", "normal"])
def test_a_random_map_has_no_seams(three, kind):
    cells = three.random_map((10, 10), seed=3)
    assert border_step(three.draw(cells, kind), three.shape) <= 1.2
    assert border_step(three.draw(cells.T), three.shape) > 1.5  # tiles that do not belong together


def test_stones_stay_whole_at_the_transitions():
    tiles = ts.make_tiles([cobbles(), ground(1, 1)], (128, 128), variants=2, span=None)
    cells = tiles.random_map((6, 6), seed=1)
    picture = tiles.draw(cells).astype(int)
    is_stone, is_grass = picture[..., 0] > 150, picture[..., 1] > picture[..., 0]
    stones, _ = ndimage.label(is_stone)
    outer = np.unique(stones[ndimage.binary_dilation(is_grass, iterations=2) & is_stone])
    areas = np.bincount(stones.ravel())
    usual = np.median(np.bincount(ndimage.label(cobbles().colour[..., 0] > 150)[0].ravel())[1:])
    assert len(outer) > 50 and (areas[outer] < usual / 2).mean() < 0.15


@pytest.mark.parametrize("has_height", [False, True])
def test_pixel_art_keeps_its_palette_and_its_scale(has_height):
    palettes = np.random.default_rng(0).integers(0, 256, (2, 4, 3), np.uint8)
    greys = [blobs((64, 64), seed, size=1) for seed in range(2)]
    sources = [
        ts.Material(palette[grey // 64], {"height": grey} if has_height else {})
        for palette, grey in zip(palettes, greys, strict=True)
    ]
    atlas = ts.make_tiles(sources, (16, 16)).atlas.colour
    assert set(map(tuple, atlas.reshape(-1, 3))) <= set(map(tuple, palettes.reshape(-1, 3)))


def test_unlike_sources_share_one_depth_size_and_convention():
    height = blobs((96, 96), size=3) / 255
    deep = ts.Material(
        blobs() * np.uint16(257), {"normal": normals_of(height, True)}, directx=True, width=0.96
    )
    tiles = ts.make_tiles([deep, ground(0, 0), blobs()], (48, 48), variants=1)
    assert (tiles.atlas.colour.dtype, tiles.atlas.colour.shape[2], tiles.atlas.directx) == (
        np.uint16,
        3,
        True,
    )
    assert tiles.atlas.width == pytest.approx(0.48 * tiles.columns)
    plain = [[tiles.corners.index((1,) * 4)]]
    rise = np.gradient(tiles.draw(plain, "height").astype(float), axis=0)
    assert np.corrcoef(rise.ravel(), tiles.draw(plain, "normal")[..., 1].ravel())[0, 1] < -0.9


def test_the_seed_decides_and_the_threads_do_not():
    sources = [ground(0, 0), ground(1, 1)]
    one, same, other = (
        ts.make_tiles(sources, (32, 32), variants=2, seed=seed, threads=threads).atlas.colour
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert np.array_equal(one, same) and not np.array_equal(one, other)


@pytest.mark.parametrize(
    ("count", "shape", "more", "words"),
    [
        (5, (32, 32), {}, "up to 4"),
        (2, (8, 32), {}, "16 px"),
        (4, (1024, 1024), {}, "atlas"),
        (2, (32, 32), {"span": 0}, "span"),
        (2, (32, 32), {"variants": 1.5}, "variants"),
    ],
)
def test_a_set_that_cannot_be_is_refused(count, shape, more, words):
    with pytest.raises(ts.InputError, match=words):
        ts.make_tiles([blobs()] * count, shape, **more)


def tile_in(path, number, shape):
    atlas = ts.read_image(path).pixels
    row, column = divmod(number, atlas.shape[1] // shape[1])
    return atlas[row * shape[0] :, column * shape[1] :][: shape[0], : shape[1]]


def test_tileds_terrains_are_those_in_the_pictures(three, tmp_path):
    ts.write_tiles(tmp_path / "a.tsx", three)
    root = ElementTree.parse(tmp_path / "a.tsx").getroot()
    assert [each.get("name") for each in root.iter("wangcolor")] == ['<"0&', '<"1&', '<"2&']
    listed = list(root.iter("wangtile"))
    assert len(listed) == int(root.get("tilecount")) == len(three.corners)
    for each in listed[::7]:
        top, top_right, right, bottom_right, bottom, bottom_left, left, top_left = map(
            int, each.get("wangid").split(",")
        )
        hues = corner_hues(
            tile_in(tmp_path / root.find("image").get("source"), int(each.get("tileid")), three.shape)
        )
        assert np.add(hues, 1).tolist() == [top_left, top_right, bottom_right, bottom_left]
        assert top == right == bottom == left == 0


@pytest.mark.skipif(not shutil.which("tmxrasterizer"), reason="Tiled is not installed")
def test_tiled_renders_the_sample_map(three, tmp_path):
    ts.write_tiles(tmp_path / "a.tsx", three)
    words, unseen = (
        ["tmxrasterizer", "--no-smoothing", "a-sample.tmx", "map.png"],
        {"QT_QPA_PLATFORM": "offscreen"},
    )
    subprocess.run(words, cwd=tmp_path, env=os.environ | unseen, check=True, capture_output=True)
    picture = ts.read_image(tmp_path / "map.png").pixels[..., :3]
    assert np.array_equal(picture, three.draw(three.random_map((12, 16))))


def test_godots_terrains_are_those_in_the_pictures(three, tmp_path):
    ts.write_tiles(tmp_path / "a.tres", three)
    text = (tmp_path / "a.tres").read_text()
    values = dict(re.findall(r"^(\S+) = (.+)$", text, re.MULTILINE))
    assert re.findall(r'path="(.+?)"', text) == ["a.png", "a-normal.png"]
    assert (values["tile_size"], values["terrain_set_0/mode"]) == ("Vector2i(64, 48)", "1")
    assert values["terrain_set_0/terrain_1/name"] == r'"<\"1&"'
    patterns = set()
    for key, column, row in re.findall(r"^((\d+):(\d+)/\d+) =", text, re.MULTILINE):
        names = "top_left", "top_right", "bottom_right", "bottom_left"
        corners = tuple(int(values[f"{key}/terrains_peering_bit/{name}_corner"]) for name in names)
        assert corners == corner_hues(three.draw([[int(row) * three.columns + int(column)]]))
        patterns.add((int(values[f"{key}/terrain"]), corners))
    assert patterns == {(centre, each) for each in three.corners for centre in each}


def test_the_command_writes_what_the_library_makes_and_spares_its_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for channel, name in enumerate(("clay", "grass")):
        ts.write_image(f"{name}.png", ground(channel, channel).colour)
    words = ["tiles", "clay.png", "grass.png", "--size", "32x32", "--variants", "3", "-o"]
    assert main([*words, "ground.tsx"]) == 0
    made = ts.make_tiles([ts.read_material("clay.png"), ts.read_material("grass.png")], (32, 32), variants=3)
    assert len(made.corners) == 48 and np.array_equal(ts.read_image("ground.png").pixels, made.atlas.colour)
    assert main([*words, "grass.tsx"]) == main([*words, "ground.png"]) == 2
