import shutil
from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from texstudio.cli import main


@pytest.fixture(autouse=True)
def stop_when_the_work_begins(tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    for work in (
        "document.blend.document.Blender",  # first, or it would import the stand-in and keep it
        "jobs.blend.simulating.Blender",
        "cli.commands.learn.search",
        "train_classifier",
    ):
        monkeypatch.setattr(f"texstudio.{work}", interrupt)
    monkeypatch.setattr("texstudio.core.run._cores", lambda: 1)
    monkeypatch.chdir(tmp_path)
    shutil.copy(Path(__file__).parents[1] / "document/version-3.tstudio", "saved.tstudio")
    ts.write_image("a.png", np.random.default_rng(0).integers(0, 256, (256, 256), np.uint8))
    Path("classes").mkdir()
    for number in range(60):
        shutil.copy("a.png", f"classes/{number}.png")


@pytest.mark.parametrize(
    ("quick", "slowing"),
    [
        ("simulate a.png a.png -o out.png", "--size 12000x12000"),
        ("simulate a.png a.png -o out.gif --sweep", "--frames 3000"),
        ("render saved.tstudio --workspace blend -o out.png --size 50x50", "--size 16000x16000"),
        ("learn a.png -o out.tsmodel", "--radius 63"),
        ("classify a.png --classes classes --kind patterns", "--kind learned"),
    ],
)
def test_only_a_run_of_minutes_says_so_beforehand(quick, slowing, capsys):
    assert main(quick.split()) == 130
    assert not capsys.readouterr().err
    assert main(f"{quick} {slowing}".split()) == 130
    assert "minutes" in capsys.readouterr().err
