import io
import os

import numpy as np
import pytest

import texstudio as ts

PIXELS = np.arange(12, dtype=np.uint8).reshape(3, 4)


@pytest.mark.parametrize("path", [None, 5, b"a.png", io.BytesIO(), "a\0.png"])
def test_what_cannot_name_a_file_is_refused(path):
    for call in ts.read_image, ts.load_model, lambda path: ts.write_image(path, PIXELS):
        with pytest.raises(ts.InputError, match=r"path is .*give a file's name"):
            call(path)


def test_any_path_like_object_names_a_file(tmp_path):
    (tmp_path / "a.png").touch()
    (entry,) = os.scandir(tmp_path)
    ts.write_image(entry, PIXELS)
    assert np.array_equal(ts.read_image(entry).pixels, PIXELS)


def test_exif_that_is_not_bytes_is_refused_rather_than_dropped(tmp_path):
    with pytest.raises(ts.InputError, match=r"exif is .*give the bytes"):
        ts.write_image(tmp_path / "a.png", PIXELS, metadata={"exif": {"Artist": "Ann"}})
