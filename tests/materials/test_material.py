import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.surfaces import angles, hills, normals_of
from texstudio import InputError
from texstudio.materials.evening import needed_evening
from texstudio.materials.material import Material

NOISE = np.random.default_rng(0).integers(90, 160, (120, 200, 3), np.uint8)


def adjusted(pixels, crop=None, **adjustments):
    return Material(pixels, name="it", crop=crop, **adjustments)


def test_a_crop_and_a_quarter_turn_move_pixels_without_changing_them():
    source = adjusted(NOISE, (10, 20, 30, 50), rotation=90)
    assert np.array_equal(source.pixels, NOISE[10:40, 20:70][::-1].swapaxes(0, 1))


@pytest.mark.parametrize("rotation", [-170, -45, 7, 30, 45, 100, 180])
def test_turning_is_clockwise_and_leaves_no_made_up_corners(rotation):
    ramp = np.tile(np.arange(200, dtype=np.float32), (120, 1))
    source = adjusted(ramp, rotation=rotation)
    down, right = np.gradient(source.pixels)
    assert source.pixels.shape == source.shape
    assert np.allclose(down, np.sin(np.radians(rotation)), atol=0.25)
    assert np.allclose(right, np.cos(np.radians(rotation)), atol=0.25)


@pytest.mark.parametrize("value", [np.uint8(200), np.uint16(51234), np.float32(3.5)])
@pytest.mark.parametrize("channels", [(), (1,), (3,)])
def test_adjusting_keeps_depth_channels_and_flat_colour(value, channels):
    pixels = adjusted(np.full((40, 60, *channels), value), scale=150, even_lighting=100).pixels
    assert (pixels.shape, pixels.dtype) == ((60, 90, *channels), value.dtype)
    assert np.allclose(pixels, value, rtol=1e-3)


def test_the_colour_of_transparent_pixels_does_not_bleed():
    pixels = np.full((40, 40, 4), (255, 0, 0, 255), np.uint8)
    pixels[:, 21:] = (0, 255, 0, 0)
    scaled = adjusted(pixels, scale=50).pixels
    assert not scaled[scaled[..., 3] > 0][:, 1].any()


def test_evening_out_removes_a_shadow_and_keeps_the_grain():
    shaded = (NOISE * np.linspace(0.5, 1.5, 200)[:, None]).astype(np.uint8)
    evened = adjusted(shaded, even_lighting=100).pixels
    assert evened[:, :50].mean() / evened[:, -50:].mean() > 0.9
    assert np.corrcoef(evened.ravel(), NOISE.ravel())[0, 1] > 0.9


def test_more_evening_is_offered_for_coloured_spotlights_and_removes_them():
    spots = np.exp(-np.square((np.arange(200) % 66 - 33) / 14))[:, None]
    lit = (NOISE * (0.4 + spots * (0.9, 0.7, 0.3))).astype(np.uint8)

    def spread(strength):  # of the gain that is left, over strips
        evened = adjusted(lit, even_lighting=strength).pixels
        strips = [each.reshape(120, 20, 10, 3).mean(axis=(0, 2)) for each in (evened, NOISE)]
        return np.ptp(np.log(strips[0] / strips[1]), axis=0).max()

    assert spread(100) > 0.6 and spread(needed_evening(lit)) < 0.2


@pytest.mark.parametrize(
    ("yaw", "pitch", "lens"), [(60, 0, 800), (55, 25, 600), (-30, 50, 1200), (0, 0, 500)]
)
def test_a_rectangle_seen_at_an_angle_comes_out_in_its_true_proportions(yaw, pitch, lens):
    rectangle = np.array([(-2, -3, 0), (-2, 3, 0), (2, 3, 0), (2, -3, 0)])  # down, right, away
    seen = Rotation.from_euler("xy", (yaw, pitch), degrees=True).apply(rectangle) + np.array(
        [0, 0, lens / 50]
    )
    corners = lens * seen[:, :2] / seen[:, 2:] + (300, 400)
    rows, columns = Material(np.zeros((600, 800), np.uint8), corners=corners).shape
    assert columns / rows == pytest.approx(1.5, rel=0.1)


@pytest.mark.parametrize("has_pale_mortar", [False, True])
def test_a_joint_is_estimated_lower_than_a_brick_of_its_own_shade(has_pale_mortar):
    wall = np.full((120, 200), 170, np.uint8)
    wall[40:80, 60:140] = wall[18:22] = 70
    source = Material(255 - wall if has_pale_mortar else wall, invert_height=has_pale_mortar)
    joint, dark_brick, brick = source.map_or_derived("height")[[20, 60, 100], 100] / 65535
    assert joint + 0.15 < dark_brick < brick


