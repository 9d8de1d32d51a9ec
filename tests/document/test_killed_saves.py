import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.document.repair.spots import state
from tests.surfaces import hills
from texstudio.document import table
from texstudio.document.areas import Area
from texstudio.document.brush import Brush, Point
from texstudio.document.history import Step
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.strokes import PaintStroke
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.recipe import Recipe
from texstudio.document.repair import retouching, reworking
from texstudio.document.structure.syntheses import CHOSEN, Order
from texstudio.materials.material import Material
from texstudio.restoration.shifts import Shift
from texstudio.universal.settings import Universal

# Forking spares each saver the time that Python takes to start. This parent has no threads to lose.
KILLER = """
import itertools, os, random, shutil, signal, sys, time
from pathlib import Path
from texstudio.document.project import open_project, save_project

folder = Path(sys.argv[1])
versions = [open_project(folder / name) for name in ("old", "new")]
started = time.perf_counter()
save_project(folder / "work", versions[0])
one_save = time.perf_counter() - started
random.seed(0)
for number in range(50):
    ready, tell = os.pipe()
    if (saver := os.fork()) == 0:
        os.write(tell, b"!")
        for version in itertools.cycle(versions[::-1] if number % 2 else versions):
            save_project(folder / "work", version)
    os.read(ready, 1)
    time.sleep(random.uniform(0, 3 * min(one_save, 0.04)))
    os.kill(saver, signal.SIGKILL)
    assert os.waitpid(saver, 0)[1] == signal.SIGKILL
    shutil.copy(folder / "work", folder / f"left-{number}")
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_killed_during_fifty_saves_the_file_is_always_the_old_or_the_new(tmp_path):
    repair = open_project(Path(__file__).with_name("version-2.tstudio")).documents["repair"]
    versions = []
    for name, step in (("old", 1), ("new", 2)):
        soft = np.tile(np.uint8([60, 160, 255, 160]), (6, 1))
        retouching.clone(
            repair, Area(np.s_[20:26, 16 + 4 * step : 20 + 4 * step], soft), Shift(7, step), heal=False
        )
        reworking.set_opacity(repair, 40 * step)
        reworking.restore_part(repair, Area(np.s_[20:22, 20:24], soft[:2] // step))
        repair.mark(Step("Lasso"), Area(np.s_[12:18, 4:8], soft // 4))
        repair.set_guides("Guide Line", (((0.0, 0.0), (9.0, float(step))),))
        versions.append(state(repair))
        save_project(tmp_path / name, Project({"repair": repair}))
    subprocess.run([sys.executable, "-c", KILLER, tmp_path], check=True, timeout=120)

    left = [state(open_project(each).documents["repair"]) for each in tmp_path.glob("left-*")]
    counts = [left.count(version) for version in versions]
    assert sum(counts) == 50 and all(counts)
    assert list(tmp_path.glob(".texstudio-*.tmp")), "no kill fell inside a save"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_killed_save_never_leaves_a_blend_of_one_version_with_a_study_of_another(tmp_path):
    documents = open_project(Path(__file__).with_name("version-3.tstudio")).documents
    blending, study = documents["blend"], documents["structure"]
    project = Project({"blend": blending, "structure": study})
    save_project(tmp_path / "old", project)
    old = held_in(project)
    blending.set_polished(True)
    blending.change("Tiling", tile=True, method=Universal())
    study.set_measure("estimator", "linear")
    study.synthesize(Order(CHOSEN, shape=(12, 20)))
    save_project(tmp_path / "new", project)
    subprocess.run([sys.executable, "-c", KILLER, tmp_path], check=True, timeout=120)

    left = [held_in(open_project(each)) for each in tmp_path.glob("left-*")]
    counts = left.count(old), left.count(held_in(project))
    assert sum(counts) == 50 and all(counts)


def held_in(project):
    blend, choices = project.documents["blend"], project.documents["structure"].choices
    pictures = [blend.finish().result.image, *(each.pixels for each in choices.syntheses)]
    settings = blend.state.is_polished, blend.recipe.tile, blend.recipe.method, choices.subject.estimator
    return settings, [each.context for each in choices.syntheses], [each.tobytes() for each in pictures]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_killed_save_keeps_a_painting_with_its_maps_directions_and_rerolls(tmp_path):
    height = hills((32, 32))
    rock = Material(np.uint8(255 * height), {"height": height}, follow_stroke=True)
    photo = Material(
        np.uint8(255 * height.T), corners=((1, 2), (0, 30), (31, 32), (30, 0)), omit=height > 0.9
    )
    painting = PaintDocument(Mixture(Recipe((photo, rock)), table.blank(2, (40, 48))))
    versions = []
    for name, row in (("old", 10), ("new", 30)):
        stroke = PaintStroke(painting, 1, Brush(12), wrap=False)
        stroke.extend([Point(20, 4), Point(row, 44)])
        stroke.close()
        painting.reroll(Brush(10), [Point(row, 10)], wrap=False)
        save_project(tmp_path / name, Project({"paint": painting}))
        versions.append(painted_in(painting))
    subprocess.run([sys.executable, "-c", KILLER, tmp_path], check=True, timeout=120)

    left = [painted_in(open_project(each).documents["paint"]) for each in tmp_path.glob("left-*")]
    counts = [left.count(version) for version in versions]
    assert sum(counts) == 50 and all(counts)


def painted_in(painting):
    mixture, (photo, rock) = painting.mixture, painting.recipe.sources
    arrays = mixture.image, mixture.directions[1], mixture.rerolled, photo.omit, rock.maps["height"]
    return photo.corners, rock.follow_stroke, [each.tobytes() for each in arrays]
