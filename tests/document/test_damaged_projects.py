"""Whatever is done to a project file, it opens whole or is refused in a sentence, and is left as it was."""

import json
import zipfile
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from texstudio import InputError
from texstudio.document.blend.display import take_blend_snapshot
from texstudio.document.paint.display import take_snapshot
from texstudio.document.project import VERSION, Project, open_project, pack_project, write_packed
from texstudio.document.repair.display import take_repair_snapshot
from texstudio.document.structure.display import take_study_snapshot
from texstudio.files import archive

SHOW = {
    "paint": take_snapshot,
    "repair": take_repair_snapshot,
    "blend": lambda blending: take_blend_snapshot(blending, None),
    "structure": take_study_snapshot,
}
ABSENT = object()
VALUES = [ABSENT, None, True, -1, 0, 7, 2**31, 10**30, 10**400, 0.5, np.nan, np.inf, "", "x", [], {}]
VALUES += [[0], [0, 0], [-1, 2**40], [np.nan, np.inf], [[0, 0]], [1, 1, 1, 1], {"x": 1}]
HARMS = [
    lambda array: ABSENT,
    lambda array: array[:0],
    lambda array: array[:1],
    lambda array: array[..., :-1],
    lambda array: array[None],
    lambda array: array.T,
    lambda array: array.ravel(),
    lambda array: np.array(array.flat[0]),
    lambda array: array.astype(np.float64),
    lambda array: np.zeros(array.shape, np.int8),
    lambda array: array.astype("S2"),
    lambda array: array.astype(array.dtype.newbyteorder()),
    lambda array: np.full(array.shape, np.nan, np.float32),
    lambda array: np.zeros_like(array),
    lambda array: np.full(array.shape, -1).astype(array.dtype),
    lambda array: np.random.default_rng(0).integers(0, 256, array.shape).astype(array.dtype),
]


@pytest.fixture(scope="module")
def parts():
    """Each workspace alone, packed."""
    documents = {}
    for version in (3, 2):
        documents |= open_project(Path(__file__).with_name(f"version-{version}.tstudio")).documents
    assert set(documents) == set(SHOW)
    packed = {name: pack_project(Project({name: document})) for name, document in documents.items()}
    model = packed["structure"][0]["structure"]["model"]
    model.update(tree=model["tree"][:3], best=0)  # the whole tree would only make each example slow
    return packed


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged") / "bad.tstudio"


def outcome(path):
    """The refusal, or else the project once it has been shown and packed again."""
    before = path.read_bytes()
    try:
        project = open_project(path)
    except InputError as error:
        assert path.name in str(error) and "\n" not in str(error) and len(str(error)) < 600
        return str(error)
    finally:
        assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
    for name, document in project.documents.items():
        SHOW[name](document)
    return pack_project(project)


def places(value, above=()):
    """The keys that lead to each value in a manifest. A long list's first items stand for the rest."""
    items = value.items() if isinstance(value, dict) else enumerate(value[:2]) if is_list(value) else ()
    return [place for key, each in items for place in [(*above, key), *places(each, (*above, key))]]


def is_list(value):
    return isinstance(value, list | tuple)


def changed(tree, place, value):
    holder = tree = deepcopy(tree)
    for key in place[:-1]:
        holder = holder[key]
    if value is ABSENT:
        del holder[place[-1]]
    else:
        holder[place[-1]] = value
    return tree


@pytest.mark.parametrize("name", SHOW)
@settings(max_examples=50)
@given(data=st.data())
def test_any_value_in_the_manifest(parts, path, name, data):
    manifest, arrays = json.loads(json.dumps(parts[name][0])), parts[name][1]
    place, value = data.draw(st.sampled_from(places(manifest))), data.draw(st.sampled_from(VALUES))
    write_packed(path, (changed(manifest, place, value), arrays))
    outcome(path)


@pytest.mark.parametrize("name", SHOW)
@settings(max_examples=30)
@given(data=st.data())
def test_any_harm_to_an_array(parts, path, name, data):
    manifest, arrays = parts[name]
    key, harm = data.draw(st.sampled_from(sorted(arrays))), data.draw(st.sampled_from(HARMS))
    write_packed(path, (manifest, changed(arrays, [key], harm(arrays[key]))))
    outcome(path)


@settings(max_examples=60)
@given(at=st.integers(0, 999), bits=st.integers(1, 255))
def test_a_cut_is_refused_and_a_changed_byte_never_changes_the_work(parts, path, at, bits):
    write_packed(path, parts["repair"])
    content = bytearray(path.read_bytes())
    at = at * len(content) // 1000
    path.write_bytes(content[:at])
    assert isinstance(outcome(path), str)
    content[at] ^= bits
    path.write_bytes(content)
    if not isinstance(opened := outcome(path), str):
        np.testing.assert_equal(opened, parts["repair"])


@pytest.mark.parametrize("name", SHOW)
def test_each_part_opens_unharmed(parts, path, name):
    write_packed(path, parts[name])
    assert not isinstance(outcome(path), str)


def test_an_infinite_number_is_refused_and_an_impossible_dpi_dropped(parts, path):
    manifest, arrays = parts["repair"]
    write_packed(path, (changed(manifest, ["repair", "repairs", 0, "opacity"], np.inf), arrays))
    assert "damaged" in outcome(path)
    write_packed(path, (changed(manifest, ["repair", "dpi"], [0, np.nan]), arrays))
    assert outcome(path)[0]["repair"]["dpi"] is None


@settings(max_examples=10)
@given(version=st.integers(min_value=VERSION + 1))
def test_a_newer_version_asks_for_an_update(parts, path, version):
    archive.write_archive(path, "project", version, *parts["paint"])
    assert "update Texture Studio" in outcome(path)


@settings(max_examples=20)
@given(shape=st.lists(st.integers(20_000, 2**40), min_size=2, max_size=3))
def test_an_array_past_the_limits_is_refused_unread(path, shape):
    top = {"kind": "project", "version": VERSION, "arrays": ["paint/image"], "content": {"paint": {}}}
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("manifest.json", json.dumps(top))
        with file.open("paint/image.npy", "w") as member:
            header = {"descr": "|u1", "fortran_order": False, "shape": tuple(shape)}
            np.lib.format.write_array_header_1_0(member, header)
    assert "over the limit" in outcome(path)


def test_a_file_that_would_inflate_past_the_limit_is_refused(parts, path, monkeypatch):
    manifest, arrays = parts["paint"]
    write_packed(path, (manifest, {**arrays, "padding": np.zeros(2**22, np.uint8)}))
    monkeypatch.setattr(archive, "MAX_TOTAL_BYTES", 2**21)
    assert "would inflate" in outcome(path)
