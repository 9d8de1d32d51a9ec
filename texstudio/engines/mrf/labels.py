"""Which source the two searches use at each site. The paper does not say how they follow the table."""

import numpy as np
import scipy

from texstudio.core.run import Run
from texstudio.engines.clumps import clumps
from texstudio.engines.mrf.settings import Mrf
from texstudio.engines.problem import Problem

_CLUMPS_ACROSS = 12  # a ramp from none of a source to all; with only two or three it looks like one cut
_SMALLEST_CLUMP = 6  # px; a smaller one shows nothing of its texture
_SPAN = 9  # px over which a slope is measured, to hide the steps of an 8-bit table


def source_labels(problem: Problem, settings: Mrf, run: Run) -> np.ndarray:
    """Clumps that halve until enough fit across each ramp. Clumps of any size keep the table's shares."""
    size = settings.clump_size
    labels = clumps(problem, size, run.seed, run)
    if not settings.gradual or len(problem.sources) == 1:
        return labels
    slopes = _slopes(problem)
    overlap = np.count_nonzero(problem.table, axis=0) > 1
    while size // 2 >= _SMALLEST_CLUMP and (coarse := overlap & (slopes * size * _CLUMPS_ACROSS > 1)).any():
        size //= 2
        np.copyto(labels, clumps(problem, size, run.seed, run), where=coarse)
    return labels


def _slopes(problem: Problem) -> np.ndarray:
    """The fastest change of any source's share, per pixel."""
    total = np.maximum(problem.table.sum(0, np.float32), 1)
    modes = ["wrap" if wraps else "nearest" for wraps in problem.wrap]
    slopes = np.zeros(problem.shape, np.float32)
    for weights in problem.table:
        share = scipy.ndimage.uniform_filter(weights / total, _SPAN, mode=modes)
        down, right = (
            scipy.ndimage.correlate1d(share, [-0.5, 0, 0.5], axis, mode=mode)
            for axis, mode in enumerate(modes)
        )
        np.maximum(slopes, np.hypot(down, right), out=slopes)
    return slopes
