"""Find repeats in perspective: homographies that take the ring round a hole to the like elsewhere.

Stretches of the ring are looked for under plain shifts. Each find is bent to fit more and more of the
ring, and is then believed inside the hole as far as it fits the ring near by.
"""

import numpy as np
import scipy

from texstudio.core.boxes import dilate, whole
from texstudio.core.placements import nearest_turns
from texstudio.engines.patch.fill.fitting import UNSEEN, UNUSABLE, Ring, add_misfits, fit
from texstudio.engines.patch.fill.warps import Scene, Warp
from texstudio.engines.patch.matching.distance import SIDE
from texstudio.engines.patch.matching.proxy import bytes_of

_SHALLOWEST = 10  # the search runs at the smallest size at which the hole is still this deep
_LARGEST_SOURCE = 500_000  # pixels at that size
_WIDTH, _BLUR, _SAMPLES = 10, 9, 700  # of the ring at that size. The last fit, at twice that, doubles them
_STRETCHES, _STRETCH, _FINDS = 6, 0.25, 4  # how many, the share of the ring in each, and the shifts kept
_STAGES = (_STRETCH, 0.9, 24), (0.5, 0.9, 24), (1, 1.1, 12)  # share of the ring, worst misfit, most kept
_MOST, _LEAST_GAIN = 6, 0.02  # warps, and the share of the hole that each must newly account for
_HALF_SURE = 0.38  # a misfit
_BLANK = 12  # greys, by which the grain of paper may stray
_KNOTS = 16  # a side, at which misfits are computed


