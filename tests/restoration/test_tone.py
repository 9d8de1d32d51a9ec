import numpy as np
import pytest

from tests.prints import scene
from texstudio import InputError
from texstudio.core.images import LUMA, as_depth, as_float
from texstudio.restoration.fading import Fading, Levels
from texstudio.restoration.tone import Tone, toned

RAMP = np.linspace(0, 1, 101, dtype=np.float32)[None]


def test_the_picked_colours_become_black_grey_and_white_whatever_is_done_to_the_fading():
    picked = {"black": (0.2, 0.15, 0.1), "grey": (0.6, 0.5, 0.35), "white": (0.95, 0.9, 0.7)}
    for unfade in (0, 70):
        tone = Tone(**picked, unfade=unfade, fading=Fading(Levels(power=(1.5, 1.2, 1.1))))
        black, grey, white = toned(np.float32([list(picked.values())]), tone)[0]
        assert np.abs(black - 0.03).max() < 1e-5 and np.abs(white - 0.96).max() < 1e-5 and np.ptp(grey) < 1e-3


def test_a_curve_passes_through_its_points_and_never_turns_back():
    values = toned(RAMP, Tone(curve=((0.1, 0.0), (0.3, 0.7), (0.5, 0.72), (1.0, 1.0))))[0]
    assert values[[5, 30, 50, 100]] == pytest.approx([0, 0.7, 0.72, 1], abs=1e-5)
    assert np.diff(values).min() > -1e-6


@pytest.mark.parametrize("depth", [np.uint8, np.uint16])
def test_the_tables_agree_with_the_formula(depth):
    tone = Tone(brightness=30, contrast=-20, saturation=40, black=(0.1, 0.05, 0), curve=((0, 0.1), (1, 0.9)))
    image = as_depth(scene() // 2 + 60, depth)
    assert np.abs(toned(image, tone).astype(int) - as_depth(toned(as_float(image), tone), depth)).max() <= 1


def test_black_and_white_and_sepia_keep_the_brightness():
    grey, sepia = (toned(scene(), Tone(colour=each)) for each in ("black and white", "sepia"))
    assert not np.ptp(grey, axis=2).any() and np.abs(grey[..., 0] - scene() @ LUMA).max() < 0.6
    assert np.abs(sepia @ LUMA - grey[..., 0]).max() < 1.5 and (sepia[..., 0] >= sepia[..., 2]).all()


def test_a_white_that_is_darker_than_the_black_is_refused():
    with pytest.raises(InputError, match="lighter than the black"):
        Tone(black=(0.5, 0.5, 0.5), white=(0.9, 0.4, 0.9))
