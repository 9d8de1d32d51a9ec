import numpy as np
import pytest

import texstudio as ts
from texstudio.core.errors import InputError
from texstudio.files.samples import sample_path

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
