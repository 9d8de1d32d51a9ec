"""Layers that come ready to use, with rules for their masks."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from texstudio.document.paint.mixture import Mixture
from texstudio.document.recipe import real_sample
from texstudio.layers.layer import LIQUID, ON_TOP, Layer, Rule, plain_colour


@dataclass(frozen=True)
class Preset:
    tip: str
    make: Callable[[], Layer]  # with no mask
    is_painted: bool = False  # it starts bare, for the brush

    def layer(self, mixture: Mixture) -> Layer:
        return replace(self.make(), mask=np.full(mixture.shape, 0 if self.is_painted else 255, np.uint8))


def _moss() -> Layer:
    rules = Rule("hollows", cover=24, size=50), Rule("noise", cover=65, size=350, softness=80)
    return Layer(
        replace(real_sample("green-moss"), name="moss", brightness=-25, saturation=85),
        lies=ON_TOP,
        thickness=3,
        rules=rules,
    )


def _plaster() -> Layer:
    rules = [Rule("noise", cover=60, size=900, softness=6)]
    return Layer(real_sample("plaster"), lies=ON_TOP, thickness=10, rules=rules)


def _snow() -> Layer:
    rules = [Rule("noise", cover=65, size=1200, softness=70)]
    return Layer(real_sample("snow"), lies=ON_TOP, thickness=25, feather=4, rules=rules)


def _water() -> Layer:
    return Layer(plain_colour((52, 48, 38), "water"), lies=LIQUID, amount=85, thickness=15, edge_roughness=24)


def _puddles() -> Layer:
    return replace(_water(), rules=[Rule("noise", cover=25, size=1000, softness=40)])


def _paint() -> Layer:
    colour = replace(plain_colour((225, 220, 205), "paint"), roughness=-20)
    return Layer(colour, lies=ON_TOP, thickness=0.3, amount=90, edge_roughness=2)


PRESETS = {
    "Moss in the Joints": Preset("Moss that grows in the hollows of what lies beneath", _moss),
    "Fallen Plaster": Preset("A coat of plaster with holes in it. Erase to make more", _plaster),
    "Snow": Preset("Drifts that bury what lies beneath", _snow),
    "Puddles": Preset("Water that stands here and there", _puddles),
    "Water": Preset("Water that stands where you paint it", _water, is_painted=True),
    "Worn Paint": Preset("A thin coat to paint on, which keeps the relief beneath", _paint, is_painted=True),
}
