import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import Base

import texstudio as ts
from texstudio.cli import main
from texstudio.document import table
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.ratios import Ratios
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.project import Project, save_project
from texstudio.document.recipe import Recipe
from texstudio.files.materials import read_material
from texstudio.files.tables import scale_table
from texstudio.materials.material import Material

STORED = Path(__file__).parents[1] / "document"
NOISE = np.random.default_rng(0).integers(0, 60, (2, 32, 32, 3), np.uint8)
RED, GREEN = NOISE + 180 * np.eye(3, dtype=np.uint8)[:2, None, None]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for version in (2, 3):
        shutil.copy(STORED / f"version-{version}.tstudio", f"{version}.tstudio")


def render(arguments):
    assert main(["render", *arguments.split(), "-o", "out.png"]) == 0
    return ts.read_image("out.png").pixels


def save_halves(method):
    planes = table.blank(2, (24, 32))
    planes[:, :, 16:] = planes[::-1, :, 16:]
    painting = PaintDocument(
        Mixture(Recipe((Material(RED, name="red"), Material(GREEN, name="green")), method, 3), planes)
    )
    save_project(Path("halves.tstudio"), Project({"paint": painting}))
    return planes


@pytest.mark.parametrize(("version", "name"), [(2, "paint"), (3, "blend")])
def test_it_writes_the_pixels_that_were_saved(version, name):
    with np.load(f"{version}.tstudio") as stored:
        assert np.array_equal(render(f"{version}.tstudio --workspace {name}"), stored[f"{name}/image"])


def test_repair_gives_the_original_under_its_repairs():
    photo = render("2.tstudio --workspace repair")
    with np.load("2.tstudio") as stored:
        assert np.array_equal(photo[stored["repair/repairs"] > 0].ravel(), stored["repair/pixels"])


@pytest.mark.parametrize("method", [ts.Patch(), ts.Resample()])
def test_another_size_stretches_the_table_and_grows_by_the_projects_method(method):
    weights = np.moveaxis(scale_table(save_halves(method), (30, 48)), 0, -1)
    saved = Path("halves.tstudio").read_bytes()
    if isinstance(method, ts.Patch):
        wanted = ts.compose(
            [ts.Layer(RED), ts.Layer(GREEN, weights[..., 1])], (30, 48), width=0.096, seed=3
        ).image
    else:
        wanted = ts.mix([ts.Material(RED), ts.Material(GREEN)], weights, method=method, seed=3).image
    assert np.array_equal(render("halves.tstudio --size 48x30"), wanted)
    assert Path("halves.tstudio").read_bytes() == saved


def test_a_blend_at_another_size():
    assert render("3.tstudio --workspace blend --size 70x50").shape[:2] == (50, 70)


def test_structure_gives_its_map():
    assert render("3.tstudio --workspace structure").std() > 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("2.tstudio -o out.png --workspace draw", "choose from paint"),
        ("2.tstudio -o out.png --workspace repair --size 9x9", "keeps its size"),
        ("2.tstudio -o out.png --size 99999x9", "16,384"),
        ("2.tstudio -o 2.tstudio", "the project itself"),
        ("none.tstudio -o out.png", "none.tstudio"),
    ],
)
def test_bad_input_gets_one_line(arguments, words, capsys):
    assert main(["render", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line and not Path("out.png").exists()


@pytest.mark.parametrize("name", ["paint", "blend"])
def test_the_first_sources_dpi_and_exif_last_through_a_project_to_its_export(name):
    tags = Image.Exif()
    tags[Base.Artist] = "Ann"
    Image.fromarray(RED).save("red.jpg", exif=tags, dpi=(300, 300))
    sources = read_material(Path("red.jpg")), Material(GREEN, name="green")
    if name == "paint":
        document = PaintDocument(Mixture(Recipe(sources), table.blank(2, (24, 32))))
    else:
        document = BlendDocument(State(Stock(Recipe(sources, ts.Universal()), (24, 32)), Ratios((0.5, 0.5))))
    save_project(Path("tagged.tstudio"), Project({name: document}))
    render(f"tagged.tstudio --workspace {name}")
    with Image.open("out.png") as written:
        assert (written.getexif()[Base.Artist], round(written.info["dpi"][0])) == ("Ann", 300)


@pytest.mark.parametrize(("version", "name"), [(2, "paint"), (2, "repair"), (3, "blend")])
def test_a_lower_quality_gives_a_smaller_file(version, name):
    for quality in 10, 90:
        assert (
            main(f"render {version}.tstudio --workspace {name} --quality {quality} -o {quality}.jpg".split())
            == 0
        )
    assert Path("10.jpg").stat().st_size < Path("90.jpg").stat().st_size
