from pathlib import Path

import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs
from texstudio.files.archive import write_archive
from texstudio.jobs.structure.models import pack_model

VERSION_1 = Path(__file__).with_name("version-1.tsmodel")
VERSION_2 = Path(__file__).with_name("version-2.tsmodel")
VERSION_3 = Path(__file__).with_name("version-3.tsmodel")
SOURCE = blobs((24, 24), size=1.5)


@pytest.mark.parametrize("estimator", ["paper", "linear"])
def test_a_model_comes_back_the_same(tmp_path, estimator):
    model = ts.learn(SOURCE * np.uint16(257), radius=2, half_plane=45, estimator=estimator)
    ts.save_model(tmp_path / "a.tsmodel", model)
    loaded = ts.load_model(tmp_path / "a.tsmodel")
    assert (loaded.tree, loaded.parents, loaded.half_plane) == (model.tree, model.parents, 45)
    assert loaded.context(6) == model.context(6)
    assert loaded.log_likelihood(SOURCE) == model.log_likelihood(SOURCE)
    np.testing.assert_array_equal(loaded.sample((9, 9)), model.sample((9, 9)), strict=True)


@pytest.mark.parametrize(("path", "estimator"), [(VERSION_1, "paper"), (VERSION_2, "linear")])
def test_every_version_still_opens(path, estimator):
    model = ts.load_model(path)
    np.testing.assert_array_equal(model.greys, SOURCE)
    region = np.pad(np.ones((20, 20), bool), 2)
    assert model.order > 0 and model.estimator == estimator and len(model.context(6, spread=True)) == 6
    assert model.entropy == pytest.approx(
        ts.conditional_entropy(SOURCE, model.parents, region=region, estimator=estimator), abs=0.02
    )


def test_version_3_keeps_colour_the_margin_and_held_out_scores(tmp_path):
    model, image = ts.load_model(VERSION_3), np.dstack([SOURCE, SOURCE.T, SOURCE // 2])
    how = {"region": np.pad(np.ones((20, 20), bool), 2), "margin": 2, "colour": True}
    assert model.colour and model.margin == 2 and ts.load_model(VERSION_2).held_out is None
    for score, held_out in (model.entropy, False), (model.held_out, True):
        expected = ts.conditional_entropy(image, model.parents, held_out=held_out, **how)
        assert score == pytest.approx(expected, abs=0.05)
    ts.save_model(tmp_path / "a.tsmodel", model)
    loaded = ts.load_model(tmp_path / "a.tsmodel")
    assert loaded.tree == model.tree and np.array_equal(loaded.surprise(image), model.surprise(image))


def test_cut_newer_and_foreign_files(tmp_path):
    path = tmp_path / "a.tsmodel"
    path.write_bytes(VERSION_1.read_bytes()[:-100])
    with pytest.raises(ts.InputError, match="damaged"):
        ts.load_model(path)
    write_archive(path, "model", 4, {}, {})
    with pytest.raises(ts.InputError, match="update Texture Studio"):
        ts.load_model(path)
    write_archive(path, "project", 1, {}, {})
    with pytest.raises(ts.InputError, match="not a Texture Studio model"):
        ts.load_model(path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry, arrays: entry.pop("tree"),
        lambda entry, arrays: entry.update(best=999),
        lambda entry, arrays: entry.update(half_plane=180),
        lambda entry, arrays: entry.update(half_plane=float("nan")),
        lambda entry, arrays: entry.update(estimator="cubic"),
        lambda entry, arrays: entry.update(depth="object"),
        lambda entry, arrays: entry["tree"][1].update(parents=[[-9, 0]]),
        lambda entry, arrays: entry["tree"][1].update(parents=[]),
        lambda entry, arrays: entry["tree"][1].update(bandwidth=0),
        lambda entry, arrays: entry["tree"][1].update(bandwidth=1e200),
        lambda entry, arrays: entry["tree"][1].update(subset=5),
        lambda entry, arrays: entry["tree"][1].update(chroma=[1, 1]),
        lambda entry, arrays: entry["tree"][1].update(held_out="low"),
        lambda entry, arrays: entry.update(margin=99),
        lambda entry, arrays: arrays.update(chroma=np.stack([arrays["greys"]] * 2)),
        lambda entry, arrays: arrays.update(searched=arrays["region"][1:]),
        lambda entry, arrays: arrays.pop("greys"),
        lambda entry, arrays: arrays.update(greys=arrays["greys"] * np.nan),
        lambda entry, arrays: arrays.update(region=arrays["region"][1:]),
        lambda entry, arrays: arrays.update(region=arrays["region"] & False),
        lambda entry, arrays: arrays.update(entropy_map=np.zeros((4, 5))),
    ],
)
def test_contents_that_make_no_model(tmp_path, damage):
    entry, arrays = pack_model(ts.load_model(VERSION_1), "")
    damage(entry, arrays)
    write_archive(tmp_path / "a.tsmodel", "model", 1, entry, arrays)
    with pytest.raises(ts.InputError, match=r"a\.tsmodel is damaged"):
        ts.load_model(tmp_path / "a.tsmodel")
