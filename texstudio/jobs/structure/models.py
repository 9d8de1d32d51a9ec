"""Texture models in files of their own, and inside other archives. See docs/methods/structure-method.md."""

from collections.abc import Mapping
from dataclasses import asdict
from math import isfinite
from typing import Any

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import DEPTHS, read_only
from texstudio.files.archive import read_archive, write_archive
from texstudio.files.atomic import AnyPath
from texstudio.structure.entropy import check_margin
from texstudio.structure.estimators import PAPER, check_estimator
from texstudio.structure.model import Node, TextureModel
from texstudio.structure.offsets import check_parents, check_radius, half_plane_at, reach_of
from texstudio.structure.samples import MAX_GREY, MAX_SAMPLES, fitting_region

SUFFIX = ".tsmodel"
KIND = "model"
VERSION = 3


def save_model(path: AnyPath, model: TextureModel) -> None:
    """Write a model to a file. A failure leaves any older file whole.

    Parameters
    ----------
    path
        The file, whose name usually ends with .tsmodel.
    model
        What `learn` returned. The file holds the greys that it was learned from.

    Examples
    --------
    >>> noise = np.random.default_rng(0).integers(0, 256, (24, 24), np.uint8)
    >>> ts.save_model("noise.tsmodel", ts.learn(noise, radius=1))
    """
    if not isinstance(model, TextureModel):
        raise InputError(f"model is a {type(model).__name__}; give what learn() returned.")
    write_archive(path, KIND, VERSION, *pack_model(model, ""))


def load_model(path: AnyPath) -> TextureModel:
    """Read a model that `save_model` wrote, in this release or an earlier one.

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    TextureModel
        The model as it was saved.

    Examples
    --------
    >>> noise = np.random.default_rng(0).integers(0, 256, (24, 24), np.uint8)
    >>> ts.save_model("noise.tsmodel", ts.learn(noise, radius=1))
    >>> ts.load_model("noise.tsmodel").radius
    1
    """
    _, entry, arrays = read_archive(path, KIND, VERSION)
    try:
        return unpack_model(entry, arrays, "")
    except InputError as error:
        raise InputError(f"{path} is damaged; open another copy.") from error


def pack_model(model: TextureModel, prefix: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """An entry for a manifest, and arrays whose names start with `prefix`."""
    entry = {
        "half_plane": model.half_plane,
        "depth": model.depth.name,
        "estimator": model.estimator,
        "margin": model.margin,
        "best": model.best,
        "tree": [asdict(node) for node in model.tree],
    }
    arrays = {"entropy_map": np.asarray(model.entropy_map), "greys": model.greys, "region": model.region}
    if model.colour:
        arrays["chroma"] = model.planes[1:]
    if model.searched is not None:
        arrays["searched"] = model.searched
    return entry, {prefix + name: array for name, array in arrays.items()}


def unpack_model(entry: Any, arrays: Mapping[str, np.ndarray], prefix: str) -> TextureModel:
    """The model that `pack_model` took apart. Anything else raises `InputError`."""
    try:
        searched = arrays.get(prefix + "searched")  # version 3 added this, the margin and colour
        model = TextureModel(
            tree=tuple(_node(each, index) for index, each in enumerate(entry["tree"])),
            best=entry["best"],
            half_plane=float(entry["half_plane"]),
            entropy_map=read_only(arrays[prefix + "entropy_map"]),
            planes=np.stack([arrays[prefix + "greys"], *arrays.get(prefix + "chroma", ())]),
            region=arrays[prefix + "region"] != 0,
            depth={depth.name: depth for depth in DEPTHS}[entry["depth"]],
            estimator=check_estimator(entry.get("estimator", PAPER)),  # version 1 had no other
            margin=check_margin(entry.get("margin", 0)),
            searched=None if searched is None else searched != 0,
        )
        _check_arrays(model)
        _check_tree(model)
    except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
        raise InputError("The texture model is damaged; open another copy, or learn it again.") from error
    return model


def _node(entry: Any, index: int) -> Node:
    parents, subset = check_parents(entry["parents"], "parents"), entry["subset"]
    entropy, bandwidth, held_out = float(entry["entropy"]), float(entry["bandwidth"]), entry.get("held_out")
    chroma = tuple(map(float, entry.get("chroma", ())))
    node = Node(parents, entropy, bandwidth, subset, bool(entry["pruned"]), chroma, held_out)
    _require(isfinite(entropy) and (held_out is None or isfinite(held_out)))
    _require(all(1e-4 < each < 10 * MAX_GREY for each in (bandwidth, *chroma)))
    _require(isinstance(subset, int) and 0 <= subset < index if index else subset is None and not parents)
    return node


def _check_arrays(model: TextureModel) -> None:
    greys, entropies = model.greys, model.entropy_map
    _require(entropies.dtype == np.float64 and entropies.shape == (2 * check_radius(model.radius) + 1,) * 2)
    _require(greys.dtype == np.float32 and greys.ndim == 2 and len(model.planes) in (1, 3))
    _require(
        (np.isnan(model.planes) == np.isnan(greys)).all() and not (abs(model.planes) > 2 * MAX_GREY).any()
    )
    _require(model.searched is None or model.searched.shape == greys.shape)
    _require(model.region.shape == greys.shape and np.count_nonzero(model.region) <= MAX_SAMPLES)


def _check_tree(model: TextureModel) -> None:
    """Kernels check no bounds, so every node must fit the radius and have samples."""
    _require(isinstance(model.best, int) and 0 <= model.best < len(model.tree))
    _require(all(len(node.chroma) == len(model.planes) - 1 for node in model.tree))
    for node in model.tree[1:]:
        _require(node.parents and node.parents[:-1] == model.tree[node.subset or 0].parents)
    used = {parent for node in model.tree for parent in node.parents}
    plane = half_plane_at(model.half_plane)
    _require(reach_of(list(used)) <= model.radius and all(parent in plane for parent in used))
    _require(fitting_region(model.greys, list(used), model.region).any())


def _require(holds: object) -> None:
    if not holds:
        raise ValueError("not a valid model")
