"""Remove the seams from any result, with the patch engine."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.images import check_images
from texstudio.core.result import Result
from texstudio.core.run import OnProgress
from texstudio.engines.patch.settings import Patch
from texstudio.jobs.mixing import mix

_DEFAULT = Patch()


def polish(
    result: Result,
    sources: Sequence[np.ndarray],
    *,
    method: Patch = _DEFAULT,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """Regrow `result` with each source where it was. For now, nothing else of it is kept."""
    sources = check_images(sources, "sources")
    weights = result.origin[..., :1] == np.arange(len(sources))
    return mix(sources, weights, method=method, seed=seed, threads=threads, progress=progress)
