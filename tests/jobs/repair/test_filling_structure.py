"""What a fill keeps of planted structure, and what it must not invent."""

from itertools import combinations, product

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc, sample

SHAPE = 200, 200
ROWS, COLUMNS = np.indices(SHAPE)
HOLE = disc(SHAPE, (100, 100), 32)


def grainy(picture, amount=2):
    return (picture + np.random.default_rng(0).normal(0, amount, picture.shape)).clip(0, 255).astype(np.uint8)


def filled(picture, hole=HOLE, **options):
    return ts.fill(picture * ~hole, hole, **options).image.astype(float)


def test_a_pattern_continues_in_perspective():
    tile, depth = blobs((28, 28), size=2).astype(float), 1 + COLUMNS / 700 + ROWS / 1100
    wall = grainy(ndimage.map_coordinates(tile, [ROWS / depth, COLUMNS / depth], mode="grid-wrap"), 0)
    result = ts.fill(wall * ~HOLE, HOLE)
    assert (result.image - wall.astype(float))[HOLE].std() < 0.15 * wall.std()
    assert (result.apply([wall]) - wall.astype(float))[HOLE].std() < 0.15 * wall.std()


@pytest.mark.parametrize("slope", [0, 0.3])
def test_a_pole_is_joined_across_a_long_hole(slope):
    pole = abs(COLUMNS - 100 - slope * (ROWS - 100)) < 3
    hole = (abs(ROWS - 100) < 45) & (abs(COLUMNS - 100) < 26)
    dark = filled(grainy(np.where(pole, 50, 170), 4), hole) < 110
    assert dark[55:145].any(1).all()
    assert (dark != pole)[hole].mean() < 0.03


def test_the_horizon_holds_in_a_hole_that_leaves_little():
    scene = np.where(ROWS < 80, grainy(200 + ROWS / 4), blobs(SHAPE, size=1.5, high=150))
    made = filled(scene, (abs(COLUMNS - 100) < 80) & (ROWS < 180))
    assert made[:68].min() > 180
    assert (made[92:] > 180).mean() < 0.01


@pytest.mark.parametrize("bend", [-22, 22])
def test_an_edge_follows_a_drawn_line(bend):
    def edge(columns):
        return 100 + bend * np.cos((columns - 100).clip(-40, 40) * np.pi / 80) ** 2

    hole, columns = abs(ROWS - 100) < 45, np.arange(30, 171, 4)
    hole &= abs(COLUMNS - 100) < 40
    made = filled(grainy(np.where(ROWS < 100, 200, 60)), hole, lines=[np.c_[edge(columns) - 0.5, columns]])
    assert ((made > 130) == (edge(COLUMNS) > ROWS))[abs(ROWS - edge(COLUMNS)) > 3].mean() > 0.999


@pytest.mark.parametrize("flip", [1, -1])
def test_a_line_does_not_bring_along_an_object_that_it_runs_past(flip):
    is_dog, hole = (ROWS > 140) & (abs(COLUMNS - 100) < 30), (abs(ROWS - 75) < 45) & (abs(COLUMNS - 100) < 40)
    picture = grainy(np.where((abs(COLUMNS - 100) < 3) & (ROWS > 60), 30, np.where(is_dog, 70, 200)))
    line = np.array([(185, 100), (35, 100)])
    line[:, 0] = line[:, 0] if flip == 1 else len(picture) - 1 - line[:, 0]
    made = filled(picture[::flip].copy(), hole[::flip].copy(), lines=[line[::flip]])[::flip]
    assert made[40:120, 100].max() < 60
    assert made[hole & (abs(COLUMNS - 100) > 6)].min() > 160


def test_a_line_drawn_only_inside_the_hole_finds_its_edge_and_stray_lines_do_nothing():
    picture = grainy(np.where((abs(COLUMNS - 100) < 3) & (ROWS > 100), 50, 170))
    assert filled(picture, lines=[[(70, 100), (130, 100)]])[72:130, 100].max() < 90
    strays = [[(5, 5), (5, 190)], [(100, 100), (100, 100)], [(-900, -50), (-20, 9000)], [(95, 95), (99, 99)]]
    assert (filled(picture, lines=strays) == filled(picture)).all()


