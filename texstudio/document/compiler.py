"""The first run's compiling.

Numba holds the GIL while it compiles, which would freeze the window. So a child process does it, and
this one then loads the kernels from the disk cache.
"""

import subprocess
import sys
import time

from texstudio.core.run import OnProgress, Progress


class Compiler:
    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        """Begin compiling, unless the cache is full already."""
        from texstudio.jobs.warm_up import is_warm  # kept off the path to the first paint

        if self._child is None and not is_warm():
            command = [sys.executable, "-m", "texstudio.jobs.warm_up"]
            self._child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)

    @property
    def is_running(self) -> bool:
        """False too if the child failed: the kernels are then compiled here, on first use."""
        return self._child is not None and self._child.poll() is None

    def wait(self, progress: OnProgress) -> None:
        self.start()
        while self.is_running:
            progress(Progress(0.0, "preparing the engine, which happens only once"))
            time.sleep(0.1)

    def stop(self) -> None:
        if self._child is not None:
            self._child.terminate()
            self._child.wait()
