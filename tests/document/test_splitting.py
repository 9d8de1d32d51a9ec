import numpy as np
import pytest

import texstudio as ts
from tests.textures import disc
from texstudio.document.splitting import split_source
from texstudio.structure.samples import greys_of

IS_RED = disc((120, 160), (60, 100), 36)
NOISE = np.random.default_rng(0).integers(0, 40, (120, 160, 3), np.uint8)
PHOTO = np.where(IS_RED[..., None], np.uint8([200, 0, 0]), np.uint8([0, 200, 0])) + NOISE


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"crop": (10, 30, 100, 120), "scale": 50, "rotation": 90},
        {"corners": ((0, 10), (5, 150), (115, 160), (120, 0)), "omit": np.indices((120, 160))[1] < 20},
    ],
)
def test_each_source_holds_one_material_with_its_maps_and_its_region(settings):
    whole = ts.Material(PHOTO, {"height": np.uint8(255) * IS_RED}, name="yard", **settings)
    seen = np.isfinite(greys_of(whole.pixels))
    parts = split_source(whole, 2)
    assert [source.name for source, _ in parts] == ["yard 1", "yard 2"]
    assert (sum(region for _, region in parts) == 255).all()
    for (source, region), channel in zip(parts, (1, 0), strict=True):
        used = source.pixels[..., 3] > 0
        assert (source.pixels[used, :3].argmax(1) == channel).mean() > 0.99
        assert source.map("height")[used].mean() == pytest.approx(255 * (channel == 0), abs=4)
        assert region.shape == whole.shape and region.dtype == np.uint8
        assert ((whole.pixels[..., :3].argmax(2) == channel) == (region > 0))[seen].mean() > 0.95
