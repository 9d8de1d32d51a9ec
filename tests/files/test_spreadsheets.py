import csv

import pytest

from texstudio.files.spreadsheets import write_csv


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_names_and_numbers_come_back(tmp_path):
    write_csv(tmp_path / "a.csv", ["name", "score"], [['grès, "old"-2', -1 / 3], ["a\udcff", None]])
    assert read(tmp_path / "a.csv") == [["name", "score"], ['grès, "old"-2', repr(-1 / 3)], ["a\\udcff", ""]]


@pytest.mark.parametrize(
    ("name", "cell"),
    [("=1+1", "'=1+1"), ("+1", "'+1"), ("-a", "'-a"), ("@a", "'@a"), (" =1", "' =1"), ("a;=1", "a;'=1")],
)
def test_no_name_becomes_a_formula(tmp_path, name, cell):
    write_csv(tmp_path / "a.csv", [name], [[name]])
    assert read(tmp_path / "a.csv") == [[cell], [cell]]
