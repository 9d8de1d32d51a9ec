"""`texstudio grow` to 512² as a whole process: with nothing compiled, then beside importing its libraries."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.measure import seconds
from texstudio.files.samples import sample_path

with tempfile.TemporaryDirectory() as folder:

    def python(*arguments, status=0):
        environment = {**os.environ, "NUMBA_CACHE_DIR": folder}
        done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True)
        assert done.returncode == status, done.stderr

    grow = partial(python, "-m", "texstudio", "grow", sample_path("gravel"), "-o", "out.png", "--size")
    print(f"First start: {seconds(lambda: grow('512x512'), 1):.1f} s")
    later = seconds(lambda: grow("512x512"), 7)
    imports = seconds(lambda: python("-c", "import numba, scipy.ndimage, pyvips"), 7)
    print(f"Later starts: {later:.2f} s, {later / imports:.2f} × the imports")
    print(f"Refusing a size past the limit: {seconds(lambda: grow('20000x20000', status=2), 3):.2f} s")
