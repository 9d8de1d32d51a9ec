"""Texture Studio: textures from examples. Only the names in `__all__` are public.

The examples in the docstrings follow `import numpy as np` and `import texstudio as ts`.

An image is an array of (rows, columns) or (rows, columns, 1 to 4), of uint8, uint16 or float32. Other floats
become float32. A mask is a boolean array of (rows, columns). Inputs are never changed, and bad ones raise
`InputError`.

All long work takes these keywords:

seed
    The same inputs and seed give the same bytes, on any number of threads.
threads
    How many to use. None uses every core.
progress
    A function that is called, on your thread, with an object that has `.fraction`, `.stage` and `.preview`.
    It may raise `Cancelled` to stop the work.
"""

import lazy_loader as _lazy

# Each name in __init__.pyi is imported on first use, so that a program loads only what it needs.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
