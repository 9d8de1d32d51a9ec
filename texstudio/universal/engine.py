"""From sources to layouts: parse once, then draw at any ratios."""

from collections.abc import Sequence

import numpy as np

from texstudio.core.boxes import Tile, wrap_of
from texstudio.core.hashing import subseed
from texstudio.core.images import read_only
from texstudio.core.placements import PLACEMENT, packed
from texstudio.core.run import Run
from texstudio.universal.forest import forest_of
from texstudio.universal.lengths import fitted
from texstudio.universal.mixture import Canvas, Layout, draw_mixture, vectors_fed
from texstudio.universal.parse import Tree, parse, parse_to_depth
from texstudio.universal.scans import rolled, scan_order
from texstudio.universal.settings import Universal
from texstudio.universal.steady import cut_renditions, draw_layers
from texstudio.universal.streams import Stream, stream_of


class Simulator:
    """Each source is parsed far enough to fill the canvas alone; a mixture uses the start of each tree."""

    def __init__(
        self,
        sources: Sequence[np.ndarray],
        usable: Sequence[np.ndarray | None],
        shape: tuple[int, int],
        tile: Tile,
        scheme: Universal,
        run: Run,
    ) -> None:
        run.report(0, "Parsing")
        self.scheme = scheme = fitted(scheme, sources, usable, shape[0] * shape[1])
        fed = vectors_fed(shape[0] * shape[1], scheme.vector, scheme.directional)
        length = scheme.phrase_length

        def read(index: int) -> tuple[Stream, Tree]:
            stream = stream_of(sources[index], usable[index], index, scheme, fed)
            if not isinstance(length, int):
                return stream, parse(stream.vectors, fed)
            return stream, parse_to_depth(stream.vectors, fed, length / scheme.vector)

        streams, trees = zip(*run.part(0, 0.8).map(read, range(len(sources)), "Parsing"), strict=True)
        vectors = [stream.vectors for stream in streams]
        self._forest = forest_of(trees, vectors, length is None, scheme.back_reference)
        scan, wrap = scan_order(scheme.scan, shape), wrap_of(tile)
        self._canvas = Canvas(
            *shape, read_only(rolled(scan, shape, wrap) if tile else scan), scheme.directional, wrap
        )
        self._seed = subseed(run.seed, "mixture")
        self._latest: tuple[np.ndarray, Layout, float] | None = None

        self.spots = np.concatenate([packed(stream.spots) for stream in streams]).view(PLACEMENT)
        self.mean_phrase_length = scheme.vector * float(np.mean([tree.mean_depth for tree in trees]))
        self.has_no_choice = all(tree.is_chain for tree in trees)
        self._layers = None
        if scheme.steady:
            stretch = self.mean_phrase_length
            self._layers = draw_layers(self._forest, self.spots, self._canvas, stretch, run.part(0.8, 1))

    def layout(self, quotas: np.ndarray) -> Layout:
        """With `quotas[i]` pixels from source i. It indexes `spots`, and must not be changed."""
        if self._layers is not None:
            return cut_renditions(self._layers, self._canvas, quotas)
        return self._mixture(quotas)[0]

    def entropy_bits(self, quotas: np.ndarray) -> float:
        return self._mixture(quotas)[1]

    def _mixture(self, quotas: np.ndarray) -> tuple[Layout, float]:
        """The latest is kept, as a picture and its entropy are asked for one after the other."""
        if self._latest is None or not np.array_equal(self._latest[0], quotas):
            self._latest = quotas, *draw_mixture(self._forest, self.spots, self._canvas, quotas, self._seed)
        return self._latest[1:]
