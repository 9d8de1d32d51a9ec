from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs
from texstudio.cli import main
from texstudio.document.brush import Brush, Point
from texstudio.document.history import Step
from texstudio.document.paint import exports, stacking
from texstudio.document.paint.display import Display, take_snapshot
from texstudio.document.paint.presets import PRESETS
from texstudio.document.paint.strokes import CombStroke, PaintStroke
from texstudio.document.paint.views import LIT, View, Viewer
from texstudio.document.project import Project, open_project, save_project
from texstudio.files.archive import read_archive, write_archive
from texstudio.files.tables import read_table

STORED = Path(__file__).parents[1]
POSTER = ts.Material(blobs((30, 40)), name="poster")


def restack(change):
    return lambda painting: painting.go_on(Step(""), change(painting.mixture))


def adjust(number, **changes):
    return restack(lambda old: stacking.adjusted(old, number, **changes))


def draw(kind, *arguments, row=80, **keywords):
    def edit(painting):
        stroke = kind(painting, *arguments, **keywords)
        stroke.extend([Point(row, 30), Point(row + 20, 150)])
        stroke.close()

    return edit


EDITS = [
    draw(PaintStroke, 1, Brush(90), False),
    draw(PaintStroke, 2, Brush(60), False, row=40),
    adjust(2, lies="on top", thickness=6),
    adjust(2, amount=60, feather=3),
    restack(lambda old: stacking.shifted(old, 2, 20, -15)),
    restack(lambda old: stacking.with_rule(old, 1, ts.Rule("picture", picture=blobs(), size=200))),
    restack(lambda old: stacking.added(old, [stacking.decal_of(old, POSTER)])),
    adjust(3, scale=170, rotation=33),
    restack(lambda old: stacking.shifted(old, 3, -30, 50)),
    lambda painting: painting.reroll(Brush(50), [Point(120, 60)], False),
    draw(CombStroke, Brush(40), False, row=130),
    restack(lambda old: stacking.added(old, [PRESETS["Puddles"].layer(old)])),
    adjust(4, rules=(), amount=50),
    adjust(2, thickness=30),
    restack(lambda old: stacking.duplicated(old, 2)),
    restack(lambda old: stacking.moved_to(old, 1, 4)),
    adjust(0, dye=(200, 180, 20), roughness=-30),
    adjust(0, even_lighting=80),
    draw(PaintStroke, 0, Brush(40), False, row=60),
    adjust(0, hidden=True),
    adjust(3, lies="among", amount=40),
    restack(lambda old: stacking.removed(old, 0)),
    lambda painting: painting.resize(painting.shape, True, width=0.9),
]


def state(mixture):
    result = mixture.result()
    return [
        each.tobytes()
        for each in (result.image, *result.laid_out(["height", "normal", "roughness", "ao"]).values())
    ]


def test_every_step_shows_undoes_redoes_and_reopens_exactly(painting, tmp_path):
    display, states = Display(take_snapshot(painting, viewer := Viewer(View(LIT)))), [state(painting.mixture)]

    def shown_state():
        display.apply(take_snapshot(painting, viewer))
        assert np.array_equal(display.shown, take_snapshot(painting, Viewer(View(LIT))).regions[0].shown)
        return state(painting.mixture)

    for number, edit in enumerate(EDITS):
        edit(painting)
        states.append(shown_state())
        assert states[-1] != states[-2], number
        save_project(tmp_path / "a.tstudio", Project({"paint": painting}))
        assert state(open_project(tmp_path / "a.tstudio").documents["paint"].mixture) == states[-1], number
    for wanted in states[-2::-1]:
        painting.history.undo()
        assert shown_state() == wanted
    for wanted in states[1:]:
        painting.history.redo()
        assert shown_state() == wanted


def test_the_window_python_and_the_command_line_give_one_result(painting, tmp_path):
    for edit in EDITS[:9]:
        edit(painting)
    mixture = painting.mixture
    composed = ts.compose(mixture.layers, mixture.shape, width=mixture.width)
    save_project(tmp_path / "a.tstudio", Project({"paint": painting}))
    assert main(["render", str(tmp_path / "a.tstudio"), "-o", str(tmp_path / "out.png")]) == 0
    rendered = ts.read_material(tmp_path / "out.png")
    assert np.array_equal(rendered.colour, composed.image) and np.array_equal(mixture.image, composed.image)
    assert all(np.array_equal(rendered.maps[kind], each) for kind, each in composed.maps.items())


def test_what_is_erased_or_hidden_gives_back_what_lay_beneath(painting):
    draw(PaintStroke, 1, Brush(90), False)(painting)
    beneath = state(painting.mixture)
    draw(PaintStroke, 2, Brush(40), False)(painting)
    adjust(2, hidden=True)(painting)
    assert state(painting.mixture) == beneath
    painting.history.undo()
    draw(PaintStroke, 2, Brush(60, 0), False, erases=True)(painting)
    assert state(painting.mixture) == beneath


def test_moving_a_layer_moves_its_paint_and_its_noise(painting):
    adjust(1, mask=np.full(painting.shape, 255, np.uint8), rules=[ts.Rule("noise", size=100, softness=0)])(
        painting
    )
    draw(PaintStroke, 1, Brush(40), False, erases=True)(painting)
    before = painting.mixture.table[1]
    restack(lambda old: stacking.shifted(old, 1, 11, -17))(painting)
    assert np.array_equal(painting.mixture.table[1][11:, :-17], before[:-11, 17:])


