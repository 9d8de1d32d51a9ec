"""The painting that the window opens on: a paved path past a frozen pond, among fallen leaves."""

import numpy as np

from texstudio.document import table
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.document.mixture import Mixture, Recipe
from texstudio.document.sources import Source
from texstudio.files.images import read_image
from texstudio.files.samples import sample_path

SHAPE = (768, 1344)

_LEAVES, _STONES, _ICE = range(3)
# Each stroke is a source, a brush, and the control points of a Bézier curve as (row, column, pressure).
_STROKES = [
    (_ICE, Brush(400, 0.2), [(590, 900, 0.65), (470, 1010, 1.1), (500, 1180, 0.8)]),
    (_ICE, Brush(300, 0.2), [(640, 1000, 0.8), (700, 1200, 1), (620, 1400, 1)]),
    (
        _STONES,
        Brush(290, 0.3),
        [(880, 250, 1), (480, 700, 0.95), (170, 260, 0.7), (170, 900, 0.7), (90, 1420, 0.6)],
    ),
    (_STONES, Brush(170, 0.4), [(400, 480, 1), (400, 250, 0.9), (230, 200, 0.9), (220, -60, 0.9)]),
]


def sample_source(name: str) -> Source:
    return Source.from_picture(name, read_image(sample_path(name)))


def opening_mixture() -> Mixture:
    """The sample, not yet grown."""
    sources = tuple(sample_source(name) for name in ("autumn-leaves", "stone-wall", "ice"))
    planes = table.blank(len(sources), SHAPE)
    for source, brush, controls in _STROKES:
        stroke = Stroke(brush, SHAPE)
        stroke.extend(_bezier(controls))
        planes = table.painted(planes, source, stroke.coverage)
    return Mixture(Recipe(sources), planes)


def render_opening_sample() -> np.ndarray:
    return opening_mixture().grow().image.copy()


def _bezier(controls: list[tuple[int, int, float]], count: int = 16) -> list[Point]:
    along = np.linspace(0, 1, count)[:, None]
    points = np.array(controls, float)[:, None]
    while len(points) > 1:  # de Casteljau
        points = (1 - along) * points[:-1] + along * points[1:]
    return [Point(*each) for each in points[0].tolist()]
