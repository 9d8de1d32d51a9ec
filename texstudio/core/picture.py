"""What reading an image gives."""

from dataclasses import dataclass, field, replace
from typing import TypedDict

import numpy as np

from texstudio.core.showing import Pictured


class Metadata(TypedDict, total=False):
    """What an export inherits from a file, besides its profile. Any key may be absent."""

    dpi: tuple[float, float]  # across, down
    exif: bytes
    xmp: bytes
    iptc: bytes
    text: dict[str, str]  # a PNG's, by keyword; a JPEG's comment is under "Comment"
    lossy: bool  # the file had lost detail already, as a JPEG has
    coding: list[list[int]]  # a JPEG's own subsampling and tables, for writing it again once retouched


@dataclass(frozen=True, eq=False)
class Picture(Pictured):
    """An image and what came with it."""

    pixels: np.ndarray  # upright; (rows, columns) if grey, else (rows, columns, 2..4)
    profile: bytes | None = field(default=None, repr=False)  # ICC; None stands for sRGB
    metadata: Metadata = field(default_factory=lambda: Metadata(), repr=False)
    notes: tuple[str, ...] = ()  # sentences on whatever was converted or left out
    infrared: np.ndarray | None = field(default=None, repr=False)  # a film scanner's; (rows, columns)

    def noting(self, *notes: str) -> "Picture":
        return replace(self, notes=(*self.notes, *notes))

    def _picture(self) -> tuple[np.ndarray, bytes | None]:
        return self.pixels, self.profile
