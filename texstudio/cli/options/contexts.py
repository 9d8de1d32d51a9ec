"""The options by which a learned model gives resampling its context."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

import texstudio as ts
from texstudio.core.errors import InputError
from texstudio.core.settings import Settings
from texstudio.structure.contexts import USUAL_SIZE

_PANEL = "Settings of resample"

Model = Annotated[
    Path | None,
    Option(
        "--context",
        metavar="MODEL",
        help="Match the pixels that a model from learn names.",
        rich_help_panel=_PANEL,
    ),
]
Size = Annotated[
    int | None,
    Option(
        metavar="N",
        min=1,
        help="How many pixels of --context.",
        show_default=str(USUAL_SIZE),
        rich_help_panel=_PANEL,
    ),
]
Spread = Annotated[
    bool,
    Option(
        "--spread",
        help="Choose them by our rule, which keeps patterns better than the paper's.",
        rich_help_panel=_PANEL,
    ),
]


def with_context(method: Settings, path: Path | None, size: int | None, spread: bool) -> Settings:
    if path is None:
        if size is not None or spread:
            raise InputError("--context-size and --spread need a model; add --context MODEL.")
        return method
    if not isinstance(method, ts.Resample):
        raise InputError("--context is a setting of resample; add --method resample.")
    if method.window is not None:
        raise InputError("--context takes the place of --window; give only one of them.")
    model = ts.load_model(path)
    if size is not None and size > (most := len(model.gains)):
        raise InputError(f"--context-size is {size}, but {path} has {most} offsets; give at most that many.")
    return replace(method, context=model.context(size or min(USUAL_SIZE, len(model.gains)), spread=spread))
