from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

from tests.document.repair.spots import LEFT, RIGHT, SHAPE, mark, spotted, state
from tests.textures import blobs, mortar_in_whole_lines, wall
from texstudio import Cancelled, InputError, read_image
from texstudio.document import areas
from texstudio.document.areas import Area
from texstudio.document.brush import Point
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.repair import exports, finishing, marking, proposals, retouching, reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.files.archive import read_archive, write_archive
from texstudio.files.images import Picture
from texstudio.materials.material import Material
from texstudio.restoration.shifts import Shift

VERSION_2 = Path(__file__).parents[1] / "version-2.tstudio"


def changed(a, b):
    return (a != b).any(axis=2)


def test_holes_healed_together_are_rerolled_and_restored_one_by_one():
    document = spotted()
    photo, holes = document.photo, mark(document, LEFT, RIGHT)
    document.heal_marks()
    healed = photo.image.copy()
    assert np.array_equal(changed(healed, photo.original.pixels), holes) and healed.max() < 128
    assert not photo.marks.any()

    document.reroll((25, 25), seed=1)
    rerolled = changed(photo.image, healed)
    assert rerolled[LEFT].any() and rerolled.sum() == rerolled[LEFT].sum()
    reworking.restore(document, (25, 25))
    assert (photo.image[LEFT] == 255).all() and np.array_equal(photo.image[RIGHT], healed[RIGHT])


def test_every_step_is_undone_redone_and_saved_exactly(draft, tmp_path):
    document, green = spotted(), draft.recipe.sources[1]
    soft = np.linspace(0, 255, 100).astype(np.uint8).reshape(10, 10)
    steps = [
        lambda: mark(document, LEFT),
        lambda: marking.grow(document, 2),
        document.heal_marks,
        lambda: reworking.set_opacity(document, 40),
        lambda: document.set_guides("Guide Line", (((25.0, 5.0), (25.0, 45.0)),)),
        lambda: retouching.clone(document, Area(np.s_[15:25, 15:25], soft), Shift(30, 0), heal=True),
        lambda: proposals.protect(document, Area(np.s_[0:10, 0:10], soft > 0)),
        lambda: proposals.set_infrared(document, np.eye(*SHAPE, dtype=np.uint16), "infrared"),
        lambda: marking.wand(document, Point(45, 65), 0.1),
        lambda: marking.feather(document, 3),
        lambda: marking.refine_edge(document, 2),
        lambda: document.replace_marks(green),
        lambda: document.refinish("Blur", blur=2),
        lambda: reworking.restore_part(document, Area(np.s_[35:45, 55:65], soft)),
        lambda: document.extend((4, 0, 6, 8)),
        lambda: document.reroll((52, 76), seed=3),
        lambda: reworking.restore(document, (33, 37)),
        lambda: retouching.lift_stain(document, Area(np.s_[40:60, 60:80], np.ones((20, 20), bool))),
        lambda: reworking.set_shown(document, 3, False),
        lambda: reworking.turn_into_marks(document, 3),
        lambda: finishing.set_tone(document, "Unfade", unfade=60, colour="sepia"),
        lambda: finishing.set_tone(document, "Curve", curve=((0.0, 0.1), (0.5, 0.6), (1.0, 1.0))),
        lambda: finishing.pick(document, "grey", (9, 30)),
        lambda: finishing.set_crop(document, ((5, 3), (2, 80), (70, 84.5), (73, 6))),
        document.make_tileable,
        lambda: document.reroll((1, 30), seed=4),
        lambda: document.open(spotted().photo),
    ]
    states = [state(document)]
    for step in steps:
        step()
        assert state(document) != states[-1]
        states.append(state(document))
        save_project(tmp_path / "a.tstudio", Project({"repair": document}))
        assert state(open_project(tmp_path / "a.tstudio").documents["repair"]) == states[-1]
    for move, expected in ((document.history.undo, states[-2::-1]), (document.history.redo, states[1:])):
        for each in expected:
            move()
            assert state(document) == each


def test_a_cancelled_repair_changes_nothing():
    def cancel(_):
        raise Cancelled

    document = spotted()
    mark(document, LEFT)
    before = state(document)
    with pytest.raises(Cancelled):
        document.heal_marks(cancel)
    assert state(document) == before and document.history.undo_name == "Mark"


def test_a_texture_takes_the_photos_depth_and_channels():
    document = RepairDocument(Photo.of("scan", Picture(np.zeros(SHAPE, np.uint16))))
    mark(document, np.s_[:, 48:])
    document.replace_marks(Material(np.full((40, 40, 4), (0, 255, 0, 255), np.uint8), name="green"))
    image = document.photo.image
    assert (image.shape, image.dtype) == (SHAPE, np.uint16) and not image[:, :48].any()
    assert image[36, 80] == pytest.approx(0.587 * 65535, rel=0.01)


def test_outlines_have_the_area_that_geometry_gives():
    triangle = areas.polygon((200, 200), [Point(20, 20), Point(20, 180), Point(140, 20)]).spread((200, 200))
    assert triangle.sum() == pytest.approx(160 * 120 / 2, rel=0.03) and not triangle[130, 170]
    assert areas.rectangle(SHAPE, [Point(10, 500), Point(-9, 90)]).box == np.s_[0:10, 90:96]
    assert areas.rectangle(SHAPE, [Point(-20, 5), Point(-9, 50)]) is None
    assert areas.similar(spotted().photo.image, Point(25, 25), 0.2).spread(SHAPE)[LEFT].min() == 255


