"""A question for the classifier: labelled examples, an image, and which kind to ask."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from texstudio.figures.appearance import label_picture
from texstudio.files.colour import to_display
from texstudio.files.images import read_image
from texstudio.jobs.structure.classifying import class_files
from texstudio.materials.material import Material
from texstudio.structure.classify import KINDS

COLUMNS = "Class", "Examples", "Score"  # of the table of classes

Ranking = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Lineup:
    examples: tuple[Material, ...] = ()  # each bears its class's name
    query: Material | None = None
    kind: str = KINDS[0]

    @property
    def classes(self) -> dict[str, list[np.ndarray]]:
        classes: dict[str, list[np.ndarray]] = {}
        for each in self.examples:
            classes.setdefault(each.name, []).append(each.pixels)
        return classes

    @property
    def is_complete(self) -> bool:
        return self.query is not None and len(self.classes) > 1


@dataclass(frozen=True, eq=False)
class Segmentation:
    labels: np.ndarray  # indices of the lineup's classes
    tinted: np.ndarray  # uint8 RGBA: the image, in their colours

    @staticmethod
    def of(query: Material, labels: np.ndarray) -> "Segmentation":
        tinted = to_display(query.pixels, query.profile)
        tinted[..., :3] = tinted[..., :3] // 2 + label_picture(labels) // 2
        return Segmentation(labels, tinted)


def examples_in(folder: Path) -> list[Material]:
    classes = class_files(folder)
    return [
        Material.from_picture(name, read_image(path)) for name, paths in classes.items() for path in paths
    ]
