"""Find how a source repeats: in rows, on a lattice, round its own edges, or not at all.

Repeats are held as waves, in cycles per pixel (down, right). A piece is in phase if it has been moved by
a whole number of cycles of each wave. Rows have one wave, and a lattice has two.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np
import scipy

from texstudio.core.boxes import Shape, Wrap
from texstudio.imaging.correlation import power_spectrum, products_from, summits

_REACH = 0.56  # of the source: a longer shift leaves too little overlap to judge
_LEAST_LATTICE = 0.42  # the correlation at the repeats
_FEWEST_CELLS = 6  # a coarser lattice would leave no choice of pieces
_LATTICE_LEAD = 0.18  # how much better than its rows a lattice must be
_NEARLY_AS_GOOD = 0.8  # a shorter repeat wins with this share of the best one's correlation
_STRONG_ROWS = 0.25
_MOST_STRETCH = 0.35
_SLANT = 4  # how much more a slant shows than a stretch


@dataclass(frozen=True, eq=False)
class Repeats:
    waves: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    strength: float = 0.0  # the correlation between a place and its repeats
    rows: "Repeats | None" = None  # of a lattice: its rows, if those are strong by themselves

    def scaled(self, factor: float) -> "Repeats":
        """For a picture that is this many times as large."""
        return Repeats(self.waves / factor, self.strength, self.rows and self.rows.scaled(factor))

    def fitted_to(self, canvas: Shape, wrap: Wrap = (True, True)) -> tuple["Repeats", np.ndarray]:
        """The repeats that a tiling canvas can keep, and the matrix to the source that makes them fit."""
        cycles = self.waves * canvas
        choices = list(product((0, -1, 1), repeat=cycles.size))
        nudges = np.reshape(choices, (len(choices), *cycles.shape))
        changes = np.linalg.pinv(self.waves) @ (((cycles.round() + nudges) / canvas - self.waves) * wrap)
        showing = np.where(np.eye(2, dtype=bool) | self.slides, 1, _SLANT)
        strains = np.sqrt(np.square(changes * showing).sum((1, 2)))
        if strains.min() > _MOST_STRETCH:
            return Repeats(), np.eye(2)
        change = changes[strains.argmin()]
        return self, np.eye(2) + change * (np.abs(change * canvas) >= 0.5)

    @property
    def slides(self) -> np.ndarray:
        """Marks the entry of such a matrix that only slides rows along each other.

        Pieces leave it out and are shifted as wholes instead, so that a bond's joints stay upright.
        """
        slides = np.zeros((2, 2), bool)
        if self.rows:
            across = int(np.abs(self.rows.waves[0]).argmax())
            slides[1 - across, across] = True
        return slides


def wraps_of(planes: Sequence[np.ndarray]) -> tuple[bool, bool]:
    """Whether the last row runs on into the first, and the last column into the first."""

    def wraps(views: Sequence[np.ndarray]) -> bool:
        side = len(views[0])
        inner = [(row, row + 1) for row in range(0, side - 1, side // 8)]
        apart = [(edge, row) for edge in (0, -1) for row in (side // 5, side // 2, side - side // 3)]
        ones, others = np.array([(0, -1), (0, 1), (-1, -2), *apart, *inner]).T
        each = [np.abs(view[ones] - view[others]).mean(1) for view in views]
        steps = np.mean([plane / (plane[3:9].mean() + 1e-9) for plane in each], 0)  # far apart is now 1
        near = max(steps[1], steps[2], steps[9:].mean())
        return bool(near < 0.9 and steps[0] < near + 0.2 * (1 - near))

    if min(planes[0].shape) < 16:
        return False, False
    return wraps(planes), wraps([plane.T for plane in planes])


def find_repeats(planes: np.ndarray) -> Repeats:
    """`planes` is (n, rows, columns): band-passed features, each as loud as it should count."""
    if min(planes.shape[1:]) < 24 or not planes.any():
        return Repeats()
    blur = min(planes.shape[1:]) / 150  # joints wander
    power, correlation = _correlation(scipy.ndimage.gaussian_filter(planes, (0, blur, blur)))
    rows, lattice = _best_rows(power, correlation), _best_lattice(correlation)
    if lattice.strength > max(_LEAST_LATTICE, rows.strength + _LATTICE_LEAD):
        waves = np.array([_sharpened(wave, planes) for wave in _reduced_basis(lattice.waves)])
        if rows.strength < _STRONG_ROWS:
            return Repeats(waves, lattice.strength)
        across = (rows.waves @ np.linalg.inv(waves)).round() @ waves
        is_level = across.any() and np.abs(across).min() < 0.1 * np.abs(across).max()
        return Repeats(waves, lattice.strength, Repeats(across, lattice.strength) if is_level else None)
    if rows.strength and rows.strength > _luck(rows.waves[0] * planes.shape[1:]):
        return Repeats(_sharpened(rows.waves[0], planes)[None], rows.strength)
    return Repeats()


def _luck(cycles: np.ndarray) -> float:
    """What rows must exceed to be believed. Few rows, and slanting ones, are more often an accident."""
    few, many = np.sort(np.abs(cycles))
    return 0.05 + 0.3 / many + 0.1 * (few > 0.1 * many)


def _reduced_basis(waves: np.ndarray) -> np.ndarray:
    """Gauss's reduction: the two longest waves of the same lattice."""
    one, other = waves
    for _ in range(4):
        one, other = other - round(one @ other / (one @ one)) * one, one
    return np.array([one, other])


