"""Every job on tiny, thin, flat, odd-sized, transparent and mixed-depth inputs.

Kernels check no bounds, so .ci/run also runs this file with NUMBA_BOUNDSCHECK=1. For a longer search,
raise TEXSTUDIO_EDGE_CASES.
"""

import os
from functools import partial

import numpy as np
import pytest

import texstudio as ts
from tests.textures import wall

SIDES = [1, 1, 2, 3, 5, 8, 9, 17, 23, 33, 47]
WHITE = {np.dtype(np.uint8): 255, np.dtype(np.uint16): 65535, np.dtype(np.float32): 1}  # poorest first
METHODS = {
    "patch": ts.Patch(),
    "patch-turned": ts.Patch(mirror=True, rotate=True, feature_size=0.1, edge_roughness=48),
    **{name: ts.Mrf(sampler=name) for name in ("fast", "ashikhmin")},
    **{name: ts.Mrf(sampler=name, order=2) for name in ("gibbs", "icm", "metropolis")},
    "spiral": ts.Resample(),
    "rectangular": ts.Resample(scan="rectangular", window=9, bandwidth=0),
    "corner": ts.Resample(scan="corner", window=2, weighting="kernel"),
    "context": ts.Resample(context=[(-40, 3), (0, -1)], bandwidth=0.1),
}
SCHEMES = {
    "basic": ts.Universal.basic(),
    "short": ts.Universal(phrase_length=2, vector=1, back_reference=16),
    "steady": ts.Universal(steady=True, vector=64),
    **{name: ts.Universal(scan=name) for name in ("hilbert", "peano", "sierpinski", "raster")},
}

each_case = pytest.mark.parametrize("seed", range(int(os.environ.get("TEXSTUDIO_EDGE_CASES", 3))))
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


@pytest.fixture
def draw(request):
    """Each test's own random inputs, seeded by its name."""
    return Draw(np.random.default_rng(list(request.node.name.encode())))


class Draw:
    def __init__(self, random):
        self.random = random

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def shape(self):
        return self.one_of(*SIDES), self.one_of(*SIDES)

    def mask(self, shape):
        """Specks, a block from a corner, a line or nearly everything, with at least one pixel."""
        rows, columns = np.indices(shape)
        row, column = self.random.integers(shape)
        specks = self.random.random(shape) < self.one_of(0, 0.1, 0.9)
        mask = self.one_of(specks, specks, (rows <= row) & (columns >= column), rows == row)
        mask[row, column] = True
        return mask

    def image(self, shape=None):
        """Flat, two-toned or noisy, of any depth, channels and memory layout. Some pixel is visible."""
        shape, depth, channels = shape or self.shape(), self.one_of(*WHITE), self.one_of(1, 2, 3, 4)
        noise = self.random.random((*shape, channels))
        values = self.one_of(noise, noise, noise.round(), np.full_like(noise, self.one_of(0, 0.5, 1)))
        if depth == np.float32:
            values = values * self.one_of(1, 50) - self.one_of(0, 2)
        if channels in (2, 4):
            values[..., -1] = self.one_of(1, 0.5, self.mask(shape))
        image = (values * WHITE[depth]).astype(depth, order=self.one_of("C", "F"))[::-1]
        image.flags.writeable = False
        return image[..., 0] if channels == 1 else image

    def sources(self):
        return [self.image() for _ in range(self.one_of(1, 2, 3))]

    def material(self):
        """With some maps, of unlike depths, and perhaps large enough to have rows and stones."""
        colour = self.one_of(self.image(), self.image(), wall(self.one_of((67, 131), (150, 90)))[0])
        shape = colour.shape[:2]
        maps = {
            "height": np.atleast_3d(self.image(shape))[..., 0],
            "normal": self.random.integers(0, 256, (*shape, 3), np.uint8),
            "roughness": self.image(shape),
        }
        return ts.Material(
            colour,
            {kind: each for kind, each in maps.items() if self.one_of(False, True)},
            transparency=self.one_of("omit", "pattern", "data"),
            derive_maps=self.one_of(False, True),
            elevation=self.one_of(0, -100, 100),
            relief=self.one_of(100, 0, 300),
            rotate=self.one_of(False, True),
        )

    def degrees(self, shape):
        noise = self.random.uniform(-360, 360, shape)
        swirl = np.degrees(np.arctan2(*(np.indices(shape).T - np.divide(shape, 2)).T))
        return np.where(
            self.one_of(True, self.mask(shape)), self.one_of(noise, swirl, 0 * noise + 45), np.nan
        )

    def weights(self, shape, count):
        soft = self.random.random((*shape, count))
        return self.one_of(soft, soft.round(), 0 * soft, 0 * soft + 1)

    def holed(self):
        """An image of two pixels or more, and a hole that spares a visible one."""
        image = self.image(np.add(self.shape(), self.one_of((0, 1), (1, 0))).tolist())
        hole = self.mask(image.shape[:2])
        spared = self.one_of(*np.flatnonzero(visible(image)))
        hole.flat[spared], hole.flat[spared - 1] = False, True
        return image, hole


