"""Lifting a stain, which is a filter over the picture: it dims each channel and leaves the detail.

In logarithms, a stained pixel is a sound one less some amount of one tint. The sound colours round the stain
are modelled as a mixture of Gaussians, which says for each pixel what amount would make it sound, and how
surely. Those amounts are smoothed, though not across the stain's own edges. On a toned print the sound
colours lie on one thin curve, so every pixel is sure. The tint is read from the stain's edges.
"""

from typing import NamedTuple

import numpy as np
import scipy

from texstudio.core.run import Run
from texstudio.imaging import transforms

_WORKING_PIXELS = 160**2  # the amounts are smooth enough to be found on a reduced copy
_BROWN = np.array([0.3, 0.55, 1.0])  # water, tea, glue and foxing all absorb more towards blue
_CLUSTERS, _SAMPLES = 8, 4000
_NOISE = 0.006  # in logarithms
_DARKEST = 0.02
_DOUBTS = 0.5, 0.25, 0.15, 0.1, 0.08  # how far an amount may lie from the last round's
_SMOOTHNESS = 2e3
_HUE = 2  # a step in hue, which may be the picture's own, counts so many times less
_EDGE = 0.02  # the step in amount that halves the smoothing
_MOST_AMOUNT = 2.5
_SUREST = 3e4


class _Palette(NamedTuple):
    means: np.ndarray  # (clusters, 3)
    precisions: np.ndarray  # (clusters, 3, 3)
    log_weights: np.ndarray  # with each Gaussian's normalising factor


def stain_gains(colours: np.ndarray, inside: np.ndarray, sound: np.ndarray, run: Run) -> np.ndarray:
    """What to multiply (rows, columns, 1 or 3) floats by. `sound` marks what is known to be free of it."""
    zoom = min(1.0, (_WORKING_PIXELS / np.count_nonzero(inside)) ** 0.5)
    small, within, beyond = (_scaled(each.astype(np.float32), zoom) for each in (colours, inside, sound))
    logs, hole = np.log(small.clip(_DARKEST)), within > 0.01
    known = ~hole & (beyond >= min(0.99, beyond[~hole].max(initial=0)))
    if not known.any():
        return np.ones_like(colours)
    if colours.shape[2] == 1 or np.ptp(logs, axis=2).max() < _NOISE:
        amount, tint = _shade(logs.mean(axis=2), hole), np.ones(colours.shape[2])
    else:
        amount, tint = _amount_and_tint(logs, hole, _palette_of(logs[known]), run)
    if zoom < 1:
        amount = _enlarged(amount, logs, np.log(colours.clip(_DARKEST)))
    return np.exp(np.float32((amount * inside)[..., None] * tint))


def _amount_and_tint(
    logs: np.ndarray, hole: np.ndarray, palette: _Palette, run: Run
) -> tuple[np.ndarray, np.ndarray]:
    tint = _first_tint(logs, hole, palette)
    amount = np.zeros(hole.shape)
    for index, doubt in enumerate(_DOUBTS):
        run.report(index / len(_DOUBTS), "Lifting the stain")
        wanted, sureness, _ = _amounts(logs[hole], tint, palette, amount[hole] if index else 0.4, doubt)
        amount = _smoothed(wanted, sureness, hole, [amount, _hue_along(logs, tint) / _HUE])
        if index < len(_DOUBTS) - 1:
            tint = _tint_from(logs, amount, tint)
    return amount.clip(0, _MOST_AMOUNT), tint


