"""What editing needs of boxes, beyond `core.boxes`."""

from texstudio.core.boxes import Box


def whole(shape: tuple[int, int]) -> Box:
    return slice(0, shape[0]), slice(0, shape[1])


def corner(box: Box) -> tuple[int, int]:
    return box[0].start, box[1].start


def union(a: Box, b: Box) -> Box:
    rows, columns = (slice(min(p.start, q.start), max(p.stop, q.stop)) for p, q in zip(a, b, strict=True))
    return rows, columns