def visible(image):
    return image[..., -1] > 0 if image.shape[2:] in [(2,), (4,)] else np.ones(image.shape[:2], bool)


def as_rgba(image):
    """Floats with white at 1, so that pictures of unlike depth and channels can be compared."""
    values = np.atleast_3d(image) / WHITE[image.dtype]
    values = np.dstack([values, np.ones(image.shape[:2])]) if values.shape[2] % 2 else values
    return values[..., [0, 0, 0, 1]] if values.shape[2] == 2 else values


def made_twice(job):
    """The result, which must not depend on the number of threads."""
    result, again = job(threads=1), job(threads=3)
    assert result.image.tobytes() == again.image.tobytes()
    np.testing.assert_array_equal(result.origin, again.origin)
    return result


def check_format(image, shape, inputs):
    counts = [np.atleast_3d(each).shape[2] for each in inputs]
    channels = (3 if max(counts) > 2 else 1) + any(count % 2 == 0 for count in counts)
    assert image.shape == ((*shape, channels) if channels > 1 else tuple(shape))
    assert image.dtype == max((each.dtype for each in inputs), key=list(WHITE).index)
    assert np.isfinite(image).all()


def check_origins(origins, usable):
    source, row, column = origins.reshape(-1, 3).T
    assert (origins >= 0).all() and (source < len(usable)).all()
    for index, mask in enumerate(usable):
        assert mask[row[source == index], column[source == index]].all()


def check_grown(result, shape, sources):
    check_format(result.image, shape, sources)
    check_origins(result.origin, [visible(source) for source in sources])
    assert visible(result.image).all()


@each_case
@each_method
def test_mix(draw, method, seed):
    sources, shape = draw.sources(), draw.shape()
    weights, tile = draw.weights(shape, len(sources)), draw.one_of(False, True)
    result = made_twice(partial(ts.mix, sources, weights, tile=tile, method=method, seed=seed))
    check_grown(result, shape, sources)
    np.testing.assert_array_equal(result.apply(sources), result.image)
    if not weights.any():
        assert not result.origin[..., 0].any()


@each_case
@each_method
def test_fill(draw, method, seed):
    image, hole = draw.holed()
    usable = visible(image) & ~hole
    allowed = draw.mask(hole.shape)
    allowed = draw.one_of(None, allowed) if (allowed & usable).any() else None
    tile = draw.one_of(False, True)
    fill = partial(ts.fill, hole=hole, sample_from=allowed, tile=tile, method=method, seed=seed)
    result = fill(image, threads=1)
    check_format(result.image, hole.shape, [image])
    check_origins(result.origin[hole], [usable if allowed is None else usable & allowed])
    np.testing.assert_array_equal(result.image[~hole], image[~hole])
    scribbled = image.copy()
    scribbled[hole] = np.nan if image.dtype == np.float32 else 77
    np.testing.assert_array_equal(fill(scribbled, threads=3).image, result.image)


