"""Every command on the files that people bring, and on input past the limits."""

import json
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
import pyvips
from PIL import Image
from PIL.ExifTags import Base

import texstudio as ts
from texstudio.cli import main
from texstudio.files.images import encode_image

P3 = bytes(pyvips.Operation.call("profile_load", "p3"))
NOISE = np.random.default_rng(0).random((40, 56, 3), np.float32)
BYTES = (255 * NOISE).astype(np.uint8)
MAKERS = {
    "grow": "grow {0} --size 56x40",
    "mix": "mix {0} {0} --table mask.png mask.png",
    "simulate": "simulate {0}",
    "fill": "fill {0} mask.png",
    "replace": "replace {0} mask.png {0}",
}
each_maker = pytest.mark.parametrize("command", MAKERS.values(), ids=MAKERS)
READERS = {
    **{name: f"{command} -o out.png" for name, command in MAKERS.items()},
    "learn": "learn {0} -o out.tsmodel --radius 1 --figures none",
    "classify": "classify {0} --classes classes --kind patterns",
}
each_reader = pytest.mark.parametrize("command", READERS.values(), ids=READERS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(np.pad(np.ones((8, 8), bool), [(4, 28), (40, 8)])).save("mask.png")
    Path("classes").mkdir()
    ts.write_image("classes/noise.png", BYTES)


def run(command, name):
    return main([word.format(name) for word in command.split()])


@each_maker
def test_a_phone_photo_is_upright_and_keeps_its_profile_and_tags(command):
    tags = Image.Exif()
    tags.update({Base.Orientation: 6, Base.Make: "Pinhole"})
    Image.fromarray(np.rot90(BYTES)).save("a.JPG", "PNG", exif=tags, icc_profile=P3, dpi=(300, 300))
    assert run(f"{command} -o out.jpg", "a.JPG") == 0
    with Image.open("out.jpg") as out:
        assert (out.size, out.info["icc_profile"], out.info["dpi"]) == ((56, 40), P3, (300, 300))
        assert (out.getexif()[Base.Orientation], out.getexif()[Base.Make]) == (1, "Pinhole")


@each_maker
@pytest.mark.parametrize("suffix", [".png", ".tif", ".exr"])
def test_depth_and_range_survive(command, suffix):
    pixels = (30_000 + 100 * NOISE).astype(np.uint16) if suffix == ".png" else NOISE + np.float32([-3, 0, 9])
    ts.write_image(f"a{suffix}", pixels)
    assert run(f"{command} -o out{suffix}", f"a{suffix}") == 0
    out = ts.read_image(f"out{suffix}").pixels
    assert out.dtype == pixels.dtype and len(np.unique(out)) > 50
    np.testing.assert_allclose(out.mean((0, 1)), pixels.mean((0, 1)), rtol=0.001, atol=0.1)


@pytest.mark.parametrize("output", ["out.jpg", "out.gif --sweep --frames 2"])
def test_a_linear_render_is_not_dark_in_eight_bits(output):
    ts.write_image("a.exr", np.full((16, 16, 3), 0.18, np.float32))
    assert run(f"simulate a.exr a.exr -o {output}", "") == 0
    with Image.open(output.split()[0]) as out:
        np.testing.assert_allclose(out.convert("RGB"), 118, atol=1)


@each_reader
def test_a_conversion_is_noted_under_the_files_plain_name(command, capsys):
    Image.fromarray(BYTES).convert("CMYK").save(name := "-[red]café [1].tif")
    assert run(command, f"./{name}") == 0
    assert f"{name}: CMYK was converted to sRGB." in capsys.readouterr().err


@each_reader
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"Dear diary", "is not an image"),
        (encode_image(BYTES, ".png")[:3000], "is cut off"),
    ],
    ids=["empty", "text", "half"],
)
def test_a_broken_file_gets_one_line(command, content, cause, capsys):
    Path("a.png").write_bytes(content)
    assert run(command, "a.png") != 0
    assert capsys.readouterr().err.count(f"a.png {cause}") == 1
    assert not list(Path().glob("out*"))


def test_names_stay_plain_text_in_a_spreadsheet():
    ts.write_image("=1+1.png", BYTES)
    assert run(READERS["classify"] + " -o out.csv", "=1+1.png") == 0
    assert "'=1+1.png," in Path("out.csv").read_text(encoding="utf-8")


def write_giants():
    """Files that state a size over a limit. The images are 3 GB, but sparse, so they take no room."""
    for name, size in {"giant.png": (30_000, 30_000), "wide.png": (16_385, 15_000)}.items():
        png = bytearray(encode_image(BYTES, ".png"))
        png[16:24] = struct.pack(">II", *size)
        png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
        Path(name).write_bytes(png)
    Path("giant.ppm").write_bytes(b"P6 30000 30000 255 ")
    tags = {256: 30_000, 257: 30_000, 258: 32, 262: 1, 273: 200, 279: 3 * 10**9, 339: 3}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    Path("giant.tif").write_bytes(b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + bytes(4))
    for name in ("giant.png", "wide.png", "giant.ppm", "giant.tif"):
        with Path(name).open("r+b") as file:
            file.truncate(3 * 2**30)
    with zipfile.ZipFile("giant.tstudio", "w") as project:
        manifest = {"kind": "project", "version": 1, "arrays": ["table"], "content": {}}
        project.writestr("manifest.json", json.dumps(manifest))
        project.writestr("table.npy", b"")
        project.getinfo("table.npy").file_size = 20 * 2**30


MANY = " mask.png" * 33
PAST_LIMITS = {
    **{command.format("giant.png"): "250 megapixels" for command in READERS.values()},
    "grow giant.tif --size 8x8 -o out.png": "250 megapixels",
    "fill mask.png giant.ppm -o out.png": "250 megapixels",
    "grow mask.png --size 16385x16385 -o out.png": "16,384",
    "simulate mask.png --size 16385x16385 -o out.png": "16,384",
    "mix mask.png mask.png --table wide.png -o out.png": "16,384",
    "render giant.tstudio -o out.png": "16 GiB",
    f"mix{MANY} --table mask.png -o out.png": "to 32",
    f"simulate{MANY} -o out.png": "to 32",
    f"replace mask.png mask.png{MANY} -o out.png": "to 32",
}
UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9, 2 * 10**9))
from texstudio.cli import main
for command in sys.argv[1:]:
    assert main(command.split()) != 0, command
    print("<end>", file=sys.stderr)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs sparse files and a cap on memory")
def test_input_past_a_limit_is_refused_within_two_gigabytes(monkeypatch):
    write_giants()
    monkeypatch.setenv("PYTHONPATH", str(Path(ts.__file__).parents[1]))
    done = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *PAST_LIMITS], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for (command, limit), said in zip(PAST_LIMITS.items(), done.stderr.split("<end>")[:-1], strict=True):
        assert limit in said, command
