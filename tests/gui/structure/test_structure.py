import subprocess
import sys
import time
from unittest.mock import patch

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QGraphicsView,
    QSlider,
    QTreeWidget,
)

from texstudio import load_model, read_image, write_image
from texstudio.core.run import Progress
from texstudio.document.project import Project, save_project
from texstudio.document.structure.display import TASKS, Task
from texstudio.document.structure.sample import sample_document
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.widgets.dialogs import RegionDialog
from texstudio.jobs.structure.learning import conditional_entropy
from texstudio.materials.material import Material

LEFT, PARENT = Qt.MouseButton.LeftButton, (-7, 3)


def planted():
    """Each pixel is a noisy copy of the one at PARENT."""
    random = np.random.default_rng(0)
    greys = random.normal(0, 1, (60, 60))
    for row in range(7, 60):
        greys[row] = 0.9 * np.roll(greys[row - 7], -3) + 0.436 * greys[row]
    return np.clip(128 + 35 * greys, 0, 255).astype(np.uint8)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """With the model learned, so that no test waits for it."""
    path, study = tmp_path_factory.mktemp("structure") / "planted.tstudio", sample_document()
    study.open(Material(planted(), name="planted"))
    study.choices.subject.model(0)
    save_project(path, Project({"structure": study}, "structure"))
    return path


@pytest.fixture
def user(start, project):
    return start([project])


@pytest.fixture
def structure(user):
    return user.window.workspace


def click(user, plot, x, y):
    QTest.mouseClick(plot.viewport(), LEFT, pos=plot.spot(x, y))
    user.wait()


def synthesize(user, structure):
    gallery = structure.gallery
    for box, text in (gallery.count, "12"), (gallery.columns, "50"), (gallery.rows, "30"):
        box.selectAll()
        QTest.keyClicks(box, text)
    QTest.mouseClick(gallery.run, LEFT)
    user.wait()


def parents(structure):
    return structure.session.state.choices.parents


def test_the_start_loads_no_plotting_library():
    code = "import sys, texstudio.gui.shell.window; sys.exit(bool({'pyqtgraph', 'numba'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_click_makes_a_parent_and_undo_takes_it_back(user, structure):
    views, first = structure.views, structure.views.entropies
    assert np.unravel_index(np.nanargmin(first[:20]), first.shape) == (13, 23)
    streamed = []
    structure.session.found.connect(lambda _, found: streamed.append(np.isfinite(found).sum()))
    click(user, views.map, 3, -7)
    expected = conditional_entropy(planted(), [PARENT], region=np.pad(np.ones((20, 20), bool), 20))
    assert (
        parents(structure) == (PARENT,)
        and structure.panel.numbers["Entropy"].text() == f"{expected:.3f} bits"
    )
    assert streamed[0] < 1680 and np.nanmax(views.map.image.image[:20]) < 0.2  # nothing above adds to it
    user.keys("Ctrl+Z")
    assert parents(structure) == () and views.entropies is first
    user.keys("Ctrl+Y")
    assert parents(structure) == (PARENT,)


def test_picked_parents_are_synthesized_and_the_first_map_guides_the_next_click(user, structure):
    structure.session.watch(False)  # so that the new map stays unmeasured
    plot = structure.views.map
    click(user, plot, 3, -7)
    assert plot.guide.isVisible() and not plot.image.isVisible()
    assert np.unravel_index(plot.guide.image[:20].argmax(), (20, 41)) == (13, 23)
    synthesize(user, structure)
    assert structure.gallery.captions[0].text() == "Chosen set, 1 px"
    user.keys("Ctrl+D")
    assert structure.gallery.basis.box.currentText() == "Learned context"


def test_an_export_does_not_wait_for_a_map_that_it_has_no_use_for(user, structure, tmp_path):
    def endless(study, progress):
        while not (tmp_path / "tree.csv").exists():
            progress(Progress(0.0, ""))
            time.sleep(0.01)
        mapping(study, progress)

    mapping = TASKS[Task.MAP]
    with patch.dict(TASKS, {Task.MAP: endless}):
        QTest.mouseClick(structure.views.map.viewport(), LEFT, pos=structure.views.map.spot(3, -7))
        while [job.key for job in structure.session.worker.jobs] != [Task.MAP]:
            QTest.qWait(5)
        user.will_choose(tmp_path / "tree.csv")
        user.menu("Export Tree…")
    assert len((tmp_path / "tree.csv").read_text().splitlines()) > len(structure.views.tree.nodes)
    assert structure.session.state.map is not None  # it resumed


