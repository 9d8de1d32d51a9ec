"""A model put to work in the window: on flaws, on labels, and in other workspaces."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

import texstudio as ts
from tests.structure.reference import planted
from texstudio.gui.sources.incoming import as_dropped

LEFT = Qt.MouseButton.LeftButton
WEIGHTS = {(0, -1): 0.6, (-2, 2): 0.35}
SOUND = planted(WEIGHTS, 48)


@pytest.fixture(scope="module")
def model_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "cloth.tsmodel"
    ts.save_model(path, ts.learn(SOUND, radius=3, margin=1))
    return path


@pytest.fixture
def user(start, model_file):
    return start([model_file])


@pytest.fixture
def structure(user):
    return user.window.workspace


def click(user, widget, **where):
    QTest.mouseClick(widget, LEFT, **where)
    user.wait()


def type_in(user, slider, text):
    slider.box.selectAll()
    QTest.keyClicks(slider.box, text)
    QTest.keyClick(slider.box, Qt.Key.Key_Return)
    user.wait()


def choose(user, command, path):
    user.will_choose(path)
    user.menu(command)


def test_a_model_opens_with_its_texture_and_its_numbers(user, structure, model_file):
    model, state = ts.load_model(model_file), structure.session.state
    assert np.array_equal(state.choices.subject.pixels, SOUND) and state.model.tree == model.tree
    assert (structure.panel.radius.value(), structure.panel.margin.value()) == (3, 1)
    user.keys("B")
    for fitted, held_out in ("Entropy", "Held out"), ("Best found", "Best, held out"):
        shown = [float(structure.panel.numbers[name].text().split()[0]) for name in (fitted, held_out)]
        assert shown == pytest.approx([model.entropy, model.held_out], abs=0.003)


def test_the_radius_margin_and_colour_are_set_and_give_pythons_numbers(user, structure, tmp_path):
    image, panel = np.dstack([SOUND, SOUND.T, SOUND])[:36, :36], structure.panel
    ts.write_image(tmp_path / "a.png", image)
    structure.session.watch(False)
    choose(user, "Open Texture…", tmp_path / "a.png")
    click(user, panel.advanced)
    type_in(user, panel.radius, "2")
    type_in(user, panel.margin, "2")
    click(user, panel.colour, pos=panel.colour.rect().center() - panel.colour.rect().topRight() / 2.2)
    structure.session.watch(True)
    user.wait()
    expected = ts.learn(image, radius=2, margin=2, colour=True)
    assert structure.session.state.model.tree == expected.tree
    assert structure.views.map.image.image.shape == (5, 5)
    click(user, structure.views.map.viewport(), pos=structure.views.map.spot(2, -2))
    assert structure.session.state.choices.parents == ((-2, 2),)
    type_in(user, panel.radius, "1")
    assert structure.session.state.choices.parents == ()


def test_scores_that_part_are_pointed_out(user, structure, tmp_path):
    assert "Held out" not in structure.hint.text()
    ts.write_image(
        tmp_path / "twins.png", np.random.default_rng(0).integers(0, 256, (14, 28), np.uint8).repeat(2, 0)
    )
    choose(user, "Open Texture…", tmp_path / "twins.png")
    type_in(user, structure.panel.margin, "0")
    for right in -1, -2, -3:
        click(user, structure.views.map.viewport(), pos=structure.views.map.spot(right, 0))
    assert "Held out" in structure.hint.text()


def test_export_model_writes_the_picked_parents_and_they_open_again(user, structure, tmp_path):
    for right, down in (1, -1), (-3, 0):
        click(user, structure.views.map.viewport(), pos=structure.views.map.spot(right, down))
    entropy = structure.session.state.entropy
    choose(user, "Export Model…", tmp_path / "picked.tsmodel")
    picked = ts.load_model(tmp_path / "picked.tsmodel")
    assert picked.parents == ((-1, 1), (0, -3)) and picked.entropy == pytest.approx(entropy, abs=0.003)
    user.keys("Ctrl+D", "Alt+1")
    choose(user, "Open…", tmp_path / "picked.tsmodel")
    assert user.window.workspace is structure and structure.session.state.choices.parents == picked.parents


def test_a_flaw_is_found_saved_marked_in_repair_and_healed(user, start, structure, model_file, tmp_path):
    piece, model = planted(WEIGHTS, 110, seed=1), ts.load_model(model_file)
    piece[40:60, 50:70] = np.random.default_rng(0).integers(0, 256, (20, 20))
    ts.write_image(tmp_path / "piece.png", piece)
    choose(user, "Inspect Image…", tmp_path / "piece.png")
    flaws = structure.flaws
    assert flaws.isVisible() and flaws.verdict.text() == "piece: 1 flaw"
    assert f"mean {model.surprise(piece).mean():.3f} bits" in flaws.key.text()
    type_in(user, flaws.sensitivity, "30")
    choose(user, "Save As…", tmp_path / "study.tstudio")
    click(user, flaws.send)
    repair = user.window.workspace
    assert repair is user.window.repair
    assert np.array_equal(repair.session.document.photo.marks > 0, model.flaws(piece, sensitivity=0.3))
    user.menu("Heal")
    assert not model.flaws(repair.session.document.photo.image).any()
    again = start([tmp_path / "study.tstudio"]).window.workspace
    assert again.flaws.key.text() == flaws.key.text() and again.flaws.sensitivity.value() == 30


def test_a_piece_is_judged_at_its_scale_and_marked_at_its_own_size(user, structure, tmp_path):
    piece = planted(WEIGHTS, 110, seed=1)
    piece[40:60, 50:70] = np.random.default_rng(0).integers(0, 256, (20, 20))
    ts.write_image(tmp_path / "large.png", piece.repeat(2, 0).repeat(2, 1))
    choose(user, "Inspect Image…", tmp_path / "large.png")
    type_in(user, structure.flaws.scale, "50")
    click(user, structure.flaws.send)
    marks = user.window.repair.session.document.photo.marks
    assert marks.shape == (220, 220) and np.argwhere(marks).mean(0) == pytest.approx((100, 120), abs=6)


def test_paint_gets_the_context_and_can_forget_it(user, structure, model_file):
    user.menu("Give the Context to Paint")
    expected = ts.Resample(context=ts.load_model(model_file).context(24, spread=True))
    assert user.window.workspace is user.paint and user.paint.session.document.recipe.method == expected
    click(user, user.paint.panel.form.forget)
    assert user.paint.session.document.recipe.method == ts.Resample()


def test_a_classifier_opens_labels_pixels_is_tested_and_is_exported(user, structure, tmp_path):
    classifier = ts.train_classifier({"across": SOUND, "down": SOUND.T}, kind="fixed")
    ts.save_classifier(tmp_path / "a.tsclassifier", classifier)
    other = planted(WEIGHTS, 64, seed=1)
    (tmp_path / "tests").mkdir()
    for name, pixels in {"both": np.hstack([other, other.T]), "tests/down": other.T}.items():
        ts.write_image(tmp_path / f"{name}.png", pixels)
    structure.take_drop(as_dropped([tmp_path / "a.tsclassifier"]))
    user.wait()
    choose(user, "Classify Image…", tmp_path / "both.png")
    QTest.keyClick(structure.classes.segments, Qt.Key.Key_Space)
    user.wait()
    labels = structure.session.state.segmentation.labels
    assert not labels[:, :56].any() and labels[:, 72:].all() and structure.classes.query.shape == (64, 128)
    choose(user, "Export Classifier…", tmp_path / "b.tsclassifier")
    assert ts.load_classifier(tmp_path / "b.tsclassifier").rank(other) == classifier.rank(other)

    def choose_folder(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "tests"))
        dialog.accept()
        user.will_choose(tmp_path / "matrix.csv")

    user.in_next_dialog(QFileDialog, choose_folder)
    user.menu("Test on a Folder…")
    assert (tmp_path / "matrix.csv").read_text().splitlines()[1:] == ["across,0,0", "down,0,1"]


def test_open_photo_keeps_the_study(user, structure, textures, tmp_path):
    choose(user, "Save As…", tmp_path / "study.tstudio")
    user.keys("Alt+2")
    choose(user, "Open Photo…", textures[0])
    assert user.window.project.name == "red" and not user.window.isWindowModified()
    assert np.array_equal(structure.session.state.choices.subject.pixels, SOUND)
    assert structure.session.state.model is not None
