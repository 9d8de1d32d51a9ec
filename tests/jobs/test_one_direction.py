"""Every job that tiles can do so in one direction, and leaves the other edges apart."""

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs
from texstudio.cli.app import main
from texstudio.jobs.repair.borders import make_tileable

SOURCE, OTHER = blobs((200, 200), size=3)[:96, :96], blobs((200, 200), 1, size=3)[:96, :96]
SHAPE = 120, 136


def steps_across(image):
    """From left to right and from top to bottom, as multiples of the usual step between neighbours."""
    image = image.astype(float)
    return {
        axis: np.abs(each[0] - each[-1]).mean() / np.abs(np.diff(each, axis=0)).mean()
        for axis, each in (("x", image.T), ("y", image))
    }


def painted(tile):
    mixer = ts.Mixer([SOURCE, OTHER], np.zeros((*SHAPE, 2)), tile=tile)
    mixer.update((0, 0), np.tile([0, 1], (60, 60, 1)))
    return mixer.result


def filled(tile):
    hole = np.zeros(SOURCE.shape, bool)
    hole[:8] = hole[:, :8] = True
    return ts.fill(SOURCE, hole, tile=tile)


JOBS = {
    "patch": lambda tile: ts.synthesize(SOURCE, SHAPE, tile=tile),
    "mrf": lambda tile: ts.synthesize(SOURCE, (64, 72), tile=tile, method=ts.Mrf()),
    "mix": lambda tile: ts.mix([ts.Material(SOURCE), OTHER], np.ones((*SHAPE, 2)), tile=tile),
    "mixer": painted,
    "fill": filled,
    "polish": lambda tile: ts.polish(ts.simulate([SOURCE], [1], shape=SHAPE, tile=tile), [SOURCE]),
    "make tileable": lambda tile: make_tileable(SOURCE, tile=tile),
    "with maps": lambda tile: make_tileable(ts.Material(SOURCE, {"height": SOURCE}), tile=tile),
}


@pytest.mark.parametrize(("tile", "other"), ["xy", "yx"])
@pytest.mark.parametrize("job", JOBS)
def test_only_the_edges_asked_for_meet(job, tile, other):
    result = JOBS[job](tile)
    assert result.tile == tile
    for image in (result.image, *result.maps.values()):
        steps = steps_across(image)
        assert steps[tile] < 1.8 and steps[other] > 2.5


def test_a_clone_reaches_round_only_the_edges_that_touch():
    mask = np.zeros(SOURCE.shape, bool)
    mask[:4, :4] = True
    cloned = ts.clone(SOURCE, mask, (0, -4), heal=False, tile="x").image
    np.testing.assert_array_equal(cloned[:4, :4], SOURCE[:4, -4:])
    with pytest.raises(ts.InputError, match="outside"):
        ts.clone(SOURCE, mask, (0, -4), tile="y")


@pytest.mark.parametrize("job", JOBS)
def test_another_word_is_refused(job):
    with pytest.raises(ts.InputError, match="tile is 'xy'"):
        JOBS[job]("xy")


def test_the_command_line_takes_a_direction(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ts.write_image("in.png", SOURCE)
    words = ["grow", "in.png", "--size", "136x120", "-o", "out.png", "--tile-only"]
    assert main([*words, "y"]) == 0
    expected = ts.synthesize(ts.Material(SOURCE), SHAPE, tile="y").image
    np.testing.assert_array_equal(ts.read_image("out.png").pixels, expected)
    assert main([*words, "z"]) == 2
