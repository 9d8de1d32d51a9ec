from pathlib import PureWindowsPath

import pytest

from texstudio.files.folders import name_made_from, without_exports
from texstudio.files.names import fitted, legal


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Köln, 1962 [2]", "Köln, 1962 [2].png"),
        ('moss: "wet" 1/2?', "moss- -wet- 1-2-.png"),
        ("..\\up\n", "-up-.png"),
        ("aux", "_aux.png"),
        ("COM1.old", "_COM1.old.png"),
        ("console", "console.png"),
        (" . ", "Untitled.png"),
    ],
)
def test_a_made_up_name_is_legal_on_windows(text, name):
    assert legal(text, ".png") == name and PureWindowsPath(name).name == name


@pytest.mark.parametrize("letter", "aé石🪨")
def test_long_names_fit_and_stay_apart(letter):
    names = {fitted(letter * 300 + last, "-repaired.png") for last in "12"}
    assert len(names) == 2
    assert all(250 < len(each.encode()) <= 255 and each.endswith("-repaired.png") for each in names)


def test_what_was_exported_from_a_folders_photos_is_told_from_them(tmp_path):
    photos = [tmp_path / name for name in ("1.heic", "1.png", "x" * 250 + ".png", "3-repaired.png")]
    exports = {tmp_path / name_made_from(each, photos, ".png", "-repaired") for each in photos}
    assert len(exports) == 4 and without_exports([*photos, *exports], ["-repaired"]) == photos