@pytest.mark.parametrize("radius", [5, 40])
def test_a_mask_that_hugs_the_object_leaves_no_ghost(radius):
    cover = ndimage.gaussian_filter(disc(SHAPE, (100, 100), radius) * 1.0, 0.7)
    made = filled(grainy(140 - 120 * cover), cover > 0.5)
    assert made[cover > 0.5].mean() == pytest.approx(140, abs=3)


def test_a_dark_border_beside_the_hole_does_not_tint_it():
    hole = (ROWS >= 2) & (ROWS < 60) & (abs(COLUMNS - 100) < 40)
    made = filled(grainy(np.where(ROWS < 2, 10, 190)), hole)
    assert np.abs(made[5:60, 61:140].mean(1) - 190).max() < 4


def test_blank_paper_stays_blank():
    page = Image.new("L", SHAPE, 245)
    text = "the quick brown fox jumps over a lazy dog and runs far away from its home " * 3
    for line in range(7):
        ImageDraw.Draw(page).text((0, 2 + 28 * line), text[17 * line :], 20, ImageFont.load_default(20))
    hole = (abs(ROWS - 99) < 14) & (abs(COLUMNS - 100) < 40)
    paper = np.where(ndimage.binary_dilation(hole, iterations=3), 245, np.array(page))
    assert filled(grainy(paper), hole)[hole].min() > 200


def test_an_erased_word_is_not_copied_back_from_lines_that_repeat():
    page, hole = Image.new("L", SHAPE, 245), np.zeros(SHAPE, bool)
    for top, left in product(range(4, SHAPE[0], 28), range(-30, SHAPE[1], 70)):
        ImageDraw.Draw(page).text((left, top), "jumps", 20, ImageFont.load_default(20))
    hole[87:115, 104:173] = True
    paper = np.where(hole, 245, np.array(page))
    assert paper[ndimage.binary_dilation(hole, iterations=3)].min() == 245
    assert filled(grainy(paper), hole)[hole].min() > 200


def test_rerolls_differ_in_more_than_their_grain():
    photo = sample("autumn-leaves")[:200, :200]
    rolls = [ts.fill(photo, HOLE, seed=seed).origin[HOLE] for seed in range(4)]
    for one, other in combinations(rolls, 2):
        assert (np.abs(one - other).max(1) < 8).mean() < 0.5


def test_the_clear_pixels_of_a_cut_out_are_healed_like_any_others():
    wire = (ROWS % 20 < 6) | (COLUMNS % 20 < 6)
    hidden = np.random.default_rng(0).integers(0, 256, SHAPE)
    fence = np.dstack([np.where(wire, blobs(SHAPE, low=20, high=50), hidden), wire * 255]).astype(np.uint8)
    made = ts.fill(ts.Material(fence, transparency="pattern"), HOLE).image
    assert (made[..., 1] == fence[..., 1]).all()
    assert made[..., 0][wire].max() < 60
    assert (ts.fill(fence, HOLE).image[..., 1][HOLE] > 0).all()  # a plain array's are never sampled


def test_a_materials_maps_are_filled_with_it():
    colour = blobs(SHAPE)
    result = ts.fill(
        ts.Material(colour, {"roughness": np.where(HOLE, 255, colour // 2).astype(np.uint8)}), HOLE
    )
    assert result.maps["roughness"].max() < 160
    assert (result.maps["roughness"] == colour // 2)[~HOLE].all()


@pytest.mark.parametrize("lines", [None, [[(20, 30), (180, 150)]]])
def test_pixel_art_keeps_its_palette(lines):
    palette = np.uint8([[40, 32, 52], [82, 60, 70], [130, 92, 76], [60, 110, 60]])
    art = np.where(HOLE[..., None], blobs(SHAPE)[..., None], palette[blobs(SHAPE) // 64])
    made = ts.fill(art, HOLE, lines=lines).image
    assert (made[:, :, None] == palette).all(3).any(2).all()
