import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc, hard_weights, pattern, sample


def roughness(image):
    return np.abs(np.diff(image.astype(float), axis=1)).mean()


def test_a_regular_pattern_keeps_its_period():
    grown = ts.synthesize(pattern((120, 120)), (260, 300)).image.astype(int)
    assert np.abs(grown[11:] - grown[:-11]).mean() < 1
    assert np.abs(grown[:, 13:] - grown[:, :-13]).mean() < 1


def test_growing_keeps_tone_and_grain_without_repeating_the_source():
    source = sample("gravel", 160)
    result = ts.synthesize(source, (400, 400))
    assert result.image.mean() == pytest.approx(source.mean(), abs=3)
    assert roughness(result.image) == pytest.approx(roughness(source), rel=0.08)
    shifts = result.origin[..., 1:] - np.moveaxis(np.indices((400, 400)), 0, -1)
    assert np.unique(shifts @ [1000, 1], return_counts=True)[1].max() < 0.4 * 160**2


def test_a_larger_feature_size_keeps_larger_pieces():
    def joints(size):
        rows = ts.synthesize(blobs(), (300, 300), method=ts.Patch(feature_size=size)).origin[..., 1]
        return (np.diff(rows, axis=1) != 0).mean()

    assert joints(0.7) < 0.7 * joints(0.25)


@pytest.mark.parametrize("shape", [(256, 256), (203, 161), (50, 70)])
def test_the_wrap_is_no_more_visible_than_any_other_line(shape):
    def worst_wrap(tile):
        image = ts.synthesize(blobs((128, 128), size=3), shape, tile=tile).image.astype(float)
        jumps = [np.abs(image - np.roll(image, 1, axis)).mean(1 - axis) for axis in (0, 1)]
        return max(jump[0] / jump[1:].max() for jump in jumps)

    assert worst_wrap(True) <= 1.05
    assert worst_wrap(False) > 2


