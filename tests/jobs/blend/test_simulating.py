from dataclasses import replace

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs, disc, sample
from texstudio.core.run import start_run
from texstudio.jobs.blend.simulating import Blender
from texstudio.universal.scans import scan_order
from texstudio.universal.settings import PRESETS
from texstudio.universal.smoothing import smooth

PLAIN = ts.Universal(smooth=False)
STEADY = replace(PLAIN, steady=True)
SCHEMES = [*PRESETS.values(), STEADY, replace(PLAIN, phrase_length=None), replace(PLAIN, phrase_length=2)]
SCANS = "hilbert", "peano", "sierpinski", "raster"
UNEQUAL = [
    blobs(shape, seed) for seed, shape in enumerate([(96, 96), (20, 33), (150, 70), (9, 200), (64, 64)])
]


def copied(result, sources):
    """The picture that the origins describe."""
    source, row, column = np.moveaxis(result.origin, 2, 0)
    image = np.zeros_like(result.image)
    for index, each in enumerate(sources):
        image[source == index] = each[row[source == index], column[source == index]]
    return image


@pytest.mark.parametrize("scan", SCANS)
def test_basic_scheme_draws_from_the_sources_class(scan):
    source = blobs((45, 61), high=5)
    result = ts.simulate([source], scheme=replace(ts.Universal.basic(), scan=scan))

    def phrases(image):
        found, current = set(), ()
        for grey in image.ravel()[scan_order(scan, image.shape)].tolist():
            current += (grey,)
            if current not in found:
                found.add(current)
                current = ()
        return found

    assert phrases(result.image) == phrases(source)
    assert (result.image != source).mean() > 0.3
    sequence = source.ravel()[scan_order(scan, source.shape)]
    assert result.entropy_bits == pytest.approx(ts.universal_class_bits(sequence))


@pytest.mark.parametrize("scheme", [PLAIN, STEADY, PRESETS["Back reference"], PRESETS["Basic"]])
@pytest.mark.parametrize("ratios", [(30, 70), (1, 0, 3), (5, 15, 30, 50), (0.4, 0.01, 0.2, 0.3, 0.09)])
def test_each_source_gets_its_ratio_of_the_visible_pixels(scheme, ratios):
    sources = UNEQUAL[: len(ratios)]
    blend = Blender(sources, (120, 131), scheme).blend(ratios)
    counts = np.bincount(blend.result.origin[..., 0].ravel())
    assert counts == pytest.approx(np.divide(ratios, sum(ratios)) * 120 * 131, abs=1)
    assert blend.shares == pytest.approx(counts / counts.sum())
    assert np.array_equal(blend.result.image, copied(blend.result, sources))


@pytest.mark.parametrize("scheme", [PLAIN, STEADY])
@pytest.mark.parametrize("scan", SCANS)
def test_directional_phrases_are_only_shifted(scan, scheme):
    blend = Blender(UNEQUAL[:2], (77, 130), replace(scheme, scan=scan)).blend([2, 1])
    moves = blend.result.origin.copy()
    moves[..., 1:] -= np.moveaxis(np.indices((77, 130)), 0, 2)
    assert blend.phrases.min() >= 0
    assert len(np.unique(np.dstack([blend.phrases, moves]).reshape(-1, 4), axis=0)) == len(
        np.unique(blend.phrases)
    )


def test_stripes_keep_their_direction_only_with_the_directional_scan():
    stripes = np.repeat(np.tile(np.uint8([0, 0, 255, 255]), 32)[:, None], 128, 1)

    def edges_across_to_along(scheme):
        image = ts.simulate([stripes], scheme=scheme).image
        return (image[1:] != image[:-1]).mean() / (image[:, 1:] != image[:, :-1]).mean()

    assert edges_across_to_along(PLAIN) > 4
    assert edges_across_to_along(replace(PLAIN, directional=False)) < 2


@pytest.mark.parametrize("name", ["gravel", "planks", "clouds"])
@pytest.mark.parametrize("length", [48, 128, 400])
def test_thresholds_reach_the_phrase_length(name, length):
    scheme = replace(PLAIN, phrase_length=length, directional=False)
    blender = Blender([sample(name)], (256, 256), scheme)
    assert 256**2 / len(np.unique(blender.blend([1]).phrases)) == pytest.approx(length, rel=0.07)
    assert blender.mean_phrase_length == pytest.approx(length, rel=0.07)


@pytest.mark.parametrize("count", [2, 3, 5])
def test_a_steady_step_changes_little(count):
    before, step = np.full(count, 100 / count), np.zeros(count)
    step[[0, -1]] = 2.5, -2.5

    def changed(scheme):
        blender = Blender(UNEQUAL[:count], (384, 384), scheme)
        one, other = (blender.blend(ratios).result.origin for ratios in (before, before + step))
        return (one != other).any(2).mean()

    assert 0.024 < changed(STEADY) <= 0.05
    assert changed(PLAIN) > 0.5


def test_entropy_is_a6s_even_when_steady():
    bits = [ts.simulate(UNEQUAL[:2], [1, 2], scheme=scheme).entropy_bits for scheme in (PLAIN, STEADY)]
    assert bits[0] == bits[1] > 0


