"""Pens that a test moves, in a real window in the test's own process."""

import itertools
import time
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from plumbago.app.workspace import Workspace
from plumbago.devices.samples import PenSample
from plumbago.scene.opening import Choices
from plumbago.view.context import open_window
from support.display import on_display, until

HZ = 240
GRADE_8B = (188, 190)
"""Its button in the panel."""


class HeldPens:
    """A source whose samples the test gives."""

    name = "Test pens"

    def __init__(self):
        self.samples, self.closed, self.t_s, self._last = [], False, time.perf_counter(), {}

    def put(self, place, pen="pen", **state):
        self.t_s += 1 / HZ
        self._last[pen] = PenSample(pen, self.t_s, **{"window": tuple(place)} | state)
        self.samples.append(self._last[pen])

    def slide(self, *corners, steps=20, pressure=0.6, **state):
        """Touching, and staying down at the end."""
        for place in np.concatenate([np.linspace(*leg, steps) for leg in itertools.pairwise(corners)]):
            self.put(place.tolist(), touching=True, pressure=pressure, **state)

    def lift(self, pen="pen", in_reach=False):
        self.samples.append(replace(self._last[pen], t_s=self.t_s, touching=False, pressure=0.0, in_reach=in_reach))

    def take(self):
        samples, self.samples = self.samples, []
        return samples

    def close(self):
        self.closed = True


class Desk:
    def __init__(self, window, studio):
        self.window, self.studio, self.workspace, self.canvas = window, studio, studio.workspace, studio.canvas
        self.pens = HeldPens()
        studio.pens.add(self.pens)

    def frame(self):
        import glfw

        glfw.poll_events()
        self.studio.frame()

    def settle(self):
        self.frame()
        while self.studio.controls.gui_frames_due:
            self.frame()

    def until(self, condition, what):
        return until(lambda: self.settle() or condition(), what)

    @property
    def marks(self):
        return list(self.workspace.easel.history)

    def path_px(self, index=-1):
        return self.canvas.camera.to_px(self.marks[index][0].samples[:, 1:3])


@contextmanager
def window_on(display, size=(900, 700), at=(0, 0)):
    with on_display(display), open_window(size) as window:
        import glfw

        glfw.set_window_pos(window.handle, *at)
        glfw.show_window(window.handle)
        yield window


@contextmanager
def desk_in(window, *options, kind=None, size="60x40mm"):
    from plumbago.app.studio import Studio

    studio = (kind or Studio)(window, Workspace(None, Choices({"size": size, "dpi": 200}, backend="cpu")), *options)
    try:
        desk = Desk(window, studio)
        desk.settle()
        yield desk
    finally:
        studio.release()
