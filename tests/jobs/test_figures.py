import csv
from xml.etree import ElementTree

import numpy as np
import pytest

import texstudio as ts
from texstudio.jobs.figures import export_map, export_tree
from texstudio.structure.model import Node

TREE = (
    Node((), 7.0, 1.0, None, False),
    Node(((0, -1),), 6.0, 2.0, 0, False),
    Node(((0, -1), (-2, 1)), 5.0, 3.0, 1, False),
    Node(((0, -1), (-2, 1), (-1, 0)), 4.999, 4.0, 2, True),
)
MAP = np.full((5, 5), 7.0)
MAP[2, 2], MAP[0, 4] = np.nan, 5.0


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_csv_holds_every_measured_cell_and_node(tmp_path):
    export_map(tmp_path / "map.csv", MAP, given=[(0, -1)])
    cells = {(int(row["down"]), int(row["right"])): row for row in rows(tmp_path / "map.csv")}
    assert len(cells) == 24
    assert float(cells[-2, 2]["entropy"]) == 5
    assert [cell for cell, row in cells.items() if row["given"] == "1"] == [(0, -1)]
    export_tree(tmp_path / "tree.csv", TREE)
    nodes = rows(tmp_path / "tree.csv")
    assert [node["subset"] for node in nodes] == ["", "0", "1", "2"]
    assert [node["parents"] for node in nodes if node["best"] == "1"] == ["(0, -1) (-2, 1)"]


def test_a_cell_up_and_to_the_right_is_drawn_there(tmp_path):
    export_map(tmp_path / "map.png", MAP)
    pixels = ts.read_image(tmp_path / "map.png").pixels[..., :3].astype(int)
    yellow, purple = (
        np.median(np.argwhere(np.abs(pixels - colour).max(-1) < 3), axis=0)
        for colour in ((253, 231, 37), (68, 1, 84))
    )
    assert yellow[0] < purple[0] - 200
    assert yellow[1] > purple[1] + 200


def test_svg_names_the_best_set_and_repeats_exactly(tmp_path):
    for name in "ab":
        export_tree(tmp_path / f"{name}.svg", TREE)
    text = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert ElementTree.fromstring(text).tag.endswith("svg")
    assert "Model order 2" in text
    assert text == (tmp_path / "b.svg").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("error")
def test_flat_and_empty_findings_are_drawn(tmp_path):
    export_map(tmp_path / "flat.png", np.zeros((3, 3)), half_plane=30)
    export_map(tmp_path / "empty.png", np.full((3, 3), np.nan))
    export_tree(tmp_path / "root.png", TREE[:1])
    assert [ts.read_image(path).pixels.std() > 5 for path in tmp_path.iterdir()] == [True] * 3


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(ts.InputError, match="end its name with one of"):
        export_map(tmp_path / "map.jpg", MAP)
    assert not list(tmp_path.iterdir())
