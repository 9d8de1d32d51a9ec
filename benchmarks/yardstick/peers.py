"""The tools a user would pick instead, each at the settings its own front end uses."""

import ctypes
from functools import partial

import cv2
import gmic
import numpy as np
import patchmatch
from resynthesizer.resynthesizer import ImageBuffer, TImageSynthParameters, resynthesizer_lib


def _gmic(script: str, *images: np.ndarray) -> np.ndarray:
    stack = gmic.ImageList([gmic.Image.from_yxc(np.atleast_3d(x).astype(np.float32)) for x in images])
    gmic.run(f"v -99 srand 1 {script} keep[0] cut 0,255 round", stack)
    return np.array(stack[0].yxc, np.uint8)


def _resynthesize(
    image: np.ndarray, target: np.ndarray, corpus: np.ndarray, context: int, neighbours: int, probes: int
) -> np.ndarray:
    arrays = [image.copy(), _white(target), _white(corpus)]
    byte_pointer = ctypes.POINTER(ctypes.c_ubyte)
    buffers = [
        ImageBuffer(a.ctypes.data_as(byte_pointer), a.shape[1], a.shape[0], a.strides[0]) for a in arrays
    ]
    settings = TImageSynthParameters(0, 0, context, 0.0, 0.117, neighbours, probes)
    progress = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_void_p)(lambda *_: None)
    cancel = ctypes.byref(ctypes.c_int(0))
    error = resynthesizer_lib.imageSynth2(
        *map(ctypes.byref, buffers), 0, ctypes.byref(settings), progress, None, cancel
    )
    if error:
        raise RuntimeError(f"Resynthesizer failed with code {error}")
    return arrays[0]


def _resynthesizer_grow(source: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    (height, width), rows = shape, source.shape[0]
    canvas = np.zeros((max(height, rows), width + source.shape[1], 3), np.uint8)
    target, corpus = np.zeros((2, *canvas.shape[:2]), bool)
    canvas[:rows, width:], corpus[:rows, width:], target[:height, :width] = source, True, True
    return _resynthesize(canvas, target, corpus, 0, 30, 200)[:height, :width]


def _resynthesizer_heal(photo: np.ndarray, hole: np.ndarray) -> np.ndarray:
    near = cv2.distanceTransform(_white(~hole), cv2.DIST_L2, cv2.DIST_MASK_PRECISE) <= 50
    return _resynthesize(photo, hole, near & ~hole, 1, 16, 500)


def _white(mask: np.ndarray) -> np.ndarray:
    return mask.astype(np.uint8) * 255


GROW = {
    "gmic": lambda source, shape: _gmic(f"syntexturize_matchpatch {shape[1]},{shape[0]}", source),
    "resynthesizer": _resynthesizer_grow,
}
FILL = {
    "gmic": partial(_gmic, "inpaint_matchpatch[0] [1]"),
    "resynthesizer": _resynthesizer_heal,
    "pypatchmatch": lambda photo, hole: patchmatch.inpaint(photo, _white(hole), patch_size=3),
}
