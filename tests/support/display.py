"""A private X server, and the real window driven on it as a user would."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

from support import needs

PATIENCE_S = 180
"""A first run compiles its kernels."""


@contextmanager
def x_server():
    if sys.platform != "linux":
        needs.lacking("the window is tested under Xvfb, on Linux")
    needs.programs("Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x800x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            display = f":{int(server.stdout.readline())}"
            _need_opengl(display)
            yield display
        finally:
            server.terminate()


def _need_opengl(display):
    probe = "from plumbago.view.context import describe_opengl; print(describe_opengl())"
    report = subprocess.check_output([sys.executable, "-c", probe], env=environment(display), text=True)
    if report.startswith("cannot"):
        needs.lacking(f"Mesa is not installed: {report.strip()}")


def environment(display=None):
    kept = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    return kept | {"XDG_SESSION_TYPE": "x11"} | ({"DISPLAY": display} if display else {})


def until(condition, what, patience_s=30):
    deadline = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return found


@contextmanager
def on_display(display):
    """For a window in the test's own process."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", display)
        patch.setenv("XDG_SESSION_TYPE", "x11")
        patch.delenv("WAYLAND_DISPLAY", raising=False)
        yield


class Driven:
    """The mouse and keys, and what is on the screen."""

    def __init__(self, display):
        needs.programs("xdotool")
        self._display, self._window = display, None

    def _xdotool(self, *arguments):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.run(
            command, env=environment(self._display), capture_output=True, text=True, timeout=60
        ).stdout

    def keys(self, *keys):
        for key in keys:
            self.do("key", key)

    def answer(self, text):
        self.do("type", text)
        self.keys("Return")

    def click(self, x, y, button=1):
        self.do("mousemove", round(x), round(y), "mousedown", button, "mouseup", button)

    def drag(self, *places, button=1):
        moves = [word for x, y in places for word in ("mousemove", round(x), round(y))]
        self.do(*moves[:3], "mousedown", button, *moves[3:], "mouseup", button)

    def resize(self, width, height):
        self.do("windowsize", "--sync", self._window, width, height)

    @property
    def title(self):
        return self._xdotool("getwindowname", self._window).strip()

    def screen(self):
        return np.asarray(ImageGrab.grab(xdisplay=self._display)).astype(int)

    def grey(self):
        return self.screen().mean(axis=2)


class WindowProcess(Driven):
    def __init__(self, display, folder, *arguments):
        super().__init__(display)
        command = [sys.executable, "-m", "plumbago", *map(str, arguments)]
        self.process = subprocess.Popen(command, cwd=folder, env=environment(display))

    def wait_until_open(self):
        def found():
            assert self.process.poll() is None, "the window's process ended"
            return self._xdotool("search", "--onlyvisible", "--pid", self.process.pid).split()

        self._window = until(found, "the window", PATIENCE_S)[0]
        self.do("windowfocus", "--sync", self._window, "mousemove", 700, 5)

    def _busy_ticks(self):
        return sum(map(int, Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]))

    def _wants_to_run(self):
        """On a busy machine it may get no tick for a long while."""
        return Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[0] in "RD"

    def is_idle_for(self, seconds):
        if self.process.poll() is not None:
            return True
        before = self._busy_ticks()
        time.sleep(seconds)
        return not self._wants_to_run() and self._busy_ticks() == before

    def do(self, *arguments):
        """Run xdotool, and wait until the window has gone back to sleep."""
        self._xdotool(*arguments)
        until(lambda: self.is_idle_for(0.2), "the window to fall idle", PATIENCE_S)

    def sheet_box(self):
        """Left, top, right and bottom of the paper on screen."""
        paper = self.grey()[:, 280:] > 170
        columns, rows = np.flatnonzero(paper.any(axis=0)), np.flatnonzero(paper.any(axis=1))
        return np.array([columns[0] + 280, rows[0], columns[-1] + 281, rows[-1] + 1])
