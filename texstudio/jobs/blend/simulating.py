"""Brown's universal simulation: of one texture, of a mixture by ratio, or of any sequence."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from reprlib import repr as brief
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from texstudio.core.boxes import Tile, check_tile
from texstudio.core.errors import InputError
from texstudio.core.hashing import subseed
from texstudio.core.images import check_source, read_only, shaped_like, widen
from texstudio.core.limits import check_output_shape
from texstudio.core.placements import PLACEMENT, Palette, packed
from texstudio.core.run import OnProgress, Run, start_run
from texstudio.engines.result import Result
from texstudio.jobs.sources import Source, check_sources
from texstudio.universal.classes import draw_from_class
from texstudio.universal.engine import Simulator
from texstudio.universal.lengths import longest_length
from texstudio.universal.mixture import quotas_of
from texstudio.universal.ratios import check_ratios
from texstudio.universal.settings import Universal
from texstudio.universal.smoothing import smooth as smooth_seams

S = TypeVar("S", bound=Hashable)

DEFAULT_SCHEME = Universal()


@dataclass(frozen=True, eq=False)
class Simulation(Result):
    """A `Result`, and how much was left to chance in making it.

    Attributes
    ----------
    entropy_bits
        −log2 of the probability of the draws that made it.
    scheme
        The settings as they were used, so with a number in place of an automatic phrase length.
    notes
        Sentences, such as that the phrase length leaves only one possible picture.
    """

    entropy_bits: float = 0.0  # −log2 of the probability of the draws that made it
    scheme: Universal = DEFAULT_SCHEME  # as it was used: with an automatic phrase length made a number
    notes: tuple[str, ...] = ()  # sentences, such as that the length leaves only one possible picture


@dataclass(frozen=True, eq=False)
class Blend:
    result: Result
    phrases: np.ndarray = field(repr=False)  # int32 (rows, columns): each pixel's phrase number
    shares: tuple[float, ...]  # of the pixels, per source; they sum to 1


class Blender:
    """Sources that are parsed once, to be blended at any ratios. Use it from one thread at a time."""

    def __init__(
        self,
        sources: Sequence[Source],
        shape: tuple[int, int] | None = None,
        scheme: Universal = DEFAULT_SCHEME,
        *,
        tile: Tile = False,
        seed: int = 0,
        threads: int | None = None,
        progress: OnProgress | None = None,
    ) -> None:
        run = start_run(seed, threads, progress)
        self._images, self._materials = images, materials = check_sources(sources)
        self.sources: Sequence[Source] = materials or images
        usable = [
            check_source(image, f"sources[{index}]", not materials or materials[index].transparency == "omit")
            for index, image in enumerate(images)
        ]
        self.shape = check_output_shape(images[0].shape[:2] if shape is None else shape)
        self.tile = check_tile(tile)
        if not isinstance(scheme, Universal):
            raise InputError(f"scheme is {brief(scheme)}; give Universal(...) or Universal.basic().")
        self._run = replace(run, progress=None)
        self._wide = widen(images)
        self._palette = Palette.of(self._wide)
        self._simulator = Simulator(self._wide, usable, self.shape, self.tile, scheme, run)
        self.scheme = self._simulator.scheme  # with an automatic phrase length made a number
        self.mean_phrase_length = self._simulator.mean_phrase_length  # in pixels, over all the parses

    @property
    def notes(self) -> tuple[str, ...]:
        """Says so if the phrases are too long to be shuffled. A flat source's are, whatever is asked."""
        length = self.scheme.phrase_length
        longest = longest_length(self.scheme, self.shape[0] * self.shape[1])
        if not (self._simulator.has_no_choice and isinstance(length, int) and length > 0.9 * longest):
            return ()
        of = "" if len(self.sources) == 1 else " of each source"
        return (
            f"Pieces of {length:,} pixels leave only one possible picture{of}, whatever the seed. "
            f"Keep them well under {longest:,.0f}, or enlarge the canvas.",
        )

    def blend(
        self, ratios: ArrayLike | None, *, smooth: bool = True, progress: OnProgress | None = None
    ) -> Blend:
        """With `smooth` false, leave out the scheme's smoothing, which is too slow for a moving slider."""
        run, (rows, columns) = self._started(progress), self.shape
        quotas = self._quotas(ratios)
        layout = self._simulator.layout(quotas)
        placements = (
            packed(self._simulator.spots).take(layout.taken).view(PLACEMENT).reshape(rows, columns, 1)
        )
        phrases = read_only(layout.phrases.reshape(rows, columns))
        image = self._palette.blank(self.shape)
        self._palette.replay(placements, image, (slice(0, rows), slice(0, columns)))
        shapes = tuple(each.shape[:2] for each in self._images)
        result = Result(image, placements, shapes, materials=self._materials, tile=self.tile)
        if smooth and self.scheme.smooth:
            image = smooth_seams(result, phrases, self._wide, run)
        shares = np.bincount(placements["source"].ravel(), minlength=len(quotas)) / (rows * columns)
        return Blend(replace(result, image=shaped_like(image, self._images)), phrases, tuple(shares.tolist()))

    def entropy_bits(self, ratios: ArrayLike | None, progress: OnProgress | None = None) -> float:
        """That of the thesis's mixture (A6) at these ratios, even if the scheme is steady."""
        self._started(progress)
        return self._simulator.entropy_bits(self._quotas(ratios))

    def _started(self, progress: OnProgress | None) -> Run:
        run = replace(self._run, progress=progress)
        run.report(0, "Drawing phrases")
        return run

    def _quotas(self, ratios: ArrayLike | None) -> np.ndarray:
        return quotas_of(check_ratios(ratios, len(self.sources)), self.shape[0] * self.shape[1])


