import shutil
import socket
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.cli import main

SHAPE = (48, 56)
GROW = "grow in --size 40x32 -o out"
CLASSIFY = "classify in --classes classes --kind patterns"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "in", "masks", "classes":
        Path(name).mkdir()
    for seed, name in enumerate(["in/a.jpg", "in/a.png", "in/b.ppm", "classes/x.png", "classes/y.png"]):
        Image.fromarray(np.dstack([blobs(SHAPE, seed)] * 3)).save(name)
    Image.fromarray(disc(SHAPE, (20, 20), 6)).save("masks/a.png")
    Image.fromarray(disc(SHAPE, (30, 36), 6)).save("masks/b_mask.png")
    Path("in/notes.txt").write_text("not an image")


@pytest.fixture
def run(capsys):
    def run(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr().err

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).glob("[!.]*")}


@pytest.mark.parametrize(
    "command",
    [
        "grow {} --size 40x32 --tile --seed 3 --mirror",
        "fill {} masks --grow 1",
        "fill {} masks/a.png --sample-from masks/b_mask.png",
        "fill {} --damage both",
        "fill {} --tile",
        "fill {} --extend 4",
    ],
)
def test_a_folder_gives_what_its_files_give_alone(command, run):
    assert "3 done" in run(f"{command.format('in')} -o out")
    Path("alone").mkdir()
    for source, output in ("a.jpg", "a.jpg"), ("a.png", "a.png"), ("b.ppm", "b.png"):
        run(f"{command.format(f'in/{source}')} -o alone/{output}")
    assert contents("out") == contents("alone")


def test_each_photo_gets_the_mask_of_its_name(run):
    shutil.copy("in/a.png", "in/c.png")
    assert "no mask for in/c.png" in run("fill in masks -o out", 1).replace("\\", "/")
    for photo, output, centre in ("a.png", "a.png", (20, 20)), ("b.ppm", "b.png", (30, 36)):
        changed = (ts.read_image(f"in/{photo}").pixels != ts.read_image(f"out/{output}").pixels).any(2)
        assert changed.any()
        assert not changed[~disc(SHAPE, centre, 6)].any()


def test_masks_beside_the_photos_are_not_photos(run):
    shutil.copy("masks/a.png", "in/a-mask.png")
    shutil.copy("masks/b_mask.png", "in")
    run("fill in in -o out")
    assert sorted(contents("out")) == ["a.jpg", "a.png", "b.png"]