@each_case
@each_method
def test_replace(draw, method, seed):
    image, sources = draw.image(), draw.sources()
    region = draw.mask(image.shape[:2])
    weights = draw.one_of(None, draw.weights(region.shape, len(sources)))
    result = made_twice(partial(ts.replace, image, region, sources, weights, method=method, seed=seed))
    check_format(result.image, region.shape, [image, *sources])
    check_origins(result.origin[region], [np.zeros_like(region), *map(visible, sources)])
    np.testing.assert_allclose(as_rgba(result.image)[~region], as_rgba(image)[~region], atol=1e-7)


@each_case
@pytest.mark.parametrize("name", ["patch", "patch-turned", "fast", "spiral"])
def test_mixer(draw, name, seed):
    sources, shape = draw.sources(), draw.one_of(draw.shape(), (3, 131), (67, 5))
    weights, tile = draw.weights(shape, len(sources)), draw.one_of(False, True)
    mixer = ts.Mixer(sources, weights, tile=tile, method=METHODS[name], seed=seed)
    corner = draw.random.integers(shape)
    size = draw.random.integers(shape - corner) + 1
    for change, what in (mixer.update, draw.weights(size, len(sources))), (mixer.reroll, draw.mask(size)):
        before = mixer.image.copy()
        edit = change(tuple(corner), what)
        check_grown(mixer.result, shape, sources)
        untouched = np.ones(shape, bool)
        for box in edit.boxes:
            untouched[box] = False
        np.testing.assert_array_equal(mixer.image[untouched], before[untouched])
        mixer.revert(edit)
        np.testing.assert_array_equal(mixer.image, before)


@each_case
@pytest.mark.parametrize("count", [1, 2, 3])
def test_materials_are_mixed_steered_and_rerolled(draw, count, seed):
    materials, shape = [draw.material() for _ in range(count)], draw.one_of(draw.shape(), (3, 131), (97, 150))
    weights, tile = draw.weights(shape, count), draw.one_of(False, True)
    direction = [draw.one_of(None, draw.degrees(shape)) for _ in materials]
    result = made_twice(partial(ts.mix, materials, weights, tile=tile, direction=direction, seed=seed))
    for image in result.image, *result.maps.values():
        assert image.shape[:2] == shape and np.isfinite(image).all()
    mixer = ts.Mixer(materials, weights, tile=tile, direction=direction, seed=seed)
    corner = draw.random.integers(shape)
    corner, size = tuple(corner), tuple(draw.random.integers(shape - corner) + 1)
    edits = [
        mixer.update(corner, draw.weights(size, count)),
        mixer.steer(corner, 0, draw.degrees(size)),
        mixer.reroll(corner, draw.mask(size)),
    ]
    assert all(np.isfinite(each).all() for each in mixer.result.maps.values())
    for edit in reversed(edits):
        mixer.revert(edit)
    np.testing.assert_array_equal(mixer.image, result.image)


@each_case
def test_compose(draw, seed):
    shape, (ground, *others) = draw.shape(), [draw.image() for _ in range(4)]
    layers = [ts.Layer(ground)]
    for source, mask in zip(others, np.moveaxis(draw.weights(shape, 3), 2, 0), strict=True):
        rule = ts.Rule(
            draw.one_of("noise", "hollows", "slope", "picture"), size=draw.one_of(2, 900), picture=ground
        )
        layer = ts.Layer(
            source,
            mask > 0,
            lies=draw.one_of("among", "on top", "liquid"),
            feather=draw.one_of(0, 48),
            thickness=draw.one_of(0, 200),
            rules=draw.one_of([], [rule]),
        )
        decal = ts.Decal(source, (draw.one_of(-40, 0, 3), 1), scale=draw.one_of(1, 100, 900), rotation=33)
        layers.append(draw.one_of(layer, layer, decal))
    result = made_twice(partial(ts.compose, layers, shape, tile=draw.one_of(False, True, "x"), seed=seed))
    assert result.image.shape[:2] == shape and np.isfinite(result.heights).all()


