import shutil
import sys
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence

from texstudio.core.errors import InputError
from texstudio.core.images import as_depth
from texstudio.files.animations import write_animation
from texstudio.files.images import read_image

COLOURS = np.uint8([[200, 30, 30], [30, 200, 30], [30, 30, 200]])
FRAMES = [np.tile(colour, (31, 45, 1)) for colour in COLOURS]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read_film(name):
    if name.lower().endswith(".gif"):
        with Image.open(name) as film:
            return np.stack([frame.convert("RGB") for frame in ImageSequence.Iterator(film)])
    frames = imageio_ffmpeg.read_frames(shutil.copy(name, "copy.mp4"))
    columns, rows = next(frames)["size"]
    return np.stack([np.frombuffer(frame, np.uint8).reshape(rows, columns, 3) for frame in frames])


@pytest.mark.parametrize("depth", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize(("name", "shape"), [("a.GIF", (31, 45)), ("-y %d.mp4", (32, 46))])
def test_a_film_plays_its_frames(name, shape, depth):
    (note,) = write_animation(name, (as_depth(frame, depth) for frame in FRAMES))
    assert "a folder of frames keeps all" in note
    film = read_film(name)
    assert film.shape == (3, *shape, 3)
    assert np.abs(film.astype(int) - COLOURS[:, None, None]).max() <= 4


@pytest.mark.parametrize("name", ["a.gif", "a.mp4"])
def test_grey_pixels_and_transparency(name):
    write_animation(name, [np.uint8([[90]]), np.uint8([[[0, 0]]])])
    assert np.abs(read_film(name)[:, 0, 0].astype(int) - [[90], [255]]).max() <= 3


def test_a_folder_keeps_the_depth_and_drops_only_older_frames():
    write_animation("frames", [np.float32([[2.5]])] * 5)
    assert read_image("frames/frame-0005.tif").pixels[0, 0] == 2.5
    Path("frames/frame-notes.txt").write_text("mine")
    deep = [as_depth(frame, np.uint16) + 1 for frame in FRAMES]
    write_animation("frames", deep)
    names = sorted(file.name for file in Path("frames").iterdir())
    assert names == ["frame-0001.png", "frame-0002.png", "frame-0003.png", "frame-notes.txt"]
    assert np.array_equal(read_image("frames/frame-0002.png").pixels, deep[1])


@pytest.mark.parametrize("name", ["a.gif", "a.mp4", "frames"])
def test_a_failure_leaves_what_was_there(name):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    for _ in "absent", "present":
        before = files()
        with pytest.raises(InputError, match=r"frames\[2\]"):
            write_animation(name, [FRAMES[2], FRAMES[0], FRAMES[1][:5]])
        assert files() == before
        write_animation(name, FRAMES)


@pytest.mark.parametrize(
    ("name", "frames"),
    [("a.png", FRAMES), ("no/a.gif", FRAMES), ("no/a", FRAMES), ("a.mp4", []), ("a" * 300, FRAMES)],
)
def test_bad_input_is_refused(name, frames):
    with pytest.raises(InputError):
        write_animation(name, frames)
    assert not list(Path().iterdir())


def test_frames_are_made_in_their_own_folder_whose_permissions_they_inherit():
    def frames():
        yield FRAMES[0]
        assert [path.parent for path in Path().rglob("*") if path.is_file()] == [Path("frames")]

    write_animation("frames", frames())


@pytest.mark.parametrize("program", ["absent", sys.executable])
def test_a_missing_or_failing_ffmpeg_is_reported(monkeypatch, program):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", program)
    with pytest.raises(InputError, match="ffmpeg is missing or failed"):
        write_animation("a.mp4", FRAMES)
    assert not list(Path().iterdir())


def test_with_no_ffmpeg_at_all_it_says_what_to_install_before_any_frame_is_made(monkeypatch):
    def find():
        raise RuntimeError("No ffmpeg exe could be found.")

    monkeypatch.setattr(imageio_ffmpeg, "get_ffmpeg_exe", find)
    with pytest.raises(InputError, match="winget install"):
        write_animation("a.mp4", (pytest.fail("a frame was made") for _ in range(1)))