def test_synthesize_lets_a_growing_tree_finish(user, structure):
    def learn_until_asked(study, progress):
        while not any(job.title == "Synthesizing" for job in structure.session.worker.jobs):
            time.sleep(0.01)
        progress(Progress(0.0, ""))  # where it would be cancelled
        finished.append(True)

    finished = []
    with patch.dict(TASKS, {Task.LEARN: learn_until_asked}):
        structure.session.work_out(Task.LEARN)
        synthesize(user, structure)
    assert len(finished) == 2  # by itself, and then as the synthesis makes sure of it


def test_an_exported_map_holds_the_gains_on_the_screen(user, structure, tmp_path):
    user.will_choose(tmp_path / "map.csv")
    user.menu("Export Map…")
    table = np.genfromtxt(tmp_path / "map.csv", delimiter=",", names=True)
    shown = structure.views.map.image.image
    assert table["gain"] == pytest.approx(shown[np.isfinite(shown)])


def test_the_legend_lies_outside_the_tree(structure):
    tree = structure.views.tree
    assert tree.legend.sceneBoundingRect().bottom() <= tree.box.sceneBoundingRect().top() + 1


def test_the_linear_estimator_is_chosen_and_shows_both_bandwidths(user, structure):
    click(user, structure.views.map, 3, -7)
    structure.session.watch(False)
    QTest.keyClick(structure.panel.estimator.box, Qt.Key.Key_Down)
    user.wait()
    structure.session.when_done(Task.MEASURE, lambda: None)
    user.wait()
    region = np.pad(np.ones((20, 20), bool), 20)
    own, wider = map(float, structure.panel.numbers["Bandwidth"].text().removesuffix(" greys").split(","))
    expected = conditional_entropy(planted(), [PARENT], bandwidth=own, region=region, estimator="linear")
    assert structure.session.state.entropy == pytest.approx(expected, abs=0.01)
    assert wider == pytest.approx(2.5 * own, abs=0.1)


def test_keys_choose_parents_and_a_cycle_is_explained(user, structure):
    structure.session.watch(False)
    plot, key = structure.views.map, Qt.Key
    for each in (key.Key_Right, key.Key_Space):
        QTest.keyClick(plot, each)
    user.wait()
    assert "shade" in structure.hint.text()
    for each in (
        key.Key_Down,
        key.Key_Left,
        key.Key_Left,
        key.Key_Space,
        key.Key_Up,
        key.Key_Up,
        key.Key_Right,
        key.Key_Space,
    ):
        QTest.keyClick(plot, each)
    user.wait()
    assert parents(structure) == ((-1, 0), (0, 1), (1, -1))
    assert "no half plane" in structure.hint.text() and not structure.commands.fit.isEnabled()


def test_the_tree_follows_the_half_plane_and_a_node_selects_its_set(user, structure):
    tree = structure.views.tree
    structure.panel.angle.set_value(180)
    user.wait()
    single = min((node for node in tree.nodes if len(node.parents) == 1), key=lambda node: node.entropy)
    click(user, tree, 1, single.entropy)
    assert parents(structure) == ((7, -3),)
    assert structure.session.state.entropy == pytest.approx(single.entropy, abs=0.01)


def test_a_drag_sets_the_region_and_too_small_a_one_is_refused(user, structure):
    structure.session.watch(False)  # nothing need be measured
    user.drag((10, 5), (38, 50))
    assert structure.session.state.choices.subject.region == (10, 5, 28, 45)
    user.drag((2, 2), (22, 22))
    assert "larger" in user.read_message()
    assert structure.session.state.choices.subject.region == (10, 5, 28, 45)


def test_a_region_can_be_typed(user, structure):
    def type_in(dialog):
        for box, text in zip(dialog.boxes, ("1", "2", "50", "40"), strict=True):
            box.selectAll()
            QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)

    structure.session.watch(False)
    user.in_next_dialog(RegionDialog, type_in)
    user.menu("Region…")
    assert structure.session.state.choices.subject.region == (1, 2, 50, 40)


