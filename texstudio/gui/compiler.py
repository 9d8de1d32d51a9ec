"""Compiling each part of the program when it is first needed, or sooner if the window is idle.

Compiling keeps the GIL busy, which would make the window stutter. So a child process does it, and this
one then loads the kernels from the disk cache. `jobs.warm_up` lists the parts.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

from texstudio.compiling.cache import is_warm
from texstudio.core.run import OnProgress, Progress
from texstudio.jobs.warm_up import PARTS


def _child_for(part: str, is_urgent: bool) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", "texstudio.jobs.warm_up", part]
    flags = 0 if is_urgent else getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # on Windows
    child = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, creationflags=flags
    )
    if not is_urgent and sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, os.nice(0) + 5)
    return child


class Compiler:
    def __init__(self) -> None:
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._starting = threading.Lock()  # the worker starts parts, and so does the GUI thread

    def start(self, part: str, is_urgent: bool = True) -> None:
        """Begin compiling, unless the cache holds this part already."""
        with self._starting:
            if part not in self._children and not is_warm(part):
                self._children[part] = _child_for(part, is_urgent)

    def work_ahead(self) -> bool:
        """Begin the next part that is missing, unless one is under way. False once nothing is left to do."""
        for part in PARTS:
            if any(map(self.is_running, PARTS)):
                break
            self.start(part, is_urgent=False)
        return any(map(self.is_running, PARTS))

    def is_running(self, part: str) -> bool:
        """False too if the child failed: the kernels are then compiled here, on first use."""
        return part in self._children and self._children[part].poll() is None

    def wait(self, progress: OnProgress, *parts: str) -> None:
        for part in parts:
            self.start(part)
        while any(map(self.is_running, parts)):
            progress(Progress(0.0, "preparing the engine, which happens only once"))
            time.sleep(0.1)

    def stop(self) -> None:
        for child in list(self._children.values()):
            child.terminate()
            child.wait()
