import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs, disc, hard_weights, pattern

SOURCES = [blobs(high=100), blobs(seed=1, low=150)]
DAB = hard_weights(np.ones((48, 48)))


def blank_mixer(shape=(200, 230), **options):
    return ts.Mixer(SOURCES, hard_weights(np.zeros(shape)), **options)


def outside(edit, shape):
    mask = np.ones(shape, bool)
    for box in edit.boxes:
        mask[box] = False
    return mask


def test_it_starts_as_mix_does():
    weights = np.random.default_rng(0).random((90, 120, 2))
    assert (ts.Mixer(SOURCES, weights, seed=4).image == ts.mix(SOURCES, weights, seed=4).image).all()


@pytest.mark.parametrize("tile", [False, True])
@pytest.mark.parametrize("corner", [(70, 91), (0, 0), (152, 182)])
def test_a_dab_changes_only_its_boxes_and_reverts_exactly(tile, corner):
    mixer = blank_mixer(tile=tile)
    before = mixer.result
    edit = mixer.update(corner, DAB)
    after = mixer.result
    assert after.origin[corner[0] + 24, corner[1] + 24, 0] == 1
    untouched = outside(edit, (200, 230))
    assert untouched.mean() > 0.8
    assert (after.image == before.image)[untouched].all()
    assert (after.apply(SOURCES) == after.image).all()

    redo = mixer.revert(edit)
    assert (mixer.image == before.image).all()
    assert (mixer.result.origin == before.origin).all()
    mixer.revert(mixer.revert(redo))
    mixer.update(corner, DAB)  # would do nothing had the weights not been restored
    assert (mixer.image == after.image).all()


def test_a_dab_at_the_edge_of_a_tile_spills_over_to_the_far_side():
    assert len(blank_mixer(tile=True).update((0, 0), DAB).boxes) == 4


def test_unchanged_weights_change_nothing():
    assert blank_mixer().update((5, 5), 1 - DAB).boxes == []


def test_separate_dabs_of_a_pattern_line_up():
    mixer = ts.Mixer([SOURCES[0], pattern((120, 120))], hard_weights(np.zeros((100, 300))))
    for left in np.random.default_rng(0).permutation(26) * 10:
        mixer.update((20, left), DAB)
    painted = mixer.image[34:54, 20:280].astype(int)
    assert np.abs(painted[:, 13:] - painted[:, :-13]).mean() < 1


@pytest.mark.parametrize("method", [ts.Patch(), ts.Patch(mirror=True, rotate=True)])
@pytest.mark.parametrize("tile", [False, True])
def test_each_reroll_is_new_and_leaves_no_seam(method, tile):
    mixer, mask = blank_mixer(method=method, tile=tile), disc((60, 60), (30, 30), 28)
    for _ in range(3):
        before = mixer.image.copy()
        edit = mixer.reroll((70, 80), mask)
        assert (mixer.image != before)[70:130, 80:140][mask].mean() > 0.7
        assert (mixer.image == before)[outside(edit, before.shape)].all()
        assert (
            np.abs(np.diff(mixer.image.astype(int))).max() < 2 * np.abs(np.diff(SOURCES[0].astype(int))).max()
        )


def test_a_call_cancelled_at_any_report_changes_nothing():
    mixer, untouched, reports = blank_mixer(threads=1), blank_mixer(threads=1), []
    untouched.revert(untouched.update((50, 50), DAB, progress=reports.append))
    for last in reports:

        def cancel(report, last=last):
            if report.fraction >= last.fraction:
                raise ts.Cancelled

        with pytest.raises(ts.Cancelled):
            mixer.update((50, 50), DAB, progress=cancel)
        assert (mixer.image == untouched.image).all()
    for each in mixer, untouched:
        each.update((60, 60), DAB)
    assert (mixer.image == untouched.image).all()


def test_it_carries_on_from_a_result():
    first = blank_mixer()
    first.update((40, 40), DAB)
    weights = hard_weights(np.zeros((200, 230)))
    weights[40:88, 40:88] = DAB
    second = ts.Mixer(SOURCES, weights, start=first.result)
    assert (second.image == first.image).all()
    for mixer in first, second:
        mixer.update((60, 70), DAB)
    assert (second.image == first.image).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: blank_mixer().update((190, 0), DAB), "reaches outside the canvas"),
        (lambda: blank_mixer().update((0.5, 0), DAB), "corner is"),
        (lambda: blank_mixer().update((0, 0), DAB[..., :1]), "block has shape"),
        (lambda: blank_mixer().revert(blank_mixer().update((0, 0), DAB)), "not made by this mixer"),
        (lambda: blank_mixer((50, 50), start=blank_mixer().result), "start has shape"),
        (lambda: blank_mixer(start=ts.synthesize(blobs((200, 200)), (200, 230))), r"sources\[0\] is 96"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