def find_homographies(
    scene: Scene, depth: int, halvings: int, reroll: np.random.Generator | None
) -> list[Warp]:
    """`scene` is at full size, and may be halved so many times. A `reroll` leaves some finds out."""
    if _is_on_blank_ground(scene):
        return []
    scenes = [scene]
    while len(scenes) <= halvings and depth >> len(scenes) >= _SHALLOWEST:
        scenes.append(scenes[-1].halved())
    if scenes[-1].source.size > _LARGEST_SOURCE or len((ring := _ring(scenes[-1], 1)).points) < _SAMPLES / 4:
        return []
    warps, ranks = _shifts(ring, scenes[-1].home, depth / 2 ** len(scenes))
    for share, worst, most in _STAGES:
        counts = ranks < share
        misfits = (_fitted(ring, warps, counts) * counts).sum(1) / (counts @ np.square(ring.values) + 1)
        kept = np.argsort(misfits)[: min(np.count_nonzero(misfits < worst), most)]
        warps, ranks = warps[kept], ranks[kept]
        if not len(warps):
            return []
    warps = np.concatenate([warps, _compositions(warps[:3])])
    inside = np.argwhere(scenes[-1].hole)
    inside = _from_middle(inside[:: len(inside) // 150 + 1], scenes[-1])
    worth = _confidence(_misfits_near(inside, ring, warps))
    if reroll is not None:
        worth[reroll.random(len(warps)) < 0.6] = 0
    warps = warps[_most_telling(ring, warps, worth, inside)]
    return _as_warps(scene, _ring(scenes[-2:][0], 2), warps, 1 << halvings) if len(warps) else []


def _is_on_blank_ground(scene: Scene) -> bool:
    """Nothing runs into the hole. Lines of text further out do repeat, but an erased word must not return."""
    rim = bytes_of(scene.canvas[dilate(scene.hole, 2) & scene.known])[:, :3]
    return not len(rim) or np.quantile(np.abs(rim - np.median(rim, 0)).max(1), 0.98) < _BLANK


def _ring(scene: Scene, size: int) -> Ring:
    pixels = np.argwhere(dilate(scene.hole, size * _WIDTH) & scene.known)
    pixels = pixels[np.sort(np.random.default_rng(0).permutation(len(pixels))[: size * _SAMPLES])]
    blur = size * (_BLUR - 1) + 1
    values = _detail(scene.canvas, scene.known, blur)[*pixels.T]
    source = _detail(scene.source, scene.usable, blur)
    power = float(np.square(values).sum()) / max(len(values), 1) + 1
    origin = scene.home + (np.array(scene.hole.shape) - 1) / 2
    return Ring(pixels, _from_middle(pixels, scene), values, power, source, origin, max(scene.hole.shape) / 2)


def _from_middle(pixels: np.ndarray, scene: Scene) -> np.ndarray:
    return np.ascontiguousarray((2 * pixels + 1 - scene.hole.shape) / max(scene.hole.shape))


def _detail(proxy: np.ndarray, known: np.ndarray, blur: int) -> np.ndarray:
    """Grey, less its local mean, so that a change of light does not hide a repeat."""
    seen = known.astype(np.float32)
    grey = bytes_of(proxy) @ np.array([0.3, 0.5, 0.2, 0], np.float32) * seen
    total, count = (scipy.ndimage.uniform_filter(each, blur) for each in (grey, seen))
    return np.where(known, grey - total / (count + np.float32(1e-4)), UNUSABLE)


def _shifts(ring: Ring, home: np.ndarray, shortest: float) -> tuple[np.ndarray, np.ndarray]:
    """The best shifts of each stretch. With each, every point's rank from 0 to 1 by distance from it."""
    count, centre = len(ring.points), 0
    warps, ranks, gaps = [], [], np.full(count, np.inf)
    for _ in range(_STRETCHES):
        distances = np.square(ring.points - ring.points[centre]).sum(1)
        order, gaps = np.argsort(distances, kind="stable"), np.minimum(gaps, distances)
        centre, stretch = int(gaps.argmax()), order[: int(count * _STRETCH)]
        first = ring.pixels[stretch].min(0)
        points, values = np.ascontiguousarray(ring.pixels[stretch] - first), ring.values[stretch]
        costs = np.zeros((ring.source.shape - points.max(0)).clip(0), np.float32)
        add_misfits(ring.source, points, values, float(np.square(values).mean()) + 1, costs)
        _rule_out(costs, first + home, shortest)
        ranks += [np.argsort(order) / count] * _FINDS * (costs.size > 0)
        for _ in range(_FINDS * (costs.size > 0)):
            found = np.array(divmod(costs.argmin(), costs.shape[1]))
            _rule_out(costs, found, 3)
            warps.append(np.eye(3))
            warps[-1][:2, 2] = (found - first - home) / ring.unit
    return np.reshape(warps, (-1, 3, 3)), np.reshape(ranks, (-1, count))


def _rule_out(costs: np.ndarray, place: np.ndarray, radius: float) -> None:
    costs[*(slice(max(int(at - radius), 0), max(int(at + radius) + 1, 0)) for at in place.tolist())] = np.inf


def _fitted(ring: Ring, warps: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Fit the warps in place. Returns their squared errors, and poor ones where there was no comparing."""
    errors = np.empty(counts.shape, np.float32)
    fit(ring, warps, counts, errors)
    return np.where(np.isnan(errors), UNSEEN * np.square(ring.values), np.square(errors))


def _misfits_near(places: np.ndarray, ring: Ring, warps: np.ndarray) -> np.ndarray:
    """Fit the warps to the whole ring. Returns their error near each place, as a share of what is there."""
    nearness = 1 / np.square(scipy.spatial.distance.cdist(ring.points, places, "sqeuclidean") + 0.1)
    nearness /= nearness.sum(0)
    errors = _fitted(ring, warps, np.ones((len(warps), len(ring.points)), bool))
    blank = 4  # a blank ring vouches for nothing
    return (errors @ nearness + blank) / (np.square(ring.values) @ nearness + blank)


def _confidence(misfits: np.ndarray) -> np.ndarray:
    """Chance alone gets misfits down to about a half, and a true repeat to a fifth."""
    return 1 / (1 + (misfits / _HALF_SURE) ** 6)


def _compositions(warps: np.ndarray) -> np.ndarray:
    """In a lattice, a step back or two steps are repeats too, and they reach what one step does not."""
    warps = warps[_is_mild(warps)]
    steps = np.concatenate([warps, np.linalg.inv(warps)])
    more = np.concatenate([steps[len(warps) :], *(steps[i:] @ step for i, step in enumerate(steps))])
    more = more[more[:, 2, 2] > 0.1]
    more /= more[:, 2:, 2:]
    return more[_is_mild(more) & (np.abs(more[:, :2, 2]).max(1) > 0.1)]


def _slopes(warps: np.ndarray) -> np.ndarray:
    """The Jacobians at the middle of the crop."""
    return warps[:, :2, :2] - warps[:, :2, 2:] * warps[:, 2:, :2]


def _is_mild(warps: np.ndarray) -> np.ndarray:
    """Whether each keeps shapes near their size. More would blur or alias."""
    stretch, tilt = np.abs(_slopes(warps) - np.eye(2)).max((1, 2)), np.abs(warps[:, 2, :2]).sum(1)
    return (stretch < 0.45) & (tilt < 0.5)


def _most_telling(ring: Ring, warps: np.ndarray, worth: np.ndarray, inside: np.ndarray) -> list[int]:
    """Greedily, the warps that add most to what is known of the places `inside` the hole."""
    images = inside @ warps[:, :, :2].swapaxes(1, 2) + warps[:, None, :, 2]
    places = np.rint(images[..., :2] / images[..., 2:].clip(0.1) * ring.unit + ring.origin).astype(int)
    held = places.clip(0, np.array(ring.source.shape) - 1)
    shown = (held == places).all(2) & (ring.source[held[..., 0], held[..., 1]] < UNUSABLE)
    worth = worth * shown * _is_mild(warps)[:, None]
    chosen: list[int] = []
    doubt = np.ones(len(inside))
    while len(chosen) < _MOST and (gains := worth @ doubt).max() > _LEAST_GAIN * len(inside):
        chosen.append(best := int(gains.argmax()))
        doubt *= 1 - 0.7 * worth[best]  # a second witness still adds something
        worth[np.abs(places - places[best]).mean((1, 2)) < 1.5] = 0
    return chosen


def _as_warps(scene: Scene, ring: Ring, warps: np.ndarray, scale: int) -> list[Warp]:
    """Fit the homographies once more, to a finer ring, and work them out for every pixel."""
    shape, unit = scene.hole.shape, max(scene.hole.shape) / 2
    knots = [np.linspace(0, side - 1, _KNOTS) for side in shape]
    grid = np.stack(np.meshgrid(knots[0], knots[1], indexing="ij"), -1).reshape(-1, 2)
    misfits = _misfits_near(_from_middle(grid, scene), ring, warps).reshape(-1, _KNOTS, _KNOTS)
    misfits *= 0.85  # fine detail never fits as well
    down, across = (  # matrices that interpolate between the knots
        (1 - np.abs(np.arange(at[-1] + 1)[:, None] - at) / at[1]).clip(0).astype(np.float32) for at in knots
    )
    v, u = ((np.arange(side, dtype=np.float32) - (side - 1) / 2) / unit for side in shape)
    top, left = (scene.home + (np.array(shape) - 1) / 2).tolist()
    wanted, mild, found = dilate(scene.hole, (SIDE - 1) * scale), _is_mild(warps), []
    for warp, misfit in zip(warps[mild], misfits[mild].astype(np.float32), strict=True):
        rows, columns, depths = (a * v[:, None] + (b * u + c) for a, b, c in warp.tolist())
        stretch = np.where(wanted, unit / depths, np.nan)
        places = np.stack([top + rows * stretch, left + columns * stretch], -1)
        confidence, weight = (
            down @ each @ across.T for each in (0.9 * _confidence(misfit), (misfit + 0.05) ** -3)
        )
        turn = nearest_turns(np.linalg.inv(_slopes(warp[None])))
        found.append(Warp(whole((shape[0], shape[1])), places, turn, confidence, weight))
    return found
