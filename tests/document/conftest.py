import numpy as np
import pytest

from texstudio.document import table
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.recipe import Recipe
from texstudio.materials.material import Material


@pytest.fixture
def draft():
    """A red canvas, with red, green and blue noise on the shelf: a pixel's hue tells its source."""
    noise = np.random.default_rng(0).integers(0, 60, (3, 64, 64, 3), np.uint8)
    pictures = noise + 180 * np.eye(3, dtype=np.uint8)[:, None, None]
    sources = tuple(
        Material(each, name=name) for name, each in zip(("red", "green", "blue"), pictures, strict=True)
    )
    return PaintDocument(Mixture(Recipe(sources), table.blank(3, (160, 200))))


@pytest.fixture
def painting(draft):
    draft.grow()
    return draft