@pytest.mark.parametrize("scheme", SCHEMES)
def test_tiny_thin_and_flat(scheme):
    sources = [np.uint8([[9]]), blobs((1, 37)), np.full((13, 5), 77, np.uint8), blobs((3, 2))]
    for scan, shape in zip(SCANS * 2, [(1, 1), (1, 50), (41, 1), (2, 3), (33, 47)], strict=False):
        result = ts.simulate(sources, shape=shape, scheme=replace(scheme, scan=scan))
        assert result.image.shape == shape
        assert np.array_equal(result.apply(sources), copied(result, sources))
        assert 0 <= result.entropy_bits < np.inf


@pytest.mark.parametrize("scheme", SCHEMES)
def test_transparent_pixels_are_never_sampled(scheme):
    hole = disc((48, 48), (10, 12), 20)
    source = np.dstack([blobs((48, 48)), np.where(hole, 0, 255).astype(np.uint8)])
    origin = ts.simulate([source], shape=(70, 70), scheme=scheme).origin
    assert not hole[origin[..., 1], origin[..., 2]].any()


@pytest.mark.parametrize("depth", [np.uint8, np.uint16, np.float32])
def test_every_channel_follows_the_luma(depth):
    source = sample("autumn-leaves", 64).astype(depth)
    result = ts.simulate([source], scheme=PLAIN)
    assert (result.image.dtype, result.image.shape) == (depth, source.shape)
    assert np.array_equal(result.image, copied(result, [source]))


@pytest.mark.parametrize("steady", [False, True])
def test_only_the_seed_changes_the_picture(steady):
    def made(seed, threads):
        return ts.simulate(UNEQUAL[:3], scheme=ts.Universal(steady=steady), seed=seed, threads=threads).image

    assert np.array_equal(made(1, 1), made(1, 3))
    assert not np.array_equal(made(1, 1), made(2, 1))


def test_progress_rises_to_one_and_can_cancel():
    fractions = []
    ts.simulate(UNEQUAL[:2], progress=lambda step: fractions.append(step.fraction))
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1

    def cancel(_):
        raise ts.Cancelled

    with pytest.raises(ts.Cancelled):
        ts.simulate(UNEQUAL[:2], progress=cancel)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        *(({"ratios": each}, "ratios") for each in ([1], [0, 0], [-1, 2], [np.nan, 1], "30,70", 3)),
        ({"shape": (0, 4)}, "shape"),
        ({"scheme": ts.Patch()}, "scheme"),
        ({"sources": UNEQUAL[0]}, "list of images"),
        ({"sources": [np.zeros((4, 4, 4), np.uint8)]}, "transparent"),
        ({"sources": [np.full((4, 4), np.nan, np.float32)]}, "NaN"),
    ],
)
def test_bad_input(arguments, words):
    with pytest.raises(ts.InputError, match=words):
        ts.simulate(**{"sources": UNEQUAL[:2], **arguments})


@pytest.mark.parametrize("scheme", [PLAIN, STEADY, PRESETS["Vectors"]])
def test_phrases_run_on_over_the_edges_of_a_tile(scheme):
    def crossing(tile):
        """The share of neighbours that lie in one phrase: over the edges, and inside."""
        phrases = Blender(UNEQUAL[::2], (200, 256), scheme, tile=tile).blend(None).phrases
        edges = np.append(phrases[0] == phrases[-1], phrases[:, 0] == phrases[:, -1])
        return edges.mean() / (phrases[1:] == phrases[:-1]).mean()

    assert crossing(True) > 0.85 and crossing(False) < 0.02


def test_a_tile_is_smoothed_at_its_edges_as_elsewhere():
    blender = Blender(UNEQUAL[:2], (63, 80), tile=True)
    rough, whole = blender.blend(None, smooth=False), blender.blend(None).result.image

    def moved(pixels):
        return np.roll(pixels, (31, 37), (0, 1))

    result = replace(
        rough.result,
        image=moved(np.atleast_3d(rough.result.image)),
        placements=moved(rough.result.placements),
    )
    inside = smooth(result, moved(rough.phrases), UNEQUAL[:2], start_run(0, 1, None))
    assert np.abs(inside.reshape(whole.shape).astype(int) - moved(whole)).max() <= 2


def test_materials_bring_their_maps():
    materials = [
        ts.Material(each, {"ao": 255 - each}, scale=100 + 50 * n) for n, each in enumerate(UNEQUAL[:2])
    ]
    result = ts.simulate(materials, shape=(50, 60), scheme=PLAIN)
    assert np.array_equal(result.image, copied(result, [each.pixels for each in materials]))
    assert np.abs(255 - result.maps["ao"].astype(int) - result.image).max() <= 1


def test_transparency_that_is_part_of_the_pattern_is_sampled():
    fence = np.dstack([blobs((48, 48)), np.where(np.indices((48, 48))[1] % 8 < 4, 0, 255).astype(np.uint8)])
    alpha = ts.simulate([ts.Material(fence, transparency="pattern")], scheme=PLAIN).image[..., 1]
    assert (alpha == 0).mean() == pytest.approx(0.5, abs=0.1)