def reconciled(repeats: Repeats, wraps: tuple[bool, bool], shape: Shape) -> tuple[Repeats, tuple[bool, bool]]:
    """A source that tiles holds whole cycles. One that does not only happens to end as it began."""
    cycles = repeats.waves * shape
    is_whole = (np.abs(cycles - cycles.round()) < (0.15 if repeats.strength > 0.6 else 0.35)).all(0) & wraps
    waves = np.where(is_whole, cycles.round(), cycles) / shape
    if len(waves) and repeats.strength > 0.7 and not is_whole.all():
        # A drawn pattern repeats after whole pixels, and its pieces can then be exact copies.
        basis = np.linalg.pinv(waves)
        if np.abs(basis - basis.round()).max() < 0.002 * np.abs(basis).max() + 0.01:
            waves = np.linalg.pinv(basis.round())
    rows = repeats.rows and Repeats(
        (repeats.rows.waves @ np.linalg.inv(waves)).round() @ waves, repeats.strength
    )
    return Repeats(waves, repeats.strength, rows), (bool(is_whole[0]), bool(is_whole[1]))


def phase_of(planes: np.ndarray, turned: np.ndarray, repeats: Repeats) -> np.ndarray | None:
    """The shift at which `turned` shows the same pattern as `planes`, if there is one."""
    size = [2 * max(planes.shape[1:])] * 2
    cross = scipy.fft.irfft2(
        (scipy.fft.rfft2(planes, size).conj() * scipy.fft.rfft2(turned, size)).sum(0), size
    )
    peak = np.array(np.unravel_index(cross.argmax(), size))
    if cross.max() < 0.5 * repeats.strength * np.square(planes).sum():
        return None
    return (peak + size[0] // 2) % size[0] - size[0] // 2


def _correlation(planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The power spectrum, and the correlation at each shift within reach, with no shift in the middle."""
    reach = int(_REACH * planes.shape[1]), int(_REACH * planes.shape[2])
    power, size = power_spectrum(planes, reach)
    down, right = (np.arange(-far, far + 1) for far in reach)
    means = products_from(power, size, reach) / np.outer(
        planes.shape[1] - abs(down), planes.shape[2] - abs(right)
    )
    frequencies = np.meshgrid(np.fft.fftfreq(size[0]), np.fft.rfftfreq(size[1]), indexing="ij")
    return np.stack([power, *frequencies], dtype=np.float32), means / means[reach[0], reach[1]]


def _mean_at(correlation: np.ndarray, shifts: np.ndarray) -> float:
    """The mean correlation at those of the shifts that are within reach, less what luck would give."""
    middle = np.array(correlation.shape) // 2
    shifts = shifts[(np.abs(shifts) <= middle).all(1)]
    if len(shifts) < 2:
        return 0.0
    values = scipy.ndimage.map_coordinates(correlation, (shifts + middle).T, order=1)
    return float(values.mean() - 0.1 / len(shifts))


def _shortest_of_the_best(candidates: list[Repeats]) -> Repeats:
    best = max((each.strength for each in candidates), default=0)
    good = [each for each in candidates if each.strength >= _NEARLY_AS_GOOD * best > 0]
    # An exact repeat beats a near one, however much shorter that is.
    good = [each for each in good if 1 - each.strength < 3 * (1 - best) + 0.06]
    return max(
        good, key=lambda each: np.linalg.det(each.waves @ each.waves.T) * each.strength, default=Repeats()
    )


def _best_rows(spectrum: np.ndarray, correlation: np.ndarray) -> Repeats:
    """The loudest waves may be harmonics of the rows, so their fractions are tried too."""
    power, side = spectrum[0], max(correlation.shape)
    along, candidates = np.linspace(-0.5, 0.5, 15)[:, None, None] * side, []
    is_fine = np.square(spectrum[1:]).sum(0) > (2.5 / side) ** 2
    for row, column in summits(power, is_fine & (power > 0.02 * (power * is_fine).max()))[:2]:
        loud = spectrum[1:, row, column].astype(float)
        loud[0] += spectrum[1, 1, 0] * _vertex(power[[row - 1, row, (row + 1) % len(power)], column] ** 0.25)
        if 0 < column < power.shape[1] - 1:
            loud[1] += spectrum[2, 0, 1] * _vertex(power[row, column - 1 : column + 2] ** 0.25)
        for wave in (loud / harmonic for harmonic in range(1, 7)):
            period = 1 / np.hypot(*wave)
            steps = np.arange(1, side / 2 / period)[:8, None] * wave * period**2
            if len(steps) >= 2:
                line = along * wave[::-1] * (-period, period)
                on, between = (
                    _mean_at(correlation, (line + each).reshape(-1, 2))
                    for each in (steps, steps - steps[0] / 2)
                )
                candidates.append(Repeats(wave[None], min(on, on - between)))
    return _shortest_of_the_best(candidates)


def _best_lattice(correlation: np.ndarray) -> Repeats:
    middle = np.array(correlation.shape) // 2
    allowed = np.zeros(correlation.shape, bool)
    allowed[middle[0] + 1 : -1, 1:-1] = allowed[middle[0], middle[1] + 1 : -1] = True
    places = summits(correlation, allowed & (correlation > _LEAST_LATTICE))[:400]
    if len(places) < 3:
        return Repeats()
    heights = correlation[tuple(places.T)]
    near = np.arange(-1, 2)[:, None]
    lines = correlation[places[:, 0] + near, places[:, 1]], correlation[places[:, 0], places[:, 1] + near]
    peaks = places - middle + np.stack([_vertex(line) for line in lines], 1)
    strong = peaks[heights > 0.7 * heights[0]]
    shortest = strong[np.argsort(np.hypot(*strong.T), kind="stable")[:6]]
    steps = np.argwhere(np.ones((4, 7))) - (0, 3)
    candidates, largest = [], middle.prod() / _REACH**2 / _FEWEST_CELLS
    for basis in map(np.array, combinations(shortest, 2)):
        if max(8, 0.5 * np.hypot(*basis.T).prod()) < abs(np.linalg.det(basis)) < largest:
            counts = peaks @ np.linalg.inv(basis)
            is_on = np.abs((counts - counts.round()) @ basis).max(1) < 1.5
            basis = np.linalg.lstsq(counts[is_on].round(), peaks[is_on])[0]
            candidates.append(Repeats(np.linalg.inv(basis).T, _mean_at(correlation, steps[4:] @ basis)))
    return _shortest_of_the_best(candidates)


def _vertex(three: np.ndarray) -> np.ndarray:
    """Where a parabola through three values peaks, from the middle one."""
    before, middle, after = three
    return np.clip((after - before) / np.maximum(2 * (2 * middle - before - after), 1e-12), -1, 1)


def _sharpened(wave: np.ndarray, planes: np.ndarray) -> np.ndarray:
    """The wave nearby whose first harmonics hold most power, to a small fraction of a cycle."""
    shape = np.array(planes.shape[1:])
    for spacing in 0.12, 0.03:
        trials = wave[:, None] + np.arange(-2, 3) * spacing / shape[:, None]
        harmonics = np.arange(1, 5)[:, None, None]
        down, right = (
            np.exp(2j * np.pi * harmonics * each[:, None] * np.arange(side)) * np.hanning(side)
            for each, side in zip(trials, shape, strict=True)
        )
        # Not `@`: on a busy machine, waking the threads of BLAS takes far longer than these sums.
        parts = np.einsum("phiy,nyx->phinx", np.array([down.real, down.imag], np.float32), planes)
        sums = np.einsum("hinx,hjx->hnij", parts[0] + 1j * parts[1], right.astype(np.complex64))
        power = np.square(np.abs(sums)).sum((0, 1))
        i, j = np.clip(np.unravel_index(power.argmax(), power.shape), 1, 3)
        nudge = np.array([_vertex(power[i - 1 : i + 2, j]), _vertex(power[i, j - 1 : j + 2])])
        wave = np.array([trials[0, i], trials[1, j]]) + nudge * spacing / shape
    return np.where(np.abs(wave * shape) < 0.02, 0, wave)