@each_case
@pytest.mark.parametrize("scheme", SCHEMES.values(), ids=SCHEMES)
def test_simulate_and_polish(draw, scheme, seed):
    sources, shape = draw.sources(), draw.shape()
    ratios = np.array([1] + [draw.one_of(0, 1, 99) for _ in sources[1:]])
    result = made_twice(partial(ts.simulate, sources, ratios, shape=shape, scheme=scheme, seed=seed))
    check_grown(result, shape, sources)
    counts = np.bincount(result.origin[..., 0].ravel(), minlength=len(sources))
    np.testing.assert_allclose(counts, ratios / ratios.sum() * np.prod(shape), atol=1)
    assert 0 <= result.entropy_bits < np.inf
    check_grown(made_twice(partial(ts.polish, result, sources, seed=seed)), shape, sources)


@each_case
def test_long_thin_pictures_reach_the_patch_engines_coarse_levels(draw, seed):
    source, photo = (draw.image(draw.one_of((2, 531), (263, 7), (67, 301), (131, 129))) for _ in range(2))
    shape, tile = draw.one_of((1, 701), (389, 3), (257, 65)), draw.one_of(False, True)
    sources = [source, draw.image()]
    check_grown(made_twice(partial(ts.mix, sources, draw.weights(shape, 2), tile=tile)), shape, sources)
    hole = draw.mask(photo.shape[:2])
    hole.flat[np.flatnonzero(visible(photo))[0]] = False
    result = made_twice(partial(ts.fill, photo, hole, tile=tile))
    np.testing.assert_array_equal(result.image[~hole], photo[~hole])
    check_origins(result.origin[hole], [visible(photo) & ~hole])
    assert ts.find_damage(photo, marks="both").shape == hole.shape


@each_case
@pytest.mark.parametrize("marks", ["light", "dark", "both"])
def test_find_damage(draw, marks, seed):
    image = draw.image()
    find = partial(ts.find_damage, marks=marks, sensitivity=draw.one_of(0, 0.5, 1))
    found = find(image, threads=1)
    assert (found.shape, found.dtype) == (image.shape[:2], bool)
    np.testing.assert_array_equal(find(image, threads=3), found)
    assert not find(np.broadcast_to(image[:1, :1], image.shape)).any()


def studied(draw):
    """An image near the least that can be learned from, on either side of it."""
    return draw.image(draw.one_of(draw.shape(), (3, 301), (201, 5), (23, 29), (41, 37)))


@each_case
@pytest.mark.parametrize("radius", [1, 2])
def test_learn(draw, radius, seed):
    image, angle = studied(draw), draw.one_of(0, 45, 90, 200)
    learn = partial(ts.learn, image, radius=radius, half_plane=angle, seed=seed)
    try:
        model = learn(threads=1)
    except ts.InputError as error:
        assert "position" in str(error)
        assert min(image.shape[:2]) < 23 or not visible(image).all()
        return
    assert learn(threads=3).parents == model.parents
    assert all(0 < np.abs(offset).max() <= radius for offset in model.parents)
    shape = draw.shape()
    sample = model.sample(shape, threads=1)
    check_format(sample, shape, [np.zeros((1, 1), image.dtype)])
    np.testing.assert_array_equal(model.sample(shape, threads=3), sample)
    assert np.isfinite(model.log_likelihood(image))
    assert np.isfinite(ts.conditional_entropy(image, model.parents))
    assert np.isfinite(ts.entropy_map(image, radius=radius)).sum() == (2 * radius + 1) ** 2 - 1


@each_case
@pytest.mark.parametrize("kind", ["learned", "fixed", "patterns"])
def test_classify(draw, kind, seed):
    examples = {name: np.atleast_3d(draw.image((33, 35)))[..., 0] for name in "ab"}
    classifier, image = ts.train_classifier(examples, kind=kind, seed=seed), studied(draw)
    try:
        ranking = classifier.rank(image, threads=1)
    except ts.InputError as error:
        assert "visible area of at least" in str(error)
        assert min(image.shape[:2]) < 33 or not visible(image).all()
        return
    names, scores = zip(*ranking, strict=True)
    assert sorted(names) == ["a", "b"]
    assert np.isfinite(scores).all() and scores[0] >= scores[1]
    assert classifier.rank(image, threads=3) == ranking
