"""Changes to a stack of layers. Each makes a new mixture, and leaves the old one as it was."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from texstudio.core.boxes import Box, Wrap, whole
from texstudio.core.errors import InputError
from texstudio.core.limits import MAX_SOURCES
from texstudio.document.paint.keeping import Forebears, changed
from texstudio.document.paint.mixture import Mixture
from texstudio.files.tables import scale_table
from texstudio.layers.layer import AMONG, LIQUID, AnyLayer, Decal, Layer, Rule
from texstudio.materials.material import Material
from texstudio.materials.sizes import zoom_for

AS_A_DECAL = "as a decal"
_DECAL_SHARE = 0.5  # of the canvas's shorter side: a new decal of no stated size is at most this large


def layer_of(mixture: Mixture, number: int) -> AnyLayer:
    """The window may ask for one that an earlier edit has just removed."""
    if not 0 <= number < len(mixture.layers):
        raise InputError(f"There is no layer {number + 1}. Choose another layer.")
    return mixture.layers[number]


def added(mixture: Mixture, layers: Sequence[AnyLayer], place: int | None = None) -> Mixture:
    """On top, or at this place. Each gets a seed of its own."""
    old, first = mixture.layers, 1 + max(each.seed or 0 for each in mixture.layers)
    place = len(old) if place is None else place
    new = [replace(each, seed=first + n) for n, each in enumerate(layers)]
    forebears = [*range(place), *[None] * len(new), *range(place, len(old))]
    return _restacked(mixture, [*old[:place], *new, *old[place:]], forebears)


def split(mixture: Mixture, number: int, parts: Sequence[tuple[Material, np.ndarray]]) -> Mixture:
    """A layer gives way to one for each source. Their regions are stretched over the canvas."""
    layer = layer_of(mixture, number)
    assert isinstance(layer, Layer) and layer.mask is not None
    within = layer.mask if number else np.full(mixture.shape, 255, np.uint8)
    masks = np.minimum(scale_table(np.stack([region for _, region in parts]), mixture.shape), within)
    masks[0] = within  # so that no gap opens between them
    way: dict[str, Any] = {} if number else {"lies": AMONG, "amount": 100.0, "rules": ()}
    layers = [
        replace(layer, source=source, mask=mask, **way)
        for (source, _), mask in zip(parts, masks, strict=True)
    ]
    return removed(added(mixture, layers, number + 1), number)


def removed(mixture: Mixture, number: int) -> Mixture:
    return reordered(mixture, [each for each in range(len(mixture.layers)) if each != number])


def moved_to(mixture: Mixture, number: int, place: int) -> Mixture:
    order, _ = list(range(len(mixture.layers))), layer_of(mixture, number)
    order.insert(max(place, 0), order.pop(number))
    return mixture if order == sorted(order) else reordered(mixture, order)


def reordered(mixture: Mixture, order: Sequence[int]) -> Mixture:
    return _restacked(mixture, [mixture.layers[each] for each in order], order)


def duplicated(mixture: Mixture, number: int) -> Mixture:
    """The copy goes just above it, with the same pieces."""
    layers, own = list(mixture.layers), layer_of(mixture, number)
    copy = replace(own, source=replace(own.source, name=f"{own.source.name} copy"))
    layers.insert(
        number + 1,
        replace(copy, mask=copy.mask.copy()) if isinstance(copy, Layer) and copy.mask is not None else copy,
    )
    return _restacked(mixture, layers, [*range(number + 1), *range(number, len(mixture.layers))])


def adjusted(mixture: Mixture, number: int, **changes: Any) -> Mixture:
    """With other settings for a layer, or for its source. It may also be made to lie `AS_A_DECAL`, or not."""
    layer = layer_of(mixture, number)
    if changes.get("lies") == AS_A_DECAL:
        return _with(
            mixture,
            number,
            layer if isinstance(layer, Decal) else decal_of(mixture, layer.source, layer.seed),
        )
    if isinstance(layer, Decal) and "lies" in changes:
        layer = Layer(layer.source, np.full(mixture.shape, 255, np.uint8), seed=layer.seed)
    own = {each.name for each in fields(layer)}
    if of_source := {name: changes.pop(name) for name in set(changes) - own}:
        changes["source"] = replace(layer.source, **of_source)
    return _with(mixture, number, replace(layer, **changes))


def with_rule(mixture: Mixture, number: int, rule: Rule) -> Mixture:
    """A layer that is painted nowhere is filled, or the rule would have nothing to act on."""
    layer = layer_of(mixture, number)
    if isinstance(layer, Decal) or layer.mask is None:
        return mixture
    return adjusted(
        mixture, number, rules=[*layer.rules, rule], mask=layer.mask if layer.mask.any() else ~layer.mask
    )


def rule_changed(mixture: Mixture, number: int, place: int, change: Callable[[Rule], list[Rule]]) -> Mixture:
    """`change` gives what is to stand in the rule's place."""
    rules = list(getattr(layer_of(mixture, number), "rules", ()))
    if place >= len(rules):
        return mixture
    rules[place : place + 1] = change(rules[place])
    return adjusted(mixture, number, rules=rules)