@pytest.mark.parametrize("depth", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("channels", [(), (1,), (2,), (3,), (4,)])
def test_depth_and_channels_are_kept_and_apply_replays(depth, channels):
    source = (np.random.default_rng(0).random((40, 50, *channels)) * 200 + 1).astype(depth)
    source.flags.writeable = False
    result = ts.synthesize(source, (61, 70))
    assert (result.image.dtype, result.image.shape) == (depth, (61, 70, *channels))
    assert source.min() <= result.image.min() < result.image.max() <= source.max()
    assert (result.apply([source]) == result.image).all()


def test_origin_and_apply_agree_with_turned_patches():
    source = blobs((64, 90))
    result = ts.synthesize(source, (200, 200), method=ts.Patch(mirror=True, rotate=True))
    _, rows, columns = np.moveaxis(result.origin, -1, 0)
    assert np.median(np.abs(source[rows, columns].astype(int) - result.image)) == 0
    assert np.median(np.abs(result.apply([np.indices((64, 90), np.float32)[1]]) - columns)) == 0
    for step in -1, 1:  # walking right on the canvas walks every way in the source
        assert min((np.diff(rows) == step).mean(), (np.diff(columns) == step).mean()) > 0.02


def test_unlike_sources_are_widened_to_the_richest():
    grey, deep = np.full((3, 2), 51, np.uint8), np.tile(np.uint16([1000, 2000, 3000, 40000]), (30, 30, 1))
    image = ts.mix([grey, deep], hard_weights(np.indices((40, 100))[1] > 50)).image
    assert image[20, [0, -1]].tolist() == [[13107, 13107, 13107, 65535], [1000, 2000, 3000, 40000]]


@pytest.mark.parametrize("hidden", [disc((96, 96), (40, 50), 25), blobs(size=1) > 100])
def test_transparent_pixels_are_never_sampled(hidden):
    source = np.dstack([blobs(), np.where(hidden, 0, 255).astype(np.uint8)])
    assert (ts.synthesize(source, (150, 150)).image[..., 1] == 255).all()


def test_a_hard_table_is_obeyed_away_from_its_edges():
    labels = disc((400, 420), (200, 150), 90) + 2 * (np.indices((400, 420))[1] > 300)
    sources = [sample(name) for name in ("sand", "gravel", "autumn-leaves")]
    landed = ts.mix(sources, hard_weights(labels, 3)).origin[..., 0]
    depth = sum(ndimage.distance_transform_edt(labels == source) for source in range(3))
    assert (landed == labels)[depth > 12].all()
    assert (landed != labels)[depth < 4].mean() > 0.15  # the edge is no straight cut


def test_edges_run_through_the_gaps_between_features():
    cobbles = np.where(np.abs(blobs((160, 160), size=3) - 128.0) < 14, 20, 200).astype(np.uint8)
    weights = hard_weights(disc((300, 300), (150, 150), 110))

    def edge_in_gaps(edge_roughness):
        result = ts.mix(
            [cobbles, np.full((32, 32), 255, np.uint8)],
            weights,
            method=ts.Patch(edge_roughness=edge_roughness),
        )
        own = result.origin[..., 0] == 0
        _, rows, columns = result.origin[own & ndimage.binary_dilation(~own)].T
        return (cobbles[rows, columns] == 20).mean()

    assert edge_in_gaps(12) > 1.8 * edge_in_gaps(0)


def test_a_thin_stroke_survives():
    labels = np.abs(np.indices((100, 400))[0] - 50) < 5
    landed = ts.mix([sample("gravel"), sample("sand")], hard_weights(labels)).origin[..., 0]
    assert landed.any(0).mean() > 0.9


@pytest.mark.parametrize("names", [("sand", "gravel"), ("gravel", "sand"), ("ice", "granite")])
def test_an_even_table_gives_its_shares_in_clumps(names):
    first = ts.mix([sample(name) for name in names], np.tile([0.3, 0.7], (640, 640, 1))).origin[..., 0] == 0
    assert first.mean() == pytest.approx(0.3, abs=0.03)
    areas = np.bincount(ndimage.label(first)[0].ravel())[1:]
    assert areas[areas < 100].sum() < 0.01 * areas.sum()


def test_the_same_bytes_at_any_thread_count_and_others_for_another_seed():
    sources, weights = [blobs(), sample("gravel", 128)], np.random.default_rng(0).random((300, 530, 2))
    one, two, eight = (ts.mix(sources, weights, tile=True, threads=n).image.tobytes() for n in (1, 2, 8))
    assert one == two == eight != ts.mix(sources, weights, tile=True, seed=1).image.tobytes()


def test_progress_rises_to_one_with_previews_and_can_cancel():
    seen = []
    image = ts.synthesize(blobs((128, 128)), (300, 300), progress=seen.append).image
    fractions = [report.fraction for report in seen]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    last = [report.preview for report in seen if report.preview is not None][-1]
    assert np.abs(last[..., 0] - image[::2, ::2].astype(int)).mean() < 3

    def cancel(_):
        raise ts.Cancelled

    with pytest.raises(ts.Cancelled):
        ts.synthesize(blobs(), (300, 300), progress=cancel)


sizes = st.tuples(st.integers(1, 130), st.integers(1, 130))


@settings(max_examples=60, deadline=None)
@given(sizes, sizes, sizes, st.booleans(), st.booleans(), st.floats(0.1, 0.8), st.integers(0, 48))
def test_any_sizes_give_pixels_of_the_sources(first, second, shape, tile, turn, feature_size, edge_roughness):
    rng = np.random.default_rng(0)
    sources = [rng.integers(100, 200, size, np.uint8) for size in (first, second)]
    method = ts.Patch(rotate=turn, feature_size=feature_size, edge_roughness=edge_roughness, clump_size=8)
    result = ts.mix(sources, rng.random((*shape, 2)), tile=tile, method=method)
    assert result.image.shape == shape
    assert 100 <= result.image.min() <= result.image.max() < 200
    assert (result.origin[..., 1:] < np.array([first, second])[result.origin[..., 0]]).all()


GREY = blobs((16, 16))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.synthesize(GREY.astype(np.int64), (8, 8)), "source has type int64"),
        (lambda: ts.synthesize("a.png", (8, 8)), "source is a str"),
        (lambda: ts.synthesize(GREY * np.float32("nan"), (8, 8)), "source holds NaN"),
        (lambda: ts.synthesize(np.zeros((9, 9, 4), np.uint8), (8, 8)), "fully transparent"),
        (lambda: ts.synthesize(GREY, (8, 20_000)), "16,384"),
        (lambda: ts.synthesize(GREY, 8), "shape is 8"),
        (lambda: ts.synthesize(GREY, (8, 8), threads=0), "threads is 0"),
        (lambda: ts.synthesize(GREY, (8, 8), method="patch"), "method is 'patch'"),
        (lambda: ts.synthesize(GREY, (8, 8)).apply([GREY[1:]]), r"maps\[0\] is 16 × 15"),
        (lambda: ts.mix([GREY] * 33, np.ones((8, 8, 33))), "33 sources"),
        (lambda: ts.mix([GREY] * 2, np.ones((8, 8, 3))), "weights has shape"),
        (lambda: ts.mix([GREY], -np.ones((8, 8, 1))), r"weights\[0, 0, 0\] is -1"),
        (lambda: ts.mix([GREY], np.full((8, 8, 1), np.nan)), r"weights\[0, 0, 0\] is nan"),
        (lambda: ts.Patch(variety=2), "variety is 2; give a number from 0 to 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()


@pytest.mark.parametrize("as_source", [np.asarray, ts.Material])
def test_edge_roughness_acts_alike_on_arrays_and_materials(as_source):
    sources, halves = [as_source(blobs(seed=seed)) for seed in (0, 1)], np.indices((200, 200))[1] >= 100
    straight, rough = (
        ts.mix(sources, hard_weights(halves), method=ts.Patch(edge_roughness=each)).origin[..., 0].sum(axis=1)
        for each in (0, 48)
    )
    assert straight.std() == 0 and rough.std() > 2
