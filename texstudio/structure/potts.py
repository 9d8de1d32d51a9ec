"""The labelling of least cost, where every stretch of border between two labels costs something too.

This is Potts's model, relaxed so that a cell may be shared, which makes it convex. It is solved by the
primal-dual method of Chambolle and Pock, whose steps on the shares are multiplicative, so they stay shares.
"""

import numpy as np

from texstudio.core.run import Run

_SHARE_STEP, _FLOW_STEP = 1.0, 0.3
_DEEPEST = 12  # nats below the leader. A label that sank further could not come back in time


def shares_of(costs: np.ndarray, steps: int, run: Run) -> np.ndarray:
    """(labels, rows, columns) that sum to 1. `costs` has that shape, and a cell's side of border costs 1."""
    logs, flows = np.zeros_like(costs), np.zeros((2, *costs.shape), np.float32)
    shares = np.full_like(costs, 1 / len(costs))
    for step in range(steps):
        logs -= _SHARE_STEP * (costs - _divergence(flows))
        logs -= logs.max(0)
        before, shares = shares, np.exp(np.maximum(logs, -_DEEPEST, out=logs))
        shares /= shares.sum(0)
        flows += _FLOW_STEP * _gradient(2 * shares - before)
        flows /= np.maximum(2 * np.sqrt(flows[0] ** 2 + flows[1] ** 2), 1)  # two labels meet at each border
        run.report(step / steps, "Drawing borders")
    return shares


def border_length(shares: np.ndarray) -> float:
    return float(np.hypot(*_gradient(shares)).sum(dtype=float) / 2)


def _gradient(planes: np.ndarray) -> np.ndarray:
    steps = np.zeros((2, *planes.shape), np.float32)
    steps[0, :, :-1], steps[1, :, :, :-1] = np.diff(planes, axis=1), np.diff(planes, axis=2)
    return steps


def _divergence(flows: np.ndarray) -> np.ndarray:
    total = flows[0] + flows[1]
    total[:, 1:] -= flows[0, :, :-1]
    total[:, :, 1:] -= flows[1, :, :, :-1]
    return total
