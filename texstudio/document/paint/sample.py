"""What Paint opens on: a cobbled path through grass, sinking into sand."""

from dataclasses import replace

import numpy as np

from texstudio.document import table
from texstudio.document.brush import Brush, Point
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.strokes import PaintStroke
from texstudio.document.recipe import Recipe, real_sample

SHAPE = (768, 1344)

WIDTH = 3.8  # metres

_SAND, _COBBLES = 2, 1
_SHELF = {"grass": 100, "cobbles": 100, "fine-sand": 100}  # each with its scale, in per cent

_Controls = list[tuple[int, int, float]]  # of a Bézier curve, as (row, column, pressure)
_PATH: _Controls = [(120, -120, 1), (-60, 560, 1), (860, 420, 1), (760, 1050, 1), (250, 1480, 1)]
_BEACH: _Controls = [(720, 620, 0.8), (560, 900, 1), (720, 1240, 0.9)]
_DRIFT: _Controls = [(640, 830, 0.9), (560, 1010, 1), (520, 1130, 0.8)]
_STROKES = [  # and whether each erases
    (_SAND, Brush(470, 0.55), _PATH, False),
    (_SAND, Brush(520, 0.7), _BEACH, False),
    (_SAND, Brush(270, 0.45), _PATH, True),
    (_COBBLES, Brush(290, 0.25), _PATH, False),
    (_SAND, Brush(520, 1.0, 0.75), _DRIFT, False),
]


def sample_mixture() -> Mixture:
    """The sample, not yet grown."""
    sources = tuple(replace(real_sample(name), scale=scale) for name, scale in _SHELF.items())
    painting = PaintDocument(Mixture(Recipe(sources), table.blank(len(sources), SHAPE), WIDTH))
    for number, brush, controls, erases in _STROKES:
        stroke = PaintStroke(painting, number, brush, wrap=False, erases=erases)
        stroke.extend(_bezier(controls))
        stroke.close()
    return painting.mixture


def sample_document() -> PaintDocument:
    return PaintDocument(sample_mixture(), is_sample=True)


def render_sample() -> np.ndarray:
    return sample_mixture().image


def _bezier(controls: _Controls, count: int = 28) -> list[Point]:
    along = np.linspace(0, 1, count)[:, None]
    points = np.array(controls, float)[:, None]
    while len(points) > 1:  # de Casteljau
        points = (1 - along) * points[:-1] + along * points[1:]
    return [Point(*each) for each in points[0].tolist()]