def test_tab_goes_through_the_views(user, structure):
    user.keys()
    structure.canvas.setFocus()
    for view in (structure.views.map, structure.views.tree):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        assert view.hasFocus()
    for key in (Qt.Key.Key_Left,) * 9 + (Qt.Key.Key_Right, Qt.Key.Key_Space):
        QTest.keyClick(view, key)
    structure.session.watch(False)
    user.wait()
    assert parents(structure) == (PARENT,)


def test_a_flat_pasted_image_shows_no_gain(user, structure):
    image = QImage(60, 60, QImage.Format.Format_RGB32)
    image.fill(0x336699)
    QApplication.clipboard().setImage(image)
    user.keys("Ctrl+V")
    assert structure.session.state.choices.subject.source.name == "pasted"
    assert structure.session.state.model.order == 0 and np.nanmax(structure.views.map.image.image) < 0.01


def test_synthesis_classification_and_exports_and_all_reopen(user, start, structure, tmp_path):
    structure.session.watch(False)  # so that the synthesis has to learn first
    user.keys("]")
    synthesize(user, structure)
    structure.session.watch(True)
    (tmp_path / "classes").mkdir()
    stripes = np.repeat(planted()[:, :1], 60, axis=1)
    for name, pixels in {
        "classes/noise": planted(),
        "classes/stripes": stripes,
        "query": stripes[::-1],
    }.items():
        write_image(tmp_path / f"{name}.png", pixels)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "classes")])
    structure.take_drop(data)
    for command, name in [
        ("Classify Image…", "query.png"),
        ("Export Map…", "map.csv"),
        ("Export Tree…", "tree.svg"),
        ("Export Syntheses…", "three.png"),
        ("Export Sheet…", "sheet.svg"),
        ("Export Contexts…", "contexts.csv"),
        ("Export Ranking…", "ranking.csv"),
        ("Export Model…", "planted.tsmodel"),
        ("Save As…", "study.tstudio"),
    ]:
        user.will_choose(tmp_path / name)
        user.menu(command)
    assert (
        "<svg" in (tmp_path / "tree.svg").read_text("utf-8") and (tmp_path / "map.csv").stat().st_size > 5000
    )
    made = structure.session.state.choices.syntheses
    assert np.array_equal(read_image(tmp_path / "three.png").pixels[:, :50, 0], made[0].pixels)
    sheet = (tmp_path / "sheet.svg").read_text("utf-8")
    assert sheet.count("<image") == 5 and "Source: planted" in sheet and "Spread (ours), 12 px" in sheet
    assert load_model(tmp_path / "planted.tsmodel").tree == structure.session.state.model.tree
    assert not user.window.isWindowModified()

    again = start([tmp_path / "study.tstudio"]).window.workspace
    for each in (structure, again):
        assert each.classes.table.topLevelItem(0).text(0) == "stripes"
        assert [caption.text() for caption in each.gallery.captions[:3]] == [
            "Paper's context, 12 px",
            "Spread (ours), 12 px",
            "Square window, 12 px",
        ]
        cells = each.contexts.plots[1].cells.image
        assert {tuple(cell) for cell in np.argwhere(cells[..., 3]) - len(cells) // 2} == {
            (0, 0),
            *made[1].context,
        }
    assert (tmp_path / "contexts.csv").read_text().count("Spread (ours)") == 12
    assert (tmp_path / "ranking.csv").read_text().splitlines()[1].startswith("stripes,1,")
    assert again.views.tree.nodes == structure.views.tree.nodes


def test_a_picture_is_sent_over_from_paint(user, structure):
    user.keys("Alt+1")
    structure.session.watch = lambda _: None  # nothing need be measured
    picture = user.picture
    user.menu("Send to Structure")
    assert user.window.workspace is structure
    assert np.array_equal(structure.session.state.choices.subject.pixels, picture)


def test_every_control_is_described_and_fits_a_small_screen(user, structure):
    kinds = QAbstractButton, QAbstractSpinBox, QComboBox, QSlider, QGraphicsView, QTreeWidget, Canvas
    structure.panel.advanced.click()
    for page in range(structure.uses.count()):
        structure.uses.setCurrentIndex(page)
        for each in (each for kind in kinds for each in structure.findChildren(kind) if each.isVisible()):
            assert each.toolTip() and each.accessibleName() and each.focusPolicy() & Qt.FocusPolicy.TabFocus
    assert user.window.size().toTuple() == (1280, 680)
