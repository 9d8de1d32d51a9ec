import csv
from xml.etree import ElementTree

import numpy as np
import pytest

import texstudio as ts
from texstudio.figures import export_contexts, export_curve, export_map, export_table, export_tree
from texstudio.figures.appearance import gain_scale, inside_of, outline_of
from texstudio.structure.model import Node
from texstudio.structure.offsets import half_plane_at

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
    export_map(tmp_path / "map.csv", MAP, 7.5, [(0, -1)], 0)
    cells = {(int(row["down"]), int(row["right"])): row for row in rows(tmp_path / "map.csv")}
    assert len(cells) == 24
    assert (float(cells[-2, 2]["entropy"]), float(cells[-2, 2]["gain"])) == (5, 2.5)
    assert [cells[0, right]["in_half_plane"] for right in (-1, 1)] == ["1", "0"]
    assert [cell for cell, row in cells.items() if row["given"] == "1"] == [(0, -1)]
    export_tree(tmp_path / "tree.csv", TREE)
    nodes = rows(tmp_path / "tree.csv")
    assert [node["subset"] for node in nodes] == ["", "0", "1", "2"]
    assert [node["parents"] for node in nodes if node["best"] == "1"] == ["(0, -1) (-2, 1)"]


def test_a_cell_up_and_to_the_right_is_drawn_there(tmp_path):
    export_map(tmp_path / "map.png", MAP, 7.0, (), 0)
    pixels = ts.read_image(tmp_path / "map.png").pixels[..., :3].astype(int)
    yellow, purple = (
        np.median(np.argwhere(np.abs(pixels - colour).max(-1) < 3), axis=0)
        for colour in ((253, 231, 37), (14, 14, 18))
    )
    assert yellow[0] < purple[0] - 50
    assert yellow[1] > purple[1] + 200


@pytest.mark.parametrize(("least", "most"), [(-0.03, 0.01), (-0.6, -0.5), (-0.4, 2), (0.3, 1)])
def test_no_gain_is_black_on_any_scale_and_noise_stays_near_it(least, most):
    low, high, stops, colours = gain_scale(np.array([least, most, np.nan]))
    assert low < 0 < high and low <= least and most <= high
    at = (np.array([-0.01, 0, 0.01]) - low) / (high - low)
    assert max(np.interp(at, stops, channel).max() for channel in np.transpose(colours)) < 50


def test_a_pdf_repeats_exactly_and_embeds_real_fonts(tmp_path):
    for name in "ab":
        export_tree(tmp_path / f"{name}.pdf", TREE)
    drawing = (tmp_path / "a.pdf").read_bytes()
    assert drawing.startswith(b"%PDF") and b"Type3" not in drawing
    assert drawing == (tmp_path / "b.pdf").read_bytes()


def test_the_half_planes_edge_steps_at_the_pixel():
    edges = outline_of(inside_of(half_plane_at(0), 2))
    level = {(a[0] + b[0]) / 2: a[1] for a, b in edges if a[1] == b[1] > -2.5}
    assert level == {-2: 0.5, -1: 0.5, 0: -0.5, 1: -0.5, 2: -0.5}


@pytest.mark.parametrize(
    ("export", "cells", "word"),
    [
        (
            lambda path: export_table(path, ("class", "score"), [("$a_b$ <", 0.25)]),
            ["$a_b$ <", "0.25"],
            "$a_b$ <",
        ),
        (
            lambda path: export_curve(path, ("share", "bits"), [(0, 9), (1, 7)], (0.5, 8)),
            ["0.5", "8", "1"],
            "bits",
        ),
        (lambda path: export_contexts(path, {"near": {(-2, 1): 0.5}}), ["near", "-2", "1", "0.5"], "near"),
    ],
)
def test_tables_curves_and_contexts_go_to_both_formats(tmp_path, export, cells, word):
    for name in ("a.csv", "a.svg"):
        export(tmp_path / name)
    assert list(rows(tmp_path / "a.csv")[-1].values()) == cells
    assert word in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()


def test_svg_names_the_best_set_and_repeats_exactly(tmp_path):
    for name in "ab":
        export_tree(tmp_path / f"{name}.svg", TREE)
    text = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert ElementTree.fromstring(text).tag.endswith("svg")
    assert "order 2" in text
    assert text == (tmp_path / "b.svg").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("error")
def test_flat_and_empty_findings_are_drawn(tmp_path):
    export_map(tmp_path / "flat.png", np.zeros((3, 3)), 0.0, (), 30)
    export_map(tmp_path / "empty.png", np.full((3, 3), np.nan), 0.0, (), 0)
    export_tree(tmp_path / "root.png", TREE[:1])
    assert [ts.read_image(path).pixels.std() > 5 for path in tmp_path.iterdir()] == [True] * 3


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(ts.InputError, match="end its name with one of"):
        export_map(tmp_path / "map.jpg", MAP, 7.0, (), 0)
    assert not list(tmp_path.iterdir())
