"""How long Repair's hand tools take on a large scan: `python -m benchmarks.repair.retouching [WIDTH]`.

Each time runs from the edit to the rasters being ready for the canvas, as on the window's worker.
"""

import sys
import time

import numpy as np

from benchmarks.measure import peak_gigabytes
from texstudio.core.boxes import whole
from texstudio.document import areas
from texstudio.document.brush import Point
from texstudio.document.history import Step
from texstudio.document.repair import marking, proposals, retouching, reworking
from texstudio.document.repair.damage_settings import DamageSettings
from texstudio.document.repair.display import take_repair_snapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.files.images import Picture, read_image
from texstudio.files.samples import sample_path
from texstudio.gui.canvas.raster import Raster
from texstudio.restoration.shifts import Shift

SPECKS = 3000


def dusty_scan(width):
    """A sample, mirrored out to 3:2, with an infrared plane that shows specks of every strength."""
    pixels, shape = read_image(sample_path("coffee")).pixels, (width * 2 // 3, width)
    pixels = np.pad(pixels, ((0, shape[0] - len(pixels)), (0, width - pixels.shape[1]), (0, 0)), "symmetric")
    infrared, random = np.full(shape, 220, np.uint8), np.random.default_rng(0)
    for top, left in random.integers(0, np.subtract(shape, 6), (SPECKS, 2)):
        infrared[top : top + 6, left : left + 6] = random.integers(150, 220)
    return Picture(pixels, infrared=infrared)


def timed(name, document, edit, *arguments):
    start, cpu = time.perf_counter(), time.process_time()
    edit(document, *arguments)
    snapshot = take_repair_snapshot(document)
    for pieces in snapshot.pieces.values():
        for box, pixels in pieces:
            if box == whole(snapshot.shape):
                Raster(pixels).prepared()
    print(f"{name:44}{time.perf_counter() - start:6.2f} s {time.process_time() - cpu:6.2f} s of CPU")


if __name__ == "__main__":
    document = RepairDocument(Photo.of("scan", dusty_scan(int(sys.argv[1]) if sys.argv[1:] else 6000)))
    take_repair_snapshot(document)
    timed("Find Damage, by infrared", document, proposals.find_damage, DamageSettings())
    timed("Drop a mark", document, proposals.drop, tuple(np.argwhere(document.photo.marks)[0].tolist()))
    for level in (0.6, 0.65, 0.3):
        timed(f"Sensitivity to {level}", document, proposals.find_damage, DamageSettings(sensitivity=level))
    document.set_mask("Clear", np.zeros(document.photo.shape, bool))
    stroke = areas.Area(np.s_[200:300, 200:800], np.full((100, 600), 255, np.uint8))
    retouching.clone(document, stroke, Shift(300, 0), True)  # loads the kernels
    take_repair_snapshot(document)
    timed("A healed clone stroke of 600 × 100 px", document, retouching.clone, stroke, Shift(200, 0), True)
    timed("Its opacity", document, reworking.set_opacity, 50)
    rows, columns = document.photo.shape
    document.mark(Step("Mark"), areas.rectangle((rows, columns), [Point(0, 0), Point(rows, columns / 2)]))
    take_repair_snapshot(document)
    timed("Refine Edge, 32 px wide, from top to bottom", document, marking.refine_edge, 16)
    timed("Feather, 20 px", document, marking.feather, 20)
    print(f"Peak memory: {peak_gigabytes():.1f} GB")