def simulate(
    sources: Sequence[Source],
    ratios: ArrayLike | None = None,
    *,
    shape: tuple[int, int] | None = None,
    scheme: Universal = DEFAULT_SCHEME,
    tile: Tile = False,
    seed: int = 0,
    threads: int | None = None,
    progress: OnProgress | None = None,
) -> Simulation:
    """Shuffle pieces of the sources into one picture, in which each source covers its ratio.

    Parameters
    ----------
    sources
        A list of images or materials. A `Material` brings its maps along.
    ratios
        One number for each source, on any scale. Without them the shares are equal.
    shape
        The (rows, columns) to make. Without it, the first source's.
    scheme
        The settings, a `Universal`.
    tile
        Let the pieces run on over the edges, so that the picture repeats. "x" or "y" is for one direction.
    seed, threads, progress
        As for all long work: see `help(texstudio)`.

    Returns
    -------
    Simulation
        A `Result` that has `.entropy_bits` too. Give it to `polish` to remove the seams.

    Examples
    --------
    >>> dark, light = np.full((16, 16), 40, np.uint8), np.full((16, 16), 200, np.uint8)
    >>> result = ts.simulate([dark, light], [30, 70], shape=(50, 100))
    >>> float(result.origin[..., 0].mean())
    0.7
    """
    run = start_run(seed, threads, progress)
    images, materials = check_sources(sources)
    check_ratios(ratios, len(images))  # before the long work
    parsing = run.part(0, 0.4).relay
    blender = Blender(
        materials or images, shape, scheme, tile=tile, seed=seed, threads=threads, progress=parsing
    )
    made = blender.blend(ratios, progress=run.part(0.4, 1).relay).result
    bits = blender.entropy_bits(ratios)
    run.report(1, "Done")
    return Simulation(
        made.image,
        made.placements,
        made.source_shapes,
        bits,
        blender.scheme,
        blender.notes,
        materials=made.materials,
        tile=made.tile,
    )


def universal_class_bits(sequence: Iterable[Hashable]) -> float:
    """Count the sequences that have the same length and the same Lempel-Ziv phrases as this one.

    Parameters
    ----------
    sequence
        A string, or any iterable of hashable items.

    Returns
    -------
    float
        log2 of their number, which is the size of the sequence's universal type class.

    Examples
    --------
    >>> round(2 ** ts.universal_class_bits("abracadabra"))
    630
    """
    return draw_from_class(_numbered(sequence)[1], 0)[1]


def universal_sample(sequence: Iterable[S], *, seed: int = 0) -> list[S]:
    """Draw one of the sequences that `universal_class_bits` counts, each as likely as any other.

    Parameters
    ----------
    sequence
        A string, or any iterable of hashable items.
    seed
        Another number gives another draw.

    Returns
    -------
    list
        The items of the sequence that was drawn.

    Examples
    --------
    >>> "".join(ts.universal_sample("aaaaaaa"))
    'aaaaaaa'
    """
    items, symbols = _numbered(sequence)
    taken, _ = draw_from_class(symbols, subseed(start_run(seed, 1, None).seed, "class"))
    return [items[index] for index in taken.tolist()]


def _numbered(sequence: Iterable[S]) -> tuple[list[S], np.ndarray]:
    """The items, and a number for each that equal items share."""
    numbers: dict[S, int] = {}
    try:
        items = list(sequence)
        return items, np.array([numbers.setdefault(item, len(numbers)) for item in items], np.int64)
    except TypeError:
        raise InputError(
            f"sequence is {brief(sequence)}; give a string, or a flat list of numbers or other hashables."
        ) from None
