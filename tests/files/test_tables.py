import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

from texstudio import write_image
from texstudio.core.errors import InputError
from texstudio.files.tables import SOURCE_COLOURS, read_table, scale_table, table_picture

NAVY, RED, LIME, BLACK, GREY, WHITE = (0, 0, 128), (255, 0, 0), (0, 255, 0), (0,) * 3, (128,) * 3, (255,) * 3


@pytest.fixture
def read(tmp_path):
    def read(count, *images, suffix=".png"):
        paths = [tmp_path / f"{index}{suffix}" for index in range(len(images))]
        for path, image in zip(paths, images, strict=True):
            Image.fromarray(image).save(path)
        return read_table(paths, count)

    return read


def stripes(order, count, width=40, softness=0):
    """Planes in which the sources take turns from left to right."""
    planes = np.eye(count)[:, None, np.repeat(order, width)].repeat(24, axis=1)
    return np.rint(255 * gaussian_filter(planes, (0, 0, softness))).astype(np.uint8)


def painted(planes, colours):
    return np.rint(np.tensordot(planes / 255, colours, (0, 0))).clip(0, 255).astype(np.uint8)


def assert_close(planes, expected, levels):
    assert planes.dtype == np.uint8
    np.testing.assert_allclose(planes.astype(int), expected, atol=levels)


def test_the_shelf_has_32_distinct_colours():
    assert len(set(SOURCE_COLOURS)) == 32


@pytest.mark.parametrize("softness", [0, 2, 8])
def test_main_colours_go_dark_to_light_and_blends_become_weights(read, softness):
    planes = stripes([2, 0, 1, 2], 3, 64, softness)
    assert_close(read(3, painted(planes, [NAVY, RED, LIME])), planes, 6)


def test_a_jpeg_painting_has_the_same_regions(read):
    planes = stripes([2, 0, 1], 3, width=43)
    found = read(3, painted(planes, [NAVY, RED, LIME]), suffix=".jpg")
    assert (found.argmax(axis=0) == planes.argmax(axis=0)).mean() > 0.98


def test_an_edge_is_not_taken_for_a_far_colour_that_it_resembles(read):
    planes = stripes([0, 2, 1], 3, width=256, softness=3)
    assert_close(read(3, painted(planes, [BLACK, GREY, WHITE])), planes, 6)


def test_a_gradient_is_a_blend_of_its_ends(read):
    ramp = np.linspace(0, 255, 600).round().astype(np.uint8)[None].repeat(8, axis=0)
    assert_close(read(2, ramp), [255 - ramp, ramp], 6)


@pytest.mark.parametrize(("order", "count"), [([3, 1], 5), ([1], 2), (range(32), 32)])
def test_shelf_colours_keep_their_sources_even_if_some_are_unused(read, order, count):
    planes = stripes(order, count)
    assert_close(read(count, table_picture(planes)), planes, 0)


def test_soft_edges_between_many_sources_round_trip(read):
    planes = stripes([0, 9, 4, 17, 2, 11], 20, width=96, softness=4)
    assert_close(read(20, table_picture(planes)), planes, 8)


@pytest.mark.parametrize("shares", [(77, 178), (50, 80, 125), (0, 100, 0, 155)])
def test_an_even_blend_round_trips(read, shares):
    planes = np.tile(np.array(shares, np.uint8)[:, None, None], (1, 9, 9))
    assert_close(read(len(shares), table_picture(planes)), planes, 3)


def test_unpainted_pixels_round_trip(read):
    planes = stripes([0, 2, 1], 3)[:2]
    assert_close(read(2, table_picture(planes)), planes, 0)


def test_a_transparent_background_is_the_first_source(read):
    planes = stripes([0, 1], 2, softness=3)
    layer = np.dstack([np.zeros((*planes.shape[1:], 3), np.uint8), planes[1]])
    assert_close(read(2, layer), planes, 1)


@pytest.mark.parametrize("count", [2, 4])
def test_the_wrong_number_of_colours_is_refused(read, count):
    with pytest.raises(InputError, match=f"3 main colours for {count} sources"):
        read(count, painted(stripes([0, 1, 2], 3), [NAVY, RED, LIME]))


def test_every_kind_of_mask_gives_the_same_plane(read):
    mask = stripes([0, 1], 2)[1]
    on = mask > 0
    layer = np.dstack([0 * mask] * 3 + [mask])
    kinds = [mask, on, on.astype(np.uint8), on.astype(np.uint16) * 65535, np.dstack([mask] * 3), layer]
    assert_close(read(len(kinds), *kinds), [mask] * len(kinds), 0)


def test_masks_must_match_in_size_and_number(read):
    small, wide = np.zeros((4, 5), np.uint8), np.zeros((4, 6), np.uint8)
    with pytest.raises(InputError, match=r"6 × 4 px.*5 × 4 px"):
        read(2, small, wide)
    with pytest.raises(InputError, match="2 table images for 3 sources"):
        read(3, small, small)


def test_scaling_keeps_the_regions():
    scaled = scale_table(stripes([0, 1], 2), (24, 160))
    np.testing.assert_array_equal(scaled.argmax(axis=0), stripes([0, 1], 2, width=80).argmax(axis=0))


@pytest.mark.parametrize(
    ("count", "channels", "first"), [(2, 3, 0), (3, 3, 0), (3, 4, 0), (4, 4, 0), (4, 3, 1)]
)
def test_each_channel_of_a_splat_map_is_a_source(tmp_path, count, channels, first):
    """With more sources than channels, black is the first."""
    weights = gaussian_filter(np.eye(5)[np.arange(40 * count) // 40] * 255, (4, 0)).round()
    write_image(tmp_path / "splat.png", np.tile(np.uint8(weights[:, first : first + channels]), (9, 1, 1)))
    assert np.abs(read_table([tmp_path / "splat.png"], count)[:, 0] - weights[:, :count].T).max() <= 1