def _first_tint(logs: np.ndarray, hole: np.ndarray, palette: _Palette) -> np.ndarray:
    """Brown, unless the tint of an ink explains the colours far better."""
    tints = [_BROWN, _BROWN[::-1], np.array([0.3, 1.0, 0.8]), np.array([1.0, 0.4, 0.8])]
    sample = logs[hole][:: np.count_nonzero(hole) // _SAMPLES + 1]
    fits = [_amounts(sample, tint, palette, 0.4, _DOUBTS[0])[2] for tint in tints]
    return tints[int(np.argmax(np.add(fits, [1.5, 0, 0, 0])))]


def _palette_of(logs: np.ndarray) -> _Palette:
    """Split the widest cluster in two until there are enough."""
    clusters = [logs[:: len(logs) // _SAMPLES + 1].astype(float)]
    while len(clusters) < _CLUSTERS:
        widest = max(range(len(clusters)), key=lambda at: clusters[at].var(0).sum() * len(clusters[at]))
        centred = clusters[widest] - clusters[widest].mean(0)
        side = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1] > 0
        if min(side.sum(), (~side).sum()) < 8:
            break
        clusters[widest : widest + 1] = clusters[widest][side], clusters[widest][~side]
    means = np.array([each.mean(0) for each in clusters])
    # The same things may be lighter or darker under the stain, so each cluster reaches along the greys.
    spreads = np.array([np.cov(each.T, bias=True) + _NOISE**2 * np.eye(3) + 0.1**2 for each in clusters])
    weights = np.log([len(each) for each in clusters]) - np.linalg.slogdet(spreads)[1] / 2
    return _Palette(means, np.linalg.inv(spreads), weights)


def _amounts(
    logs: np.ndarray, tint: np.ndarray, palette: _Palette, expected: np.ndarray | float, doubt: float
) -> tuple[np.ndarray, np.ndarray, float]:
    """For (n, 3) pixels: the amount that makes each sound, its precision, and the mean log-likelihood."""
    gaps = palette.means[:, None] - logs  # (clusters, n, 3)
    pulls = palette.precisions @ tint
    precision = (pulls @ tint)[:, None]
    amounts = np.einsum("knc,kc->kn", gaps, pulls) / precision
    misfit = (((gaps @ palette.precisions) * gaps).sum(axis=2) - precision * amounts**2).clip(0)
    variance = 1 / precision + doubt**2
    surprise = (amounts - expected) ** 2 / variance + precision * np.minimum(amounts, 0) ** 2 / 4
    fit = (
        palette.log_weights[:, None]
        - np.log(precision * variance) / 2
        - 3 * np.log1p((misfit + surprise) / 4)
    )
    total = scipy.special.logsumexp(fit, axis=0)
    shares = np.exp(fit - total)
    mean = (shares * amounts).sum(axis=0)
    spread = (shares * ((amounts - mean) ** 2 + (1 + misfit) / precision)).sum(axis=0)
    return mean, np.minimum(1 / spread, _SUREST), float(total.mean())


def _smoothed(
    wanted: np.ndarray, sureness: np.ndarray, hole: np.ndarray, guides: list[np.ndarray]
) -> np.ndarray:
    """Least squares, with nothing outside the hole. Links are weak where a guide has an edge."""
    numbers = np.arange(hole.size).reshape(hole.shape)
    starts = np.append(numbers[:-1], numbers[:, :-1])
    ends = np.append(numbers[1:], numbers[:, 1:])
    steps = scipy.sparse.eye_array(hole.size, format="csr")[:, hole.ravel()]
    steps = steps[ends] - steps[starts]
    links = _SMOOTHNESS / (
        1 + sum(np.square((each.flat[ends] - each.flat[starts]) / _EDGE) for each in guides)
    )
    system = steps.T @ scipy.sparse.diags_array(links) @ steps + scipy.sparse.diags_array(sureness)
    amount = np.zeros(hole.shape)
    amount[hole] = scipy.sparse.linalg.spsolve(system.tocsc(), sureness * wanted, "MMD_AT_PLUS_A")
    return amount


def _hue_along(logs: np.ndarray, tint: np.ndarray) -> np.ndarray:
    """The amount that each pixel would hold if the picture were grey."""
    hue = tint - tint.mean()
    return scipy.ndimage.median_filter(logs @ hue / max(hue @ hue, 0.05), 3)


def _tint_from(logs: np.ndarray, amount: np.ndarray, tint: np.ndarray) -> np.ndarray:
    """The picture's own edges have nothing to do with the stain's, so they cancel in a robust fit."""
    changes, steps = (
        np.concatenate(
            [(each[6:] - each[:-6]).reshape(-1, size), (each[:, 6:] - each[:, :-6]).reshape(-1, size)]
        )
        for each, size in ((logs, 3), (amount, 1))
    )
    is_edge = np.abs(steps[:, 0]) > max(0.05, np.abs(steps).max(initial=0) / 4)
    if np.count_nonzero(is_edge) < 20:
        return tint
    changes, steps, found = -changes[is_edge], steps[is_edge], tint
    for _ in range(8):
        weights = 1 / (0.03**2 + np.square(changes - steps * found).sum(axis=1, keepdims=True))
        found = (weights * steps * changes).sum(axis=0) / (weights * steps**2).sum()
    found = found.clip(0) + tint / 10
    return found / found.max()


def _shade(logs: np.ndarray, hole: np.ndarray) -> np.ndarray:
    """A grey scan has no hue to go by. The tone round the stain is carried across it, and the detail kept."""
    broad = scipy.ndimage.median_filter(logs, 9)
    inner = scipy.ndimage.gaussian_filter(
        np.where(hole, 0, broad), radius := np.count_nonzero(hole) ** 0.5 / 3
    )
    carried = inner / scipy.ndimage.gaussian_filter(np.float32(~hole), radius).clip(1e-6)
    wanted = (carried - broad)[hole]
    usual = max(float(np.percentile(wanted, 70)), 0.0)  # what is darker still is the picture's own
    return _smoothed(wanted.clip(0, 1.5 * usual), np.full(len(wanted), _SUREST / 4), hole, [broad])


def _scaled(planes: np.ndarray, zoom: float) -> np.ndarray:
    shape = max(1, round(planes.shape[0] * zoom)), max(1, round(planes.shape[1] * zoom))
    return planes if zoom == 1 else transforms.resize(planes, shape, "linear")


def _enlarged(amount: np.ndarray, small: np.ndarray, large: np.ndarray) -> np.ndarray:
    """He, Sun and Tang's guided filter (2010), so that a tide line is as sharp as it is in the scan."""

    def mean(plane: np.ndarray) -> np.ndarray:
        return scipy.ndimage.uniform_filter(plane, 3)

    low, high = (each[..., 0] - each[..., -1] for each in (small, large))
    slope = (mean(low * amount) - mean(low) * mean(amount)) / (mean(low**2) - mean(low) ** 2 + 1e-4)
    slope, offset = (
        transforms.resize(mean(each).astype(np.float32), high.shape, "linear")
        for each in (slope, mean(amount) - slope * mean(low))
    )
    return (slope * high + offset).clip(0)