def test_companion_maps_follow_their_source(run):
    height = ts.read_image("in/b.ppm").pixels[..., 0] * np.uint16(257)
    ts.write_image("in/b_disp.png", height)
    assert "3 done" in run(GROW)
    assert sorted(contents("out")) == ["a.jpg", "a.png", "b-height.png", "b.png"]
    grown, colour = (ts.read_image(f"out/b{end}.png").pixels for end in ("-height", ""))
    np.testing.assert_allclose(grown / 257, colour[..., 0], atol=1)
    assert "0 done" in run(GROW)
    Path("out/b-height.png").unlink()
    assert "1 done" in run(GROW)
    ts.write_image("in/b_disp.png", height // 2)
    assert "1 done" in run(GROW)
    ts.write_image("in/a_disp.png", height)  # 16 bits, so both a.jpg and a.png would write it as PNG
    assert "would replace that of a.jpg" in run(GROW, 1)


def test_a_bad_file_is_named_and_a_rerun_does_only_what_is_left(run):
    Path("in/0.png").write_text("not an image")
    summary, failure = run(GROW, 1).splitlines()
    assert "3 done, 0 finished earlier, 1 failed" in summary
    assert "0.png is not an image" in failure
    shutil.copy("in/a.png", "in/0.png")
    Path("out/a.png").write_text("retouched")
    assert "1 done, 3 finished earlier" in run(f"{GROW} --threads 1")
    assert Path("out/a.png").read_text() == "retouched"
    Path("out/a.jpg").unlink()
    shutil.copy("classes/x.png", "in/0.png")
    assert "2 done, 2 finished earlier" in run(GROW)
    assert "3 done, 0 finished earlier, 1 failed" in run(f"{GROW} --variety 0.9", 1)
    assert Path("out/a.png").read_text() == "retouched"


def test_no_output_replaces_an_input_or_another_output(run):
    shutil.copy("in/a.png", "in/b.png")
    shutil.copy("in/a.png", "in/b.ppm.PNG")
    Path("out").mkdir()
    Path("out/a.jpg").symlink_to(Path("in/a.png").absolute())
    before = contents("in")
    said = run(GROW, 1)
    assert "would replace the input" in said
    assert "would replace that of b.ppm" in said
    assert contents("in") == before


def test_an_interrupt_keeps_what_is_finished(run, monkeypatch):
    real, calls = ts.synthesize, []

    def synthesize(*arguments, **keywords):
        calls.append(1)
        if len(calls) == 2:
            raise KeyboardInterrupt
        return real(*arguments, **keywords)

    monkeypatch.setattr(ts, "synthesize", synthesize)
    run(GROW, 130)
    assert list(contents("out")) == ["a.jpg"]
    assert "2 done, 1 finished earlier" in run(GROW)


def test_classify_remembers_rankings_until_the_classes_change(run, monkeypatch):
    Path("in/0.png").write_text("not an image")
    assert "0.png" in run(f"{CLASSIFY} -o ranks.csv", 1)
    first = Path("ranks.csv").read_text()
    assert len(first.splitlines()) == 1 + 3 * 2
    Path("in/0.png").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(ts, "train_classifier", lambda *_, **__: pytest.fail("trained for nothing"))
        assert "3 finished earlier" in run(f"{CLASSIFY} -o ranks.csv")
    assert Path("ranks.csv").read_text() == first
    shutil.copy("in/a.png", "classes/y.png")
    assert "3 done" in run(f"{CLASSIFY} -o ranks.csv")


def test_a_terminal_gets_one_bar(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "3 of 3 files" in run(GROW)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{GROW} -o in/.", "one of the inputs"),
        ("fill in masks -o masks", "one of the inputs"),
        (f"{GROW} -o out.png", "name a folder"),
        (f"{GROW} -o in/notes.txt", "Cannot make the folder"),
        (f"{GROW} --maps masks/a.png", "--maps"),
        ("grow . --size 9x9 -o out", "holds no images"),
        ("fill in absent.png -o out", "absent.png"),
        ("fill in --damage red -o out", "light, dark, both"),
    ],
)
def test_what_would_fail_every_file_gets_one_line(command, cause, run):
    (line,) = run(command, 2).splitlines()
    assert cause in line
    assert not Path("out").exists()


def test_a_missing_extra_gets_one_line(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    (line,) = run(f"{GROW} --scheduler unused", 2).splitlines()
    assert "[cluster]" in line


def test_an_unreachable_scheduler_gets_one_line(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("texstudio.cli.batch.tasks._CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        (line,) = run(f"{GROW} --scheduler tcp://127.0.0.1:{held.getsockname()[1]}", 2).splitlines()
    assert "No Dask scheduler answers" in line


def test_a_cluster_gives_the_same_bytes(run, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    Path("in/0.png").write_text("not an image")
    commands = {GROW: "grown", "fill in masks": "filled", CLASSIFY: "ranks.csv"}
    Path("local").mkdir()
    Path("remote").mkdir()
    for command, name in commands.items():
        run(f"{command} -o local/{name}", 1)

    monkeypatch.chdir("classes")  # the workers start in another folder
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
        local_directory=tmp_path / "dask",
    ) as cluster:
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(ts, "synthesize", lambda *_, **__: pytest.fail("the work was done here"))
        there = f"--scheduler {cluster.scheduler_address}"
        for command, name in commands.items():
            said = run(f"{command} -o remote/{name} {there}", 1)
            assert "3 done, 0 finished earlier, 1 failed" in said
            assert "0.png" in said
        run(f"grow in/a.png --size 40x32 -o alone.png {there}")

    assert contents("remote/grown") == contents("local/grown")
    assert contents("remote/filled") == contents("local/filled")
    assert Path("remote/ranks.csv").read_bytes() == Path("local/ranks.csv").read_bytes()
    assert Path("alone.png").read_bytes() == Path("local/grown/a.png").read_bytes()
