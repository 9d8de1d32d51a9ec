"""Each tuned kernel against a slow, obvious version."""

import numba
import numpy as np
from scipy import ndimage

from tests.textures import blobs, disc
from texstudio.engines.patch.matching.distance import distance
from texstudio.engines.patch.matching.proxy import Encoding, halved, patch_means, whole_patches
from texstudio.engines.patch.matching.tree import build_tree, similar
from texstudio.imaging.distances import depths


def as_bytes(proxy):
    return proxy.view(np.uint8).reshape(*proxy.shape, 4).astype(int)


def noise(shape, seed=0):
    return np.random.default_rng(seed).integers(0, 2**32, shape, np.uint32)


def test_distance_is_the_sum_of_squared_differences():
    measure = numba.njit(lambda a, ay, ax, b, by, bx: distance(a, ay, ax, b, by, bx))
    a, b = noise((20, 31)), noise((25, 18), 1)
    for ay, ax, by, bx in np.random.default_rng(0).integers(0, 11, (50, 4)):
        difference = as_bytes(a)[ay : ay + 8, ax : ax + 8] - as_bytes(b)[by : by + 8, bx : bx + 8]
        assert measure(a, ay, ax, b, by, bx) == (difference**2).sum()
    assert measure(a * 0, 0, 0, ~(b * 0), 0, 0) == 256 * 255**2


def test_halving_takes_the_mean_of_each_byte():
    proxy = noise((11, 14))
    means = as_bytes(proxy)[:10].reshape(5, 2, 7, 2, 4).mean((1, 3))
    assert (as_bytes(halved(proxy)) == np.floor(means + 0.5)).all()


def test_patch_means_are_the_means_of_each_byte():
    proxy = noise((13, 20))
    means = np.lib.stride_tricks.sliding_window_view(as_bytes(proxy), (8, 8), (0, 1)).mean((3, 4))
    assert (as_bytes(patch_means(proxy))[:6, :13] == np.floor(means + 0.5)).all()


def test_whole_patches_lie_on_usable_pixels():
    usable = ~disc((30, 40), (12, 20), 4)
    expected = [[usable[y : y + 8, x : x + 8].sum() == 64 for x in range(40)] for y in range(30)]
    assert (whole_patches(usable) == expected).all()


def test_the_tree_leads_every_patch_to_a_small_leaf_that_holds_it():
    proxy = Encoding(0, 1, False).proxy(blobs((50, 50))[..., None], np.ones((50, 50), bool))
    corners, nodes = build_tree(proxy, whole_patches(np.ones((50, 50), bool)), 10_000)
    find = numba.njit(lambda *arguments: similar(*arguments))
    assert len(np.unique(corners, axis=0)) == 43**2
    runs = [range(*find(proxy, nodes, len(corners), proxy, y, x)) for y, x in corners]
    assert max(map(len, runs)) <= 8
    assert np.mean([index in run for index, run in enumerate(runs)]) > 0.99  # but for ties at a median


def test_depths_are_close_to_euclidean_distances():
    inside = disc((70, 70), (35, 35), 20)
    exact = ndimage.distance_transform_edt(inside) + ndimage.distance_transform_edt(~inside)
    ratio = (depths(inside.view(np.uint8), 13.0) / np.minimum(exact, 13))[2:-2, 2:-2]
    assert ratio.min() > 0.999
    assert ratio.max() < 1.09
