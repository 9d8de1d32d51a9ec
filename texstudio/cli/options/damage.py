"""The part of `texstudio fill` that finds damage: its options, and telling how much it changed."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from typer import Option

from texstudio.cli.photos import read_photo
from texstudio.cli.terminal import say
from texstudio.core.errors import InputError
from texstudio.core.picture import Picture
from texstudio.core.run import Run
from texstudio.jobs.repair.damage import MARKS, damage_from, survey_damage

Marks = Annotated[
    str | None,
    Option(metavar="MARKS", help="Find scratches and dust, in place of a mask: light, dark or both."),
]
Sensitivity = Annotated[
    float | None, Option(metavar="N", min=0, max=1, help="Higher finds fainter damage.", show_default="0.5")
]
MaxWidth = Annotated[
    int | None, Option(metavar="N", min=1, help="Leave alone any damage that is wider than N pixels.")
]
Infrared = Annotated[
    Path | None,
    Option(metavar="PLANE", help="Find dust from a scanner's infrared image. Or a folder of them."),
]
WriteMasks = Annotated[
    Path | None,
    Option(metavar="OUT", help="Also write the damage that was found, to review and give back as MASK."),
]

_LARGE_SHARE = 0.05


@dataclass(frozen=True)
class Finder:
    marks: str
    sensitivity: float
    max_width: int | None

    def find(self, photo: Picture, infrared: Path | None, run: Run) -> np.ndarray:
        """A plane given as a file comes before one that the photo holds."""
        plane = photo.infrared if infrared is None else read_photo(infrared).pixels
        survey = survey_damage(photo.pixels, infrared=plane, threads=run.threads, progress=run.relay)
        if plane is not None and not survey.by_infrared:
            say("The infrared plane is blank, or shows the picture as silver film does, so it was not used.")
        return damage_from(survey, marks=self.marks, sensitivity=self.sensitivity, max_width=self.max_width)


def parse_finder(
    marks: str | None,
    sensitivity: float | None,
    max_width: int | None,
    infrared: Path | None,
    write_masks: Path | None,
) -> Finder | None:
    if marks is None and infrared is None:
        given = {"--sensitivity": sensitivity, "--max-width": max_width, "--write-masks": write_masks}
        for flag, value in given.items():
            if value is not None:
                raise InputError(f"{flag} is for finding damage; add --damage light, dark or both.")
        return None
    if marks is not None and marks not in MARKS:
        raise InputError(f"--damage is {marks!r}; choose from {', '.join(MARKS)}.")
    return Finder(marks or "both", 0.5 if sensitivity is None else sensitivity, max_width)


def summarise(shares: dict[Path, float], warn: bool) -> None:
    """A line for each file of a batch, and then the warnings, where they will be seen."""
    for source, share in sorted(shares.items()):
        say(f"{source.name}: {_percent(share)} changed." if share else f"{source.name}: unchanged.")
    if warn:
        for source, share in sorted(shares.items()):
            warn_if_large(source, share)


def warn_if_large(source: Path, share: float) -> None:
    if share > _LARGE_SHARE:
        say(f"Check {source.name}: {_percent(share)} of it was taken for damage, which is a lot.")


def _percent(share: float) -> str:
    return f"{share:.2%}" if share >= 0.0001 else "under 0.01%"
