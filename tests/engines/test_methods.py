"""Every method does every job."""

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs, disc, hard_weights, pattern
from texstudio.jobs.estimates import fill_seconds, in_words, mix_seconds

DARK, LIGHT = blobs((32, 32), 1, 0, 100), blobs((32, 32), 2, 150, 255)
PIXELWISE = [ts.Mrf(), ts.Resample(window=4)]
pixelwise = pytest.mark.parametrize("method", PIXELWISE, ids=lambda method: type(method).__name__)


@pixelwise
@pytest.mark.parametrize("tile", [False, True])
def test_a_fill_copies_from_the_origins_it_names_and_ignores_what_the_holes_held(method, tile):
    image = blobs((150, 170))
    hole = disc(image.shape, (110, 120), 9) | disc(image.shape, (0, 60), 5)
    hole[20:60, 169] = True
    result = ts.fill(image * ~hole, hole, tile=tile, method=method)
    rows, columns = result.origin[..., 1], result.origin[..., 2]
    assert not hole[rows, columns].any()
    np.testing.assert_array_equal(result.image, image[rows, columns])
    np.testing.assert_array_equal(result.image[~hole], image[~hole])
    np.testing.assert_array_equal(result.image, ts.fill(image, hole, tile=tile, method=method).image)


@pixelwise
def test_a_fill_continues_a_pattern(method):
    image = pattern((80, 90), (5, 7))
    hole = disc(image.shape, (40, 40), 7)
    assert (ts.fill(image * ~hole, hole, method=method).image == image)[hole].mean() > 0.9


@pixelwise
def test_a_distant_sampling_area_is_found(method):
    image = blobs((40, 300))
    hole, allowed = disc(image.shape, (20, 20), 5), np.indices(image.shape)[1] > 270
    assert (ts.fill(image, hole, sample_from=allowed, method=method).origin[hole][:, 2] > 270).all()
    with pytest.raises(ts.InputError, match="nothing to sample"):
        ts.fill(image, hole, sample_from=hole, method=method)


@pixelwise
def test_previews_of_a_fill_show_the_whole_picture(method):
    image = blobs((200, 260))
    hole, reports = disc(image.shape, (150, 190), 16), []
    ts.fill(image, hole, method=method, progress=reports.append)
    previews = [report.preview for report in reports if report.preview is not None]
    assert previews
    assert all((np.squeeze(preview) == image)[~hole].all() for preview in previews)
    assert [report.fraction for report in reports] == sorted(report.fraction for report in reports)


@pixelwise
def test_replace_keeps_the_object_and_counts_it_as_source_zero(method):
    photo = np.full((48, 56), 125, np.uint8)
    region = ~disc(photo.shape, (24, 28), 12)
    result = ts.replace(photo, region, [LIGHT], method=method)
    np.testing.assert_array_equal(result.origin[..., 0], region)
    np.testing.assert_array_equal(result.image, result.apply([photo, LIGHT]))
    assert result.image[region].min() >= 150


@pytest.mark.parametrize("first", [ts.Patch(), *PIXELWISE], ids=type)
@pytest.mark.parametrize("second", [ts.Patch(), *PIXELWISE], ids=type)
def test_a_mixer_carries_on_from_the_result_of_any_method(first, second):
    sources, weights = [DARK, LIGHT], hard_weights(np.zeros((72, 72)))
    start = ts.mix(sources, weights, method=first)
    mixer = ts.Mixer(sources, weights, start=start, method=second)
    edit = mixer.update((20, 20), hard_weights(np.ones((32, 32))))
    assert mixer.image[34:38, 34:38].min() >= 150
    np.testing.assert_array_equal(mixer.image, mixer.result.apply(sources))
    mixer.revert(edit)
    np.testing.assert_array_equal(mixer.image, start.image)


def test_estimates_follow_the_work():
    exact = ts.Mrf(sampler="gibbs")
    small, large = (mix_seconds([DARK], (side, side), exact) for side in (64, 640))
    assert 30 < large / small < 300
    assert mix_seconds([DARK], (640, 640), ts.Patch()) < mix_seconds([DARK], (640, 640), ts.Mrf()) < large
    # A hole is filled from its surroundings, so the size of the photo does not matter.
    times = [
        fill_seconds(np.zeros((side, side), np.uint8), disc((side, side), (100, 100), 10), exact)
        for side in (200, 2000)
    ]
    assert times[0] == times[1] > 0


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.2, "under a second"), (1.2, "about a second"), (43, "about 40 seconds"), (14_000, "about 4 hours")],
)
def test_estimates_in_words(seconds, words):
    assert in_words(seconds) == words
