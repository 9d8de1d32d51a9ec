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
PHOTOS = ("cat", "coffee", "rocket")


def sample_path(name: str) -> Path:
    if name not in TEXTURES + PHOTOS:
        raise InputError(f"There is no sample called {name!r}; choose from {', '.join(TEXTURES + PHOTOS)}.")
    return _RESOURCES / ("textures" if name in TEXTURES else "photos") / f"{name}.jpg"