def test_only_a_picture_that_dwarfs_the_canvas_is_scaled_to_it():
    photo = Material(np.zeros((3000, 4000), np.uint8), name="photo")
    assert photo.suited_to((500, 1000)).shape == (750, 1000)
    assert photo.suited_to((4096, 4096)) is photo


def test_a_crop_outside_the_picture_is_refused():
    with pytest.raises(InputError, match="200 × 120"):
        adjusted(NOISE, (100, 0, 30, 30))


def test_four_corners_take_out_a_known_perspective():
    homography = np.array([[70, 12, 10], [-9, 150, 30], [-0.2, 0.3, 1]])  # from the unit square, (v, u, 1)
    corners = [
        (homography @ (v, u, 1))[:2] / (homography[2] @ (v, u, 1))
        for v, u in ((0, 0), (0, 1), (1, 1), (1, 0))
    ]
    seen = np.dstack([*np.indices((120, 200)) + 0.5, np.ones((120, 200))]) @ np.linalg.inv(homography).T
    source = Material((seen / seen[..., 2:]).astype(np.float32), corners=corners)
    wanted = (np.moveaxis(np.indices(source.shape), 0, -1) + 0.5) / source.shape
    assert np.abs(source.pixels[..., :2] - wanted).max() < 2e-3


@pytest.mark.parametrize(
    "corners", [[(0, 0), (9, 0), (9, 9), (0, 9)], [(0, 0), (0, 999), (9, 9), (9, 0)], [(0, 0)], "four"]
)
def test_impossible_corners_are_refused(corners):
    with pytest.raises(InputError, match="corners"):
        Material(NOISE, corners=corners)


def test_what_is_left_out_is_clear_and_does_not_darken_the_rest():
    stained, omit = NOISE.copy(), np.zeros(NOISE.shape[:2], bool)
    stained[40:80, 60:120], omit[40:80, 60:120] = 255, True
    pixels = Material(stained, omit=omit, scale=50, even_lighting=100).pixels
    assert not pixels[20:40, 30:60, 3].any() and (pixels[:15, :, 3] == 255).all()
    assert pixels[pixels[..., 3] > 0][:, :3].mean() == pytest.approx(NOISE.mean(), abs=1)
    assert pixels[14:17, 30:60, :3].mean() == pytest.approx(NOISE.mean(), abs=3)


def test_brightness_scales_and_a_tint_keeps_it():
    assert np.abs(adjusted(NOISE, brightness=-100).pixels - NOISE / 2).max() <= 0.5
    tinted = adjusted(NOISE[..., 0], tint=100, tint_hue=120).pixels
    assert (tinted.argmax(axis=2) == 1).all()
    assert np.abs(tinted @ (0.299, 0.587, 0.114) - NOISE[..., 0]).max() < 1


@pytest.mark.parametrize("relief", [40, 250])
def test_relief_deepens_height_and_normals_alike(relief):
    height = hills((64, 64))
    source = Material(height, {"height": height, "normal": normals_of(height)}, relief=relief)
    assert source.map("height").std() == pytest.approx(height.std() * relief / 100)
    assert angles(source.map("normal"), normals_of(source.map("height"))).max() < 0.1


def test_a_raised_height_keeps_its_order_and_an_inverted_one_reverses_it():
    ramp = np.arange(256, dtype=np.uint8)[None]
    raised = Material(ramp, {"height": ramp}, elevation=50, relief=150).map("height")[0].astype(int)
    assert (np.diff(raised) > 0).all() and raised[128] > 0.7 * 65535
    assert np.array_equal(Material(ramp, {"height": ramp}, invert_height=True).map("height"), 255 - ramp)


@pytest.mark.parametrize("invert_height", [False, True])
def test_derived_maps_put_the_mortar_low_dark_and_rough(invert_height):
    mortar = np.broadcast_to(np.arange(96) % 24 < 4, (96, 96))
    wall = np.where(mortar == invert_height, 200, 60).astype(np.uint8)
    source = Material(wall, derive_maps=True, invert_height=invert_height)
    height, ao, roughness = (source.map(kind) for kind in ("height", "ao", "roughness"))
    for lower in (height, ao, 255 - roughness):
        assert lower[mortar].mean() < 0.8 * lower[~mortar].mean()
    assert angles(source.map("normal") / 255, normals_of(height / 65535, relief=8)).max() < 1


def test_only_a_shaded_picture_is_unevenly_lit():
    assert needed_evening((NOISE * np.linspace(0.7, 1.3, 200)[:, None]).astype(np.uint8)) == 100
    assert needed_evening(NOISE) == 0
