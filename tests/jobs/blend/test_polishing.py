import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import texstudio as ts
from tests.textures import blobs
from texstudio.core.errors import InputError
from texstudio.files.samples import sample_path
from texstudio.imaging.shares import soft_table

NAMES = "autumn-leaves", "gravel", "sand", "ice", "cliff"
SOURCES = [ts.read_image(sample_path(name)).pixels[:160, :200] for name in NAMES]


def shares(result, count):
    return 100 * np.bincount(result.origin[..., 0].ravel(), minlength=count) / result.origin[..., 0].size


@pytest.mark.parametrize("ratios", [(30, 70), (95, 5), (50, 0, 50), (10, 15, 20, 25, 30)])
def test_ratios_are_kept(ratios):
    sources = SOURCES[: len(ratios)]
    polished = ts.polish(ts.simulate(sources, ratios, shape=(300, 333)), sources)
    assert np.abs(shares(polished, len(ratios)) - ratios).max() < 5
    assert np.array_equal(shares(polished, len(ratios)) > 0, np.array(ratios) > 0)
    assert np.array_equal(polished.apply(sources), polished.image)


def test_clumps_form_where_their_source_was_densest():
    rough = ts.simulate(SOURCES[:2], shape=(256, 256))
    polished = ts.polish(rough, SOURCES[:2])
    assert (rough.origin[..., 0] == polished.origin[..., 0]).mean() > 0.58  # chance gives a half


def test_broken_stripes_are_made_whole():
    stripes = np.tile(np.uint8([30] * 7 + [220] * 7)[:, None], (8, 112))
    rough = ts.simulate([stripes], shape=(160, 160), scheme=ts.Universal.basic())
    before, after = (
        np.abs(np.diff(r.image.astype(int))).mean() for r in (rough, ts.polish(rough, [stripes]))
    )
    assert after < before / 20


def test_a_picture_of_large_pieces_stays_nearly_as_it_is():
    weights = np.dstack([np.arange(260) < 100, np.arange(260) >= 100]).repeat(200, 0)
    mixed = ts.mix(SOURCES[:2], weights, seed=1)
    polished = ts.polish(mixed, SOURCES[:2], seed=2)
    assert (polished.origin == mixed.origin).all(2).mean() > 0.55


def test_threads_do_not_change_the_result_and_progress_ends():
    rough, reports = ts.simulate(SOURCES[:2], shape=(280, 300)), []
    one = ts.polish(rough, SOURCES[:2], threads=1, progress=reports.append)
    assert np.array_equal(one.image, ts.polish(rough, SOURCES[:2], threads=3).image)
    assert reports[-1].fraction == 1


@pytest.mark.parametrize("shape", [(1, 1), (1, 50), (37, 3), (45, 45)])
def test_small_pictures_and_sources(shape):
    sources = [np.full((5, 3), 1000, np.uint16), np.full((40, 40), 9000, np.uint16)]
    image = ts.polish(ts.simulate(sources, shape=shape), sources).image
    assert image.shape == shape and image.dtype == np.uint16
    assert image.min() >= 1000 and image.max() <= 9000


def test_bad_input_is_refused():
    rough = ts.simulate(SOURCES[:2], shape=(40, 40))
    hole = np.pad(np.ones((10, 10), bool), [(75, 75), (95, 95)])
    for result, sources, options, words in [
        (rough.image, SOURCES[:2], {}, "give a Result"),
        (rough, SOURCES[:1], {}, "one per source"),
        (rough, [SOURCES[0], SOURCES[1][:50]], {}, "size"),
        (rough, SOURCES[:2], {"method": ts.Mrf()}, "Patch"),
        (ts.fill(SOURCES[0], hole), SOURCES[:1], {}, "photo"),
    ]:
        with pytest.raises(InputError, match=words):
            ts.polish(result, sources, **options)


def stones_and_sand():
    y, x = 2 * np.pi / 16 * np.indices((96, 96))
    height = (128 + 60 * (np.sin(y) + np.sin(x))).astype(np.uint8)
    sand = np.random.default_rng(0).integers(120, 130, (96, 96), np.uint8)
    return [ts.Material(height, {"height": height}), ts.Material(sand, {"height": sand})]


@pytest.mark.parametrize("share", [5, 40, 85])
def test_materials_mix_by_height_where_the_simulation_put_them(share):
    materials = stones_and_sand()
    rough = ts.simulate(materials, [share, 100 - share], shape=(256, 300))
    polished = ts.polish(rough, materials)
    source, row, column = np.moveaxis(polished.origin, 2, 0)
    assert shares(polished, 2)[0] == pytest.approx(share, abs=4)
    stones = materials[0].maps["height"]
    assert stones[row, column][source == 0].mean() > stones.mean() + 5  # the sand fills the hollows
    had_stones = rough.origin[..., 0] == 0
    assert (source[had_stones] == 0).mean() > (source[~had_stones] == 0).mean() + 0.1
    assert polished.maps["height"].shape == (256, 300)


@pytest.mark.parametrize("as_source", [ts.Material, np.asarray])
def test_a_tile_still_tiles(as_source):
    sources = [as_source(each) for each in SOURCES[:2]]
    image = ts.polish(ts.simulate(sources, shape=(200, 220), tile=True), sources).image.astype(int)
    for view in image, image.swapaxes(0, 1):
        steps = np.abs(view - np.roll(view, 1, 0)).mean((1, 2))
        assert steps[0] < 1.1 * steps[1:].max()


@pytest.mark.parametrize("tile", [False, True])
def test_a_soft_table_is_the_blur_of_each_sources_pixels(tile):
    labels = np.random.default_rng(0).integers(0, 3, (5, 6), np.uint8).repeat(30, 0).repeat(27, 1)
    for source, plane in enumerate(soft_table(labels, 4, 12, tile)):
        blurred = gaussian_filter(255.0 * (labels == source), 12, mode="wrap" if tile else "reflect")
        assert np.abs(plane - blurred).max() < 8


@pytest.mark.parametrize("size", [3, 7])
def test_dark_things_keep_their_share_of_a_photo(size):
    grain, is_dark = blobs((200, 200), size=1.5) // 3 + 110, blobs((200, 200), size=size, seed=5) > 128
    sources = [ts.Material(np.where(is_dark, grain // 4, grain)), ts.Material(blobs(seed=9) // 24 + 120)]
    result = ts.polish(ts.simulate(sources, [40, 60], shape=(400, 400)), sources)
    assert (result.image[result.origin[..., 0] == 0] < 90).mean() == pytest.approx(is_dark.mean(), abs=0.08)
