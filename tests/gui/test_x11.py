"""Offscreen tests cannot show that Qt's X11 plugin loads, nor that the program starts and ends by itself."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from texstudio import read_image

PROGRAM = """
import sys
from PySide6.QtCore import QTimer
from texstudio.gui import app

def open_and_watch(*given, open_window=app.open_window):
    window = open_window(*given)

    def photograph_and_close():
        window.screen().grabWindow(0).save(sys.argv[1])
        print(app.QApplication.platformName())
        window.close()

    window.paint.session.changed.connect(lambda _: QTimer.singleShot(300, window, photograph_and_close))
    return window

app.open_window = open_and_watch
sys.exit(app.main([]))
"""


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="Xvfb is not installed")
def test_the_real_window_shows_the_sample(tmp_path):
    server = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x720x24"]
    environment = {**os.environ, "QT_QPA_PLATFORM": "xcb"}
    environment |= dict.fromkeys(["XDG_CONFIG_HOME", "XDG_STATE_HOME"], str(tmp_path))
    command = [*server, sys.executable, "-c", PROGRAM, str(tmp_path / "screen.png")]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=180)
    assert run.returncode == 0 and "xcb" in run.stdout and "Traceback" not in run.stdout + run.stderr, run
    screen = read_image(tmp_path / "screen.png").pixels.astype(int)
    leaves = screen[..., 0] > screen[..., 2] + 30
    assert np.mean(leaves) > 0.08
