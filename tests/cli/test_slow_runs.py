from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from texstudio.cli import main


@pytest.fixture(autouse=True)
def stop_when_the_work_begins(tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    for work in "simulating.Blender", "structure.learn", "classifying.train_classifier":
        monkeypatch.setattr(f"texstudio.jobs.{work}", interrupt)
    monkeypatch.chdir(tmp_path)
    ts.write_image("a.png", np.random.default_rng(0).integers(0, 256, (256, 256), np.uint8))
    Path("classes").mkdir()
    for number in range(60):
        Path(f"classes/{number}.png").write_bytes(Path("a.png").read_bytes())


@pytest.mark.parametrize(
    ("quick", "slowing"),
    [
        ("simulate a.png a.png -o out.png", "--size 12000x12000"),
        ("simulate a.png a.png -o out.gif --sweep", "--frames 3000"),
        ("learn a.png -o out.tsmodel", "--radius 63"),
        ("classify a.png --classes classes --kind patterns", "--kind learned"),
    ],
)
def test_only_a_run_of_minutes_says_so_beforehand(quick, slowing, capsys):
    assert main(f"{quick} --threads 1".split()) == 130
    assert not capsys.readouterr().err
    assert main(f"{quick} --threads 1 {slowing}".split()) == 130
    assert "minutes" in capsys.readouterr().err
