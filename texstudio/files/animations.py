"""Writing a series of pictures: as a GIF, as an MP4, or as a folder of numbered images.

Frames are taken one at a time, and nothing appears at the path until the last has come.
"""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import imageio.v2
import imageio.v3 as iio
import imageio_ffmpeg
import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_image
from texstudio.files.atomic import AnyPath, all_or_none, check_writable, explained, writing
from texstudio.files.colour import to_display
from texstudio.files.images import READ_SUFFIXES, write_image

FRAMES_PER_SECOND = 10
_FRAME_NAME = re.compile(r"frame-\d{4,}\.(png|tif)")
_NOT_FOLDERS = (*READ_SUFFIXES, ".avi", ".mkv", ".mov", ".webm")
_LOSSES = {".gif": "A GIF has 256 colours a frame", ".mp4": "An MP4 is lossy, with 8 bits a channel"}
_H264 = {
    "fps": FRAMES_PER_SECOND,
    "codec": "libx264",
    "quality": None,
    "macro_block_size": 2,  # the usual kind of H.264 needs even sides
    "ffmpeg_log_level": "quiet",
    # Left unsaid, the colours would be guessed from the size, differently by each player.
    "ffmpeg_params": [
        *("-vf", "scale=out_color_matrix=bt709", "-colorspace", "bt709"),
        *("-crf", "16", "-threads", "4", "-movflags", "+faststart"),
    ],
}


def check_animation_path(path: AnyPath) -> None:
    """Fail now, rather than after long work, if `write_animation` is bound to."""
    suffix, folder = Path(path).suffix.lower(), Path(os.path.realpath(path))
    if suffix in (".gif", ".mp4"):
        check_writable(path)
        if suffix == ".mp4":
            _check_ffmpeg(path)
    elif os.path.isdir(folder):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        check_writable(folder / "frame-0001.png")
    elif suffix in _NOT_FOLDERS or os.path.lexists(folder):
        raise InputError(f"Cannot write frames to {path}; give a .gif, an .mp4, or the name of a folder.")
    else:
        check_writable(path)


def _check_ffmpeg(path: AnyPath) -> None:
    """The Windows installer leaves it out, for its licence. One on the PATH serves as well."""
    try:
        imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError:
        raise InputError(
            f"Cannot write {path} without ffmpeg. Install it (on Windows: winget install Gyan.FFmpeg) and "
            "start Texture Studio again, or choose a .gif or a folder."
        ) from None


def frames_in(folder: AnyPath) -> list[Path]:
    """The files that writing frames to this folder would replace or remove."""
    return sorted(file for file in Path(folder).glob("frame-*") if _FRAME_NAME.fullmatch(file.name))


def write_animation(
    path: AnyPath, frames: Iterable[np.ndarray], *, profile: bytes | None = None
) -> tuple[str, ...]:
    """Write frames of one size to a .gif, an .mp4 or else a folder. Returns a note on what was lost."""
    check_animation_path(path)
    checked, suffix = _checked(frames), Path(path).suffix.lower()
    with explained("write", path):
        if suffix == ".gif":
            _write_gif(path, (_for_screens(frame, profile) for frame in checked))
        elif suffix == ".mp4":
            _write_mp4(path, (_for_screens(frame, profile) for frame in checked))
        else:
            _write_folder(Path(os.path.realpath(path)), checked, profile)
    return (
        (f"{_LOSSES[suffix]}, in sRGB on white; a folder of frames keeps all.",) if suffix in _LOSSES else ()
    )


def _checked(frames: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    shape = None
    for index, frame in enumerate(frames):
        frame = check_image(frame, f"frames[{index}]")
        shape = shape or frame.shape[:2]
        if frame.shape[:2] != shape:
            raise InputError(
                f"frames[{index}] has shape {frame.shape[:2]}; give all at the first's, {shape}."
            )
        yield frame
    if shape is None:
        raise InputError("There are no frames; give at least one.")


def _for_screens(frame: np.ndarray, profile: bytes | None) -> np.ndarray:
    """8-bit sRGB, over white where it was transparent."""
    colour, alpha = np.split(to_display(frame, profile), [3], axis=2)
    return np.rint(255 - (255 - colour) * (alpha / 255)).astype(np.uint8)


def _write_gif(path: AnyPath, frames: Iterator[np.ndarray]) -> None:
    film = np.stack(list(frames))
    with writing(path) as file:
        iio.imwrite(file, film, plugin="pillow", extension=".gif", duration=1000 / FRAMES_PER_SECOND, loop=0)


def _write_mp4(path: AnyPath, frames: Iterator[np.ndarray]) -> None:
    # ffmpeg is never shown the user's path, so it cannot take that for an option or an address.
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "film.mp4")
        with closing(imageio.v2.get_writer(draft, "FFMPEG", **_H264)) as film:  # type: ignore[arg-type]
            for frame in frames:
                even = np.pad(frame, [(0, frame.shape[0] % 2), (0, frame.shape[1] % 2), (0, 0)], "edge")
                try:
                    film.append_data(even)
                except (OSError, RuntimeError):  # ffmpeg has stopped, or was not found
                    break
        with draft.open("a+b") as encoded:
            encoded.seek(0)
            # imageio does not tell whether ffmpeg succeeded. Its last act is to move the index to the front.
            if b"moov" not in encoded.read(64):
                encoded.write(bytes(2**20))  # if the disk is why, the system says so now
                raise InputError(f"Cannot write {path}: ffmpeg is missing or failed; try a .gif or a folder.")
            encoded.seek(0)
            with writing(path) as file:
                shutil.copyfileobj(encoded, file)


def _write_folder(folder: Path, frames: Iterator[np.ndarray], profile: bytes | None) -> None:
    written = set()
    with ExitStack() as on_failure:
        if not folder.is_dir():
            folder.mkdir()
            on_failure.callback(_remove_if_empty, folder)
        with all_or_none():
            for number, frame in enumerate(frames, 1):
                file = folder / f"frame-{number:04}{'.tif' if frame.dtype.kind == 'f' else '.png'}"
                write_image(file, frame, profile=profile)
                written.add(file)
        on_failure.pop_all()
    for stale in set(frames_in(folder)) - written:  # or a longer, older series would play on
        stale.unlink()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