def test_a_reopened_project_exports_the_same_photo_and_layer(painting, tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    exif = Image.Exif()
    exif[0x010F] = "Pinhole"
    document = spotted(profile=profile, metadata={"dpi": (600, 600), "exif": exif.tobytes()})
    holes = mark(document, LEFT)
    document.heal_marks()
    holes |= mark(document, RIGHT)
    document.replace_marks(painting.recipe.sources[2])
    mark(document, np.s_[:5, :5])
    save_project(tmp_path / "a.tstudio", Project({"paint": painting, "repair": document}))
    opened = open_project(tmp_path / "a.tstudio").documents["repair"]
    assert state(opened) == state(document) and not document.history.modified

    exports.export_photo(tmp_path / "photo.png", opened.photo)
    exports.export_repairs(tmp_path / "layer.png", opened.photo)
    exported, layer = read_image(tmp_path / "photo.png"), read_image(tmp_path / "layer.png")
    assert np.array_equal(exported.pixels, document.photo.image)
    assert np.array_equal(layer.pixels[..., 3], 255 * holes)
    assert np.array_equal(layer.pixels[holes][:, :3], exported.pixels[holes])
    for each in (exported, layer):
        assert each.profile == profile and b"Pinhole" in each.metadata["exif"]
        assert each.metadata["dpi"] == pytest.approx((600, 600), abs=0.1)


def test_a_version_2_file_opens_to_the_pixels_it_holds_and_can_be_worked_on():
    project = open_project(VERSION_2)
    photo = project.documents["repair"].photo
    with np.load(VERSION_2) as stored:
        expected = np.pad(stored["repair/original"], ((4, 0), (8, 0), (0, 0)))
        expected[stored["repair/repairs"] > 0] = stored["repair/pixels"].reshape(-1, 3)
    assert np.array_equal(photo.image, expected) and project.workspace == "repair"
    project.documents["repair"].reroll((49, 73), seed=9)
    assert changed(photo.image, expected).any() and photo.image[49, 73].argmax() == 1
    reworking.choose(project.documents["repair"], (49, 73))
    reworking.set_opacity(project.documents["repair"], 0)
    assert np.array_equal(photo.image[49, 73], photo.original.pixels[45, 65])


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry, arrays: entry.update(offset=[50, 0]),
        lambda entry, arrays: entry["replacements"][0].update(corner=[-1, 0]),
        lambda entry, arrays: arrays.update({"repair/pixels": np.zeros(3, np.uint8)}),
        lambda entry, arrays: arrays.update({"repair/marks": np.zeros((3, 3), bool)}),
        lambda entry, arrays: arrays.update({"repair/fade": np.ones_like(arrays["repair/marks"], np.uint8)}),
        lambda entry, arrays: arrays.update({"repair/infrared": np.zeros((3, 3), np.uint8)}),
        lambda entry, arrays: entry.update(guides=[[[0, 0]]]),
    ],
)
def test_a_damaged_repair_part_gets_a_sentence(tmp_path, damage):
    _, manifest, arrays = read_archive(VERSION_2, "project", 2)
    damage(manifest["repair"], arrays)
    write_archive(tmp_path / "bad.tstudio", "project", 2, manifest, arrays)
    with pytest.raises(InputError, match=r"bad\.tstudio is damaged"):
        open_project(tmp_path / "bad.tstudio")


def showing(pixels):
    return RepairDocument(Photo.of("picture", Picture(pixels)))


def test_a_wall_made_tileable_has_whole_courses_and_no_repair_left_where_it_no_longer_lies():
    document = showing(wall((130, 150), course=12, brick=28, mortar=3)[0])
    retouching.clone(document, Area(RIGHT, np.full((10, 10), 255, np.uint8)), Shift(24, 0), heal=False)
    document.make_tileable()
    share, courses = mortar_in_whole_lines(np.tile(document.photo.image, (2, 2, 1)))
    assert share > 0.98 and courses in (20, 22)
    with pytest.raises(InputError, match="Make Tileable changed that"):
        reworking.restore(document, (45, 65))


def test_pixel_art_made_tileable_keeps_its_palette():
    palette = np.uint8([[40, 32, 52], [82, 60, 70], [130, 92, 76], [60, 110, 60]])
    document = showing(palette[blobs()[:48, :48] // 64])
    document.make_tileable()
    assert document.photo.repairs
    assert (document.photo.image[..., None, :] == palette).all(-1).any(-1).all()


def test_healing_a_cut_out_keeps_its_outline_and_still_fills_what_was_erased():
    is_solid = np.indices(SHAPE)[1] < 66
    pixels = np.dstack([spotted().photo.image, is_solid * np.uint8(255)])
    pixels[LEFT] = 0
    document = showing(pixels)
    for hole in (np.s_[38:52, 58:72], LEFT):
        mark(document, hole)
        document.heal_marks()
    assert np.array_equal(document.photo.image[..., 3], is_solid * 255)
    assert document.photo.image[is_solid, :3].max() < 130
