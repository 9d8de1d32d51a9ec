import csv
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.signal import correlate

import texstudio as ts
from texstudio.document.comparison import Comparison, Trial, export_sheet
from texstudio.files.colour import to_display

SOURCE, TABLE, ONE, OTHER = (
    np.random.default_rng(seed).integers(0, 256, (*shape, 3), np.uint8)
    for seed, shape in enumerate([(50, 70), (150, 210), (150, 210), (150, 210)])
)
COMPARISON = Comparison(
    "At full size.", "Table", to_display(TABLE), None, 1, float, ts.mix, [ts.Material(SOURCE, name="$moss$")]
)
TRIALS = [Trial(ts.Patch(variety=0.5), to_display(ONE), 0.0123), Trial(ts.Mrf(), to_display(OTHER), 4.5)]


def test_a_sheet_holds_every_picture_pixel_for_pixel(tmp_path):
    export_sheet(tmp_path / "sheet.png", COMPARISON, TRIALS)
    sheet = ts.read_image(tmp_path / "sheet.png").pixels[..., 1]
    for picture in SOURCE, TABLE, ONE, OTHER:
        doubled = picture[..., 1].repeat(2, 0).repeat(2, 1)
        match = correlate(sheet.astype(np.float32), (doubled - doubled.mean()).astype(np.float32), "valid")
        top, left = np.unravel_index(match.argmax(), match.shape)
        assert np.array_equal(sheet[top:, left:][: len(doubled), : doubled.shape[1]], doubled)


def test_its_labels_and_numbers(tmp_path):
    for name in "sheet.svg", "times.csv":
        export_sheet(tmp_path / name, COMPARISON, TRIALS)
    drawing = (tmp_path / "sheet.svg").read_text("utf-8")
    assert all(each in drawing for each in ("Source: $moss$", "Patch: 0.012 s", "variety 0.5", "Mrf: 4.50 s"))
    rows = csv.DictReader((tmp_path / "times.csv").read_text("utf-8-sig").splitlines())
    assert {row["method"]: float(row["seconds"]) for row in rows} == pytest.approx(
        {"Patch": 0.0123, "Mrf": 4.5}
    )


def test_a_fill_is_scored_against_the_photo_round_its_hole():
    hole, photo = np.pad(np.ones((60, 60), bool), ((20, 70), (20, 130))), TABLE
    given = to_display(np.where(hole[..., None], np.uint8(0), photo))

    def scores_of(filling):
        made = SimpleNamespace(image=np.where(hole[..., None], filling, photo))
        return Comparison("", "Hole", given, None, 1, float, lambda **_: made).run(ts.Patch()).scores

    cloned, fresh, flat = map(scores_of, (np.roll(photo, -100, 1), ONE, np.uint8(128)))
    assert cloned["copied"] > 0.4 and fresh["copied"] == 0 and flat["distance"] > 3 * fresh["distance"]
