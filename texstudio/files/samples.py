"""The pictures that come with the program. resources/CREDITS.md says where each is from."""

from pathlib import Path

from texstudio.core.errors import InputError

_RESOURCES = Path(__file__).parent.parent / "resources"

ICON = _RESOURCES / "icon.png"
TEXTURES = (
    "autumn-leaves",
    "old-bricks",
    "ice",
    "sand",
    "stone-wall",
    "cliff",
    "planks",
    "granite",
    "clouds",
    "grey-bricks",
    "gravel",
)
# Those with maps, and how many metres each shows across, as judged from its bricks, blades and stones.
WIDTHS = {
    "cobbles": 1.3,
    "grass": 1.7,
    "fine-sand": 1.7,
    "moss": 1.5,
    "pebbles": 1.5,
    "floorboards": 2.2,
    "red-bricks": 1.0,
    "plaster": 1.0,
    "concrete": 1.2,
    "snow": 1.5,
    "steel": 1.0,
    "green-moss": 0.6,
    "manhole": 0.65,
}
DECALS = ("manhole",)
MATERIALS = tuple(name for name in WIDTHS if name not in DECALS)
PHOTOS = ("cat", "coffee", "rocket")


def sample_path(name: str) -> Path:
    """A material's maps lie beside this file."""
    for folder, names in ("textures", TEXTURES), ("materials", MATERIALS), ("photos", PHOTOS):
        if name in names:
            return _RESOURCES / folder / f"{name}.jpg"
    if name in DECALS:
        return _RESOURCES / "materials" / f"{name}.png"
    choices = ", ".join(TEXTURES + MATERIALS + DECALS + PHOTOS)
    raise InputError(f"There is no sample called {name!r}; choose from {choices}.")