def shifted(mixture: Mixture, number: int, down: int, right: int) -> Mixture:
    """A decal moves. So do a layer's mask and rules, while its pieces stay in line with the canvas."""
    layer = layer_of(mixture, number)
    if isinstance(layer, Decal):
        return adjusted(mixture, number, centre=(layer.centre[0] + down, layer.centre[1] + right))
    assert layer.mask is not None
    mask = _shifted(layer.mask, (down, right), mixture.stack.canvas.wrap)
    offset = np.add(layer.offset, (down, right))
    return adjusted(mixture, number, mask=mask, offset=tuple(offset))


def decal_of(mixture: Mixture, source: Material, seed: int | None = None) -> Decal:
    """In the middle of the canvas, and at its real size or else one that fits."""
    side = max(source.shape) * zoom_for(source, mixture.stack.canvas.pixel)
    scale = 100.0 if source.width else min(100 * _DECAL_SHARE * min(mixture.shape) / side, 100)
    return Decal(source, (mixture.shape[0] / 2, mixture.shape[1] / 2), scale=max(round(scale), 1), seed=seed)


def differing(old: Mixture, new: Mixture) -> list[Box]:
    """Boxes outside which two mixtures look the same."""
    one, other = old.stack, new.stack
    before, after = (list(zip(each.layers, each.stack.sheets, strict=True)) for each in (old, new))
    is_alike = (one.canvas, one.pixel_format, old.recipe.profile) == (
        other.canvas,
        other.pixel_format,
        new.recipe.profile,
    )
    if not is_alike or one.kept or other.kept:
        return [whole(new.shape)]
    first = next(
        (n for n, pair in enumerate(zip(before, after, strict=False)) if pair[0] != pair[1]),
        min(len(before), len(after)),
    )
    return [
        box
        for stack, own, others in ((one, before, after), (other, after, before))
        for number in range(first, len(own))
        # A liquid's level follows all that lies beneath it.
        if own[number : number + 1] != others[number : number + 1]
        or getattr(own[number][0], "lies", "") == LIQUID
        for box in stack.extent(number)
    ]


def _with(mixture: Mixture, number: int, layer: AnyLayer) -> Mixture:
    return changed(mixture, [*mixture.layers[:number], layer, *mixture.layers[number + 1 :]])


def _restacked(mixture: Mixture, layers: Sequence[AnyLayer], forebears: Forebears) -> Mixture:
    if len(layers) > MAX_SOURCES:
        raise InputError(f"A painting may have up to {MAX_SOURCES} layers and decals; remove one first.")
    return changed(mixture, layers, forebears)


def _shifted(mask: np.ndarray, steps: tuple[int, int], wrap: Wrap) -> np.ndarray:
    for axis, (step, wraps) in enumerate(zip(steps, wrap, strict=True)):
        mask = mask.take(np.arange(mask.shape[axis]) - step, axis, mode="wrap" if wraps else "clip")
    return mask