def test_a_reroll_leaves_a_decal_alone_and_a_decal_is_not_painted(painting):
    EDITS[6](painting)
    before = painting.mixture.result()
    painting.reroll(Brush(120), [Point(80, 100)], False)
    changed, is_decal = (painting.mixture.image != before.image).any(axis=2), before.origin[..., 0] == 3
    assert is_decal.sum() == 1200 and not changed[is_decal].any() and changed[40:60, 80:120].mean() > 0.9
    with pytest.raises(ts.InputError, match="poster is a decal"):
        PaintStroke(painting, 3, Brush(), False)


@pytest.mark.parametrize("count", [3, 6])
def test_a_splat_map_holds_where_each_layer_landed_and_reads_back(painting, tmp_path, count):
    painting.add_sources([replace(each) for each in painting.recipe.sources[: count - 3]])
    for number in range(1, count):
        draw(PaintStroke, number, Brush(30), False, row=25 * number)(painting)
    exports.export_splats(tmp_path / "splat.png", painting.mixture)
    planes = read_table(exports.splat_paths(tmp_path / "splat.png", painting.recipe.sources), count)
    assert (planes.argmax(axis=0) == painting.mixture.result().origin[..., 0]).mean() > 0.999
    painting.set_table(planes, "Import")
    assert np.abs(painting.mixture.table.astype(int) - planes).max() <= 2


def test_a_slow_method_runs_on_the_flattened_stack_round_its_decals(painting):
    painting.resize((48, 64), stretch=True)
    adjust(1, mask=np.full((48, 64), 255, np.uint8), amount=40, lies="on top")(painting)
    restack(lambda old: stacking.added(old, [stacking.decal_of(old, POSTER)], 2))(painting)
    painting.change("", method=(method := ts.Mrf(order=5)))
    painting.run()
    sources, result = [painting.recipe.sources[each] for each in (0, 1, 3)], painting.mixture.result()
    wanted = ts.mix(sources, np.tile([153, 102, 0], (48, 64, 1)).astype(np.uint8), method=method).image
    is_decal = result.origin[..., 0] == 2
    assert (
        is_decal.sum() > 300
        and (result.image == wanted)[~is_decal].mean() > 0.97
        and not painting.mixture.is_sketch
    )


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_an_old_painting_keeps_its_pixels_wherever_it_is_not_edited(version, tmp_path):
    painting = open_project(STORED / f"version-{version}.tstudio").documents.get("paint")
    if painting is None:
        pytest.skip("this file holds no painting")
    before = painting.mixture.image.copy()
    painting.add_sources([ts.Material(np.full((16, 16), 255, np.uint8))])
    PaintStroke(painting, len(painting.recipe.sources) - 1, Brush(8, 0), False).extend([Point(5, 5)])
    after = np.atleast_3d(painting.mixture.image)
    assert np.array_equal(after[16:], np.atleast_3d(before)[16:])
    save_project(tmp_path / "a.tstudio", Project({"paint": painting}))
    assert np.array_equal(
        np.atleast_3d(open_project(tmp_path / "a.tstudio").documents["paint"].mixture.image), after
    )
    painting.history.undo()
    assert np.array_equal(painting.mixture.image, before)


def test_a_stored_painting_of_version_5_opens_to_the_pixels_that_it_had():
    mixture = open_project(STORED / "version-5-layers.tstudio").documents["paint"].mixture
    assert [getattr(each, "lies", "decal") for each in mixture.layers] == [
        "among",
        "among",
        "on top",
        "decal",
        "liquid",
    ]
    assert (mixture.layers[1].rules[0].kind, mixture.layers[2].offset, mixture.layers[3].rotation) == (
        "picture",
        (20, -15),
        33,
    )
    error = np.abs(mixture.image.astype(int) - ts.read_image(STORED / "version-5-layers.png").pixels)
    assert (error > 1).mean() < 0.001  # another processor may round otherwise


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry, arrays: arrays["paint/layers/0/grid"].fill(10**6),
        lambda entry, arrays: arrays["paint/layers/0/pieces/row"].fill(np.nan),
        lambda entry, arrays: arrays["paint/layers/0/pieces/turn"].fill(-1),
        lambda entry, arrays: arrays.update({"paint/layers/1/mask": np.zeros((3, 3), np.uint8)}),
        lambda entry, arrays: arrays.update({"paint/layers/1/correction": np.zeros((3, 3), np.float16)}),
        lambda entry, arrays: entry["layers"][0]["quilt"].update(cell=1),
        lambda entry, arrays: entry["layers"][3].update(centre="middle"),
        lambda entry, arrays: entry["layers"].pop(),
        lambda entry, arrays: entry.update(width=-1),
    ],
)
def test_damaged_layers_get_a_sentence(damage, tmp_path):
    version, manifest, arrays = read_archive(STORED / "version-5-layers.tstudio", "project", 5)
    damage(manifest["paint"], arrays)
    write_archive(tmp_path / "bad.tstudio", "project", version, manifest, arrays)
    with pytest.raises(ts.InputError, match=r"bad\.tstudio"):
        open_project(tmp_path / "bad.tstudio")
