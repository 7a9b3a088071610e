"""Pens that a test moves, in a real window in the test's own process, or in none."""

import itertools
import time
from contextlib import contextmanager
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from plumbago.app.canvas import Canvas, Drag
from plumbago.app.pens import Pens
from plumbago.app.workspace import Workspace
from plumbago.devices.echoes import Echoes
from plumbago.devices.samples import PenSample
from plumbago.devices.sources import MergedPens
from plumbago.scene.opening import Choices
from plumbago.view.camera import Area
from plumbago.view.context import open_window
from support.display import on_display, until
from support.marks import plane

HZ = 240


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


def small_workspace(source=None, **sheet):
    return Workspace(source, Choices({"size": "60x40mm", "dpi": 200} | sheet, backend="cpu"))


class Windowless:
    """As much of a studio as pens need, with no panel."""

    px_per_real_mm, gui_frames_due, gui_is_busy = 2.0, 0, False

    def __init__(self, workspace=None):
        self.workspace, self.controls, self.said = workspace or small_workspace(), self, []
        self.canvas = Canvas(self.workspace, Area(276, 0, 900, 700))
        self.pens = Pens(Echoes(MergedPens()), self.workspace, self.canvas, self, self.said.append)

    def locate(self, sample):
        return sample.window

    def gui_covers(self, _):
        return False

    def drag_by_keys(self):
        return Drag.DRAW

    def end_typing(self, _):
        pass

    def wake_gui(self):
        pass

    def frame(self):
        self.pens.advance()
        self.canvas.deposit()


class Desk:
    def __init__(self, window, studio):
        self.window, self.studio, self.workspace, self.canvas = window, studio, studio.workspace, studio.canvas
        self.pens = HeldPens()
        studio.pens.add(self.pens)

    def frame(self):
        if self.window:
            import glfw

            glfw.poll_events()
        self.studio.frame()

    def settle(self):
        self.frame()
        while self.studio.controls.gui_frames_due:
            self.frame()

    def until(self, condition, what):
        return until(lambda: self.settle() or condition(), what)

    def tap(self, place, pen="pen", **state):
        self.pens.put(place, pen, touching=True, pressure=0.5, **state)
        self.pens.lift(pen)
        self.settle()

    def button(self, label):
        """Where its middle is, in the panel or a dialog."""
        from slimgui import imgui

        places, button = {}, imgui.button

        def noted(text, *arguments):
            clicked = button(text, *arguments)
            places[text] = np.mean([imgui.get_item_rect_min(), imgui.get_item_rect_max()], axis=0).tolist()
            return clicked

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(imgui, "button", noted)
            self.studio.controls.wake_gui()
            self.settle()
        return places[label]

    def click(self, *labels, **state):
        for label in labels:
            self.tap(self.button(label), **state)

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            self.studio.controls._shortcuts[shortcut]()

    def line(self, start=(400, 300), end=(500, 300), pen="pen", **state):
        self.pens.slide(start, end, pen=pen, **state)
        self.pens.lift(pen)
        self.settle()

    def graphite(self):
        return plane(SimpleNamespace(_easel=self.workspace.easel))

    def pressures(self, index=-1):
        return self.marks[index][0].samples[:, 3]

    @property
    def marks(self):
        return list(self.workspace.easel.history)

    @property
    def tools(self):
        return [tool for _, tool in self.marks]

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
def desk_in(window, *options, workspace=None):
    from plumbago.app.studio import Studio

    studio = Studio(window, workspace or small_workspace(), *options)
    try:
        desk = Desk(window, studio)
        desk.settle()
        yield desk
    finally:
        studio.release()
