"""A batch that is run again does what has changed, and never replaces what a person has made."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from tests.files.made import psd
from tests.textures import blobs, disc
from texstudio.cli import main
from texstudio.cli.batch import tasks

SHAPE = (48, 56)
PHOTO = np.dstack([blobs(SHAPE, 0)] * 3)
FIND = "fill scans --damage both -o mended --write-masks masks"
EXTEND = "fill scans --extend 2 -o mended"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def run(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr().err

    monkeypatch.chdir(tmp_path)
    Path("scans").mkdir()
    ts.write_image("scans/1.png", PHOTO)
    return run


def correct(path):
    ts.write_image(path, disc(SHAPE, (20, 20), 6) * np.uint8(255))
    return Path(path).read_bytes()


@pytest.mark.parametrize("output", ["mended", "elsewhere"])
def test_a_corrected_mask_and_what_was_made_from_it_outlive_the_first_command(run, output):
    run(FIND)
    mask = correct("masks/1.png.png")
    run("fill scans masks -o mended")
    mended = Path("mended/1.png").read_bytes()
    shutil.copy("scans/1.png", "scans/2.png")
    said = run(f"{FIND} -o {output}", 1)
    assert "1 done" in said and "1.png.png has changed since" in said
    assert (Path("masks/1.png.png").read_bytes(), Path("mended/1.png").read_bytes()) == (mask, mended)
    Path("masks/1.png.png").unlink()
    assert "1 done, 1 finished earlier" in run(f"{FIND} -o {output}")


def test_a_retouched_output_outlives_other_options_and_the_loss_of_the_record(run):
    run(EXTEND)
    retouched = correct("mended/1.png")
    run(f"{EXTEND} --seed 1", 1)
    Path("mended/.texstudio-batch").unlink()
    run(EXTEND, 1)
    assert Path("mended/1.png").read_bytes() == retouched


def test_a_file_that_no_batch_wrote_is_kept_unless_it_is_the_same(run):
    Path("mended").mkdir()
    theirs = correct("mended/1.png")
    assert "not known to be a batch's own" in run(EXTEND, 1)
    assert Path("mended/1.png").read_bytes() == theirs
    run("fill scans/1.png --extend 2 -o mended/1.png")
    assert "1 done" in run(EXTEND)


def test_an_output_of_a_run_that_was_killed_is_still_the_batchs_own(run, monkeypatch):
    with monkeypatch.context() as killed:
        killed.setattr(tasks.Ledger, "record", lambda *_: None)
        run(EXTEND)
    assert "1 done" in run(f"{EXTEND} --seed 1")


def test_the_same_file_in_another_role_is_another_job(run):
    correct("area.png")
    run("fill scans --damage both --protect area.png -o mended")
    assert "1 done" in run("fill scans --damage both --sample-from area.png -o mended")


def test_masks_in_another_folder_are_another_job(run):
    run(FIND)
    shutil.copytree("masks", "more")
    assert "1 done" in run(f"{FIND} --write-masks more")


@pytest.mark.parametrize(
    ("option", "names"),
    [("", ["1.png", "1.psd.png", "a.png"]), ("--format jpg", ["1.png.jpg", "1.psd.jpg", "a.jpg"])],
)
def test_an_inputs_suffix_stays_in_the_name_only_where_two_share_a_stem(run, option, names):
    for name in "a.psd", "1.psd":
        Path("scans", name).write_bytes(psd(PHOTO))
    run(f"{EXTEND} {option}")
    assert sorted(each.name for each in Path("mended").glob("[!.]*")) == names


def test_the_longest_names_are_written_and_their_masks_found_again(run):
    for last in "ab":
        shutil.copy("scans/1.png", f"scans/{'é' * 125}{last}.png")
    assert "3 done" in run(f"{FIND} --format tiff")
    assert "3 done" in run("fill scans masks -o again")


@pytest.mark.parametrize("preset", ["", "--preset unreal"])
def test_the_maps_of_the_longest_name_are_written(run, preset):
    run(f"grow scans/1.png --size 16x16 --derive-maps {preset} -o {'x' * 251}.png")
    assert len(list(Path().glob("*xxx*.png"))) >= 3


def test_a_bad_export_size_is_named(run):
    for size in "big", "99999x9":
        assert "--export-size" in run(f"grow scans --size 8x8 --export-size {size} -o out", 2)
