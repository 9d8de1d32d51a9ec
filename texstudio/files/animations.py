"""Writing a series of pictures: as a GIF, as an MP4, or as a folder of numbered images.

Frames are taken one at a time, and nothing appears at the path until the last has come.
"""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np
from PIL import Image

from texstudio.core.errors import InputError
from texstudio.core.images import check_image
from texstudio.files.atomic import AnyPath, check_writable, writing
from texstudio.files.colour import to_display
from texstudio.files.images import READ_SUFFIXES, write_image

FRAMES_PER_SECOND = 10
_FRAME_NAME = re.compile(r"frame-\d{4,}\.(png|tif)")
_NOT_FOLDERS = (*READ_SUFFIXES, ".avi", ".mkv", ".mov", ".webm")


def check_animation_path(path: AnyPath) -> None:
    """Fail now, rather than after long work, if `write_animation` is bound to."""
    suffix, folder = Path(path).suffix.lower(), Path(os.path.realpath(path))
    if suffix in (".gif", ".mp4"):
        check_writable(path)
    elif os.path.isdir(folder):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        check_writable(folder / "frame-0001.png")
    elif suffix in _NOT_FOLDERS or os.path.lexists(folder):
        raise InputError(f"Cannot write frames to {path}; give a .gif, an .mp4, or the name of a folder.")
    else:
        check_writable(path)


def frames_in(folder: AnyPath) -> list[Path]:
    """The files that writing frames to this folder would replace or remove."""
    return sorted(file for file in Path(folder).glob("frame-*") if _FRAME_NAME.fullmatch(file.name))


def write_animation(path: AnyPath, frames: Iterable[np.ndarray], *, profile: bytes | None = None) -> None:
    """Write frames of one size to a .gif, an .mp4 or else a folder, which alone keeps depth and alpha."""
    check_animation_path(path)
    checked, suffix = _checked(frames), Path(path).suffix.lower()
    try:
        if suffix == ".gif":
            _write_gif(path, (_for_screens(frame, profile) for frame in checked))
        elif suffix == ".mp4":
            _write_mp4(path, (_for_screens(frame, profile) for frame in checked))
        else:
            _write_folder(Path(os.path.realpath(path)), checked, profile)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {(error.strerror or str(error)).lower()}.") from error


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
    first, *others = (Image.fromarray(frame).quantize() for frame in frames)
    with writing(path) as file:
        first.save(
            file, "GIF", save_all=True, append_images=others, duration=1000 / FRAMES_PER_SECOND, loop=0
        )


def _write_mp4(path: AnyPath, frames: Iterator[np.ndarray]) -> None:
    # The usual kind of H.264 needs even sides.
    frames = (np.pad(f, [(0, f.shape[0] % 2), (0, f.shape[1] % 2), (0, 0)], "edge") for f in frames)
    first = next(frames)
    # ffmpeg is never shown the user's path, so it cannot take that for an option or an address.
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(_ffmpeg(*first.shape[:2]), stdin=subprocess.PIPE, stderr=log, cwd=folder)
        assert encoder.stdin is not None
        try:
            with suppress(BrokenPipeError), encoder.stdin:  # the exit status tells of a broken pipe
                for frame in chain([first], frames):
                    encoder.stdin.write(frame.tobytes())
        except BaseException:
            encoder.kill()
            raise
        finally:
            encoder.wait()
        if encoder.returncode:
            log.seek(0)
            reason = log.readline().decode(errors="replace").strip()
            raise InputError(f"Cannot write {path}: ffmpeg failed ({reason}); try a .gif or a folder.")
        with (Path(folder) / "film.mp4").open("rb") as film, writing(path) as file:
            shutil.copyfileobj(film, file)


def _ffmpeg(rows: int, columns: int) -> list[str]:
    from imageio_ffmpeg import get_ffmpeg_exe

    try:
        program = get_ffmpeg_exe()
    except RuntimeError as error:
        raise InputError("An .mp4 needs ffmpeg, which was not found; write a .gif or a folder.") from error
    reading = f"-v error -f rawvideo -pix_fmt rgb24 -s {columns}x{rows} -r {FRAMES_PER_SECOND} -i pipe:0"
    # Left unsaid, the colours would be guessed from the size, differently by each player.
    colours = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709"
    encoding = "-c:v libx264 -crf 16 -threads 4 -movflags +faststart film.mp4"
    return [program, *f"{reading} {colours} {encoding}".split()]


def _write_folder(folder: Path, frames: Iterator[np.ndarray], profile: bytes | None) -> None:
    beside = folder if folder.is_dir() else folder.parent
    with tempfile.TemporaryDirectory(prefix=".texstudio-", dir=beside) as drafts:
        for number, frame in enumerate(frames, 1):
            suffix = ".tif" if frame.dtype.kind == "f" else ".png"
            write_image(Path(drafts) / f"frame-{number:04}{suffix}", frame, profile=profile)
        folder.mkdir(exist_ok=True)
        written = [draft.replace(folder / draft.name) for draft in frames_in(drafts)]
    for stale in set(frames_in(folder)) - set(written):  # or a longer, older series would play on
        stale.unlink()
