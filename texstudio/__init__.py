"""Texture Studio: textures from examples. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from texstudio.core.errors import Cancelled, InputError
    from texstudio.core.result import Result
    from texstudio.engines.mrf.settings import Mrf
    from texstudio.engines.patch.settings import Patch
    from texstudio.engines.resample.settings import Resample
    from texstudio.files.images import read_image, write_image
    from texstudio.jobs.damage import find_damage
    from texstudio.jobs.filling import fill, replace
    from texstudio.jobs.mixer import Mixer
    from texstudio.jobs.mixing import mix, synthesize

__all__ = [
    "Cancelled",
    "InputError",
    "Mixer",
    "Mrf",
    "Patch",
    "Resample",
    "Result",
    "fill",
    "find_damage",
    "mix",
    "read_image",
    "replace",
    "synthesize",
    "write_image",
]

# Each name is imported on first use, so that the window can show before numba has loaded.
_HOMES = {
    "Cancelled": "core.errors",
    "InputError": "core.errors",
    "Mixer": "jobs.mixer",
    "Mrf": "engines.mrf.settings",
    "Patch": "engines.patch.settings",
    "Resample": "engines.resample.settings",
    "Result": "core.result",
    "fill": "jobs.filling",
    "find_damage": "jobs.damage",
    "mix": "jobs.mixing",
    "read_image": "files.images",
    "replace": "jobs.filling",
    "synthesize": "jobs.mixing",
    "write_image": "files.images",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'texstudio' has no attribute {name!r}")
    return getattr(import_module(f"texstudio.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
