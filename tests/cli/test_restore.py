from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from tests.prints import faded, flatbed, frame, gap, scene
from tests.textures import blobs, disc
from texstudio.cli import main
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.repair import finishing, reworking

SOUND = scene()
SPECK = disc((96, 128), (40, 50), 2)
DUSTY = np.where(SPECK, np.uint8(240), blobs((96, 128), 0, 90, 120, size=12))


@pytest.fixture(autouse=True)
def scans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scans").mkdir()


def run(command, status=0):
    assert main(command.split()) == status


def test_a_folder_is_restored_summed_up_and_can_be_corrected(capsys):
    ts.write_image("scans/dusty.png", DUSTY)
    ts.write_image("scans/pale.tif", faded(SOUND).astype(np.uint16) * 257, metadata={"dpi": (600, 600)})
    Path("scans/broken.jpg").write_text("no picture")
    run("restore scans -o finished", 1)
    said = capsys.readouterr().err
    assert (
        "pale.tif: unfaded" in said and "% healed" in said and "2 done, 0 finished earlier, 1 failed" in said
    )
    pale = ts.read_image("finished/pale.tif")
    assert pale.metadata["dpi"] == (600, 600) and gap(pale.pixels / 257, SOUND) < gap(faded(SOUND), SOUND) / 2

    document = open_project(Path("finished/dusty.tstudio")).documents["repair"]
    assert document.photo.image.max() < 150
    reworking.delete(document, 1)
    finishing.reset_tone(document)
    save_project(Path("finished/dusty.tstudio"), Project({"repair": document}, "repair"))
    run("render finished/dusty.tstudio -o again.psd")
    assert np.array_equal(ts.read_image("again.psd").pixels, DUSTY)


def test_a_scan_is_split_and_its_prints_take_the_tone_of_another():
    ts.write_image("first.png", SOUND)
    run("restore first.png -o done.png --damage none --colour bw")
    ts.write_image(
        "scans/bed.png", flatbed([frame((85, 110), 110, 160, 4), frame((200, 300), 100, 140, -12)])
    )
    run("restore scans -o finished --damage none --split --like done.tstudio --format tif")
    for number, shape in enumerate([(110, 160), (100, 140)], 1):
        pixels = ts.read_image(f"finished/bed-{number}.tif").pixels
        assert pixels.shape[:2] == pytest.approx(shape, abs=3) and pixels.max() < 215
        assert not np.ptp(pixels, axis=2).any()


@pytest.mark.parametrize(
    ("options", "words"),
    [("-o a.png", "the original"), ("-o b.png --colour red", "choose from"), ("-o b.gif", "end its name")],
)
def test_bad_input_gets_a_sentence(options, words, capsys):
    ts.write_image("a.png", SOUND)
    run(f"restore a.png {options}", 2)
    assert words in capsys.readouterr().err and np.array_equal(ts.read_image("a.png").pixels, SOUND)
