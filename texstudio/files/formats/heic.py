"""HEIC. The libvips that pip installs reads its header, but has no decoder for it."""

from typing import Any

import numpy as np
from imageio.core.request import Request
from imageio.core.v3_plugin_api import PluginV3

from texstudio.core.limits import check_image_size
from texstudio.core.picture import Metadata, Picture
from texstudio.files.formats import avif, by_imageio, by_vips, first_of
from texstudio.files.pixels import at_full_range

try:
    import pillow_heif
except ModuleNotFoundError:  # the Windows installer has the same library without its encoder
    import pi_heif as pillow_heif  # type: ignore[no-redef]

shape = by_vips.shape


class HeifPlugin(PluginV3):
    """imageio's own way to HEIC leads through Pillow, which cuts 10 bits to 8."""

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._file = pillow_heif.open_heif(request.get_file(), convert_hdr_to_8bit=False)

    def read(self, *, index: int = 0) -> np.ndarray:
        """The primary picture, upright. Its rows may come padded."""
        return np.array(self._file)[:, : self._file.size[0]]

    def metadata(self, index: int = 0, exclude_applied: bool = True) -> dict[str, Any]:
        return {**self._file.info, "shape": self._file.size[::-1], "frames": len(self._file)}


def decode(data: bytes, name: str) -> Picture:
    described = avif.description(data, name)
    with by_imageio.opened(data, HeifPlugin) as file:
        tags = file.metadata()
        check_image_size(tags["shape"][0], tags["shape"][1], name)
        pixels = at_full_range(file.read(), tags["bit_depth"])
    metadata = Metadata(exif=tags.get("exif"), xmp=tags.get("xmp"))
    picture = Picture(pixels, tags.get("icc_profile"), metadata, first_of(tags["frames"]))
    codes = tags.get("nclx_profile")
    return avif.as_described(
        picture, described, codes and (codes["color_primaries"], codes["transfer_characteristics"])
    )
