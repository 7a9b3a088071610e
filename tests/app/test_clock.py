"""The times that the window gives its samples, on a clock that the test moves."""

import time
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import ndimage

import plumbago as pb
from plumbago.app import canvas, clock, pen_stroke, pens
from plumbago.app.canvas import Drag
from plumbago.app.workspace import Workspace
from plumbago.devices.feel import Feel
from plumbago.drawing.picture import picture_of
from plumbago.formats.stroke import T_S
from plumbago.scene.opening import Choices
from support.pens import Desk, Windowless

FRAME_S = 1 / 60


class TimedDesk(Desk):
    def __init__(self, monkeypatch, workspace=None):
        self.now_s = time.perf_counter()
        for module in (canvas, clock, pen_stroke, pens):
            monkeypatch.setattr(module, "time", SimpleNamespace(perf_counter=lambda: self.now_s))
        super().__init__(None, Windowless(workspace and workspace()))
        self.pens.t_s = self.now_s

    def frame(self):
        self.now_s = self.pens.t_s
        super().frame()

    def wait(self, seconds):
        """Sleeps as the window would: there is a frame only when one is asked for."""
        until_s = self.pens.t_s + seconds
        while (patience_s := self.studio.pens.patience_s()) is not None and self.now_s + patience_s < until_s:
            self.pens.t_s += max(patience_s, FRAME_S)
            self.frame()
        self.now_s = self.pens.t_s = until_s

    def times_s(self, index=-1):
        return self.marks[index][0].samples[:, T_S]


@pytest.fixture
def desk(monkeypatch):
    return TimedDesk(monkeypatch)


def test_pens_and_the_mouse_stamp_their_samples_from_one_clock(desk):
    desk.line(pen="a")
    desk.wait(2)
    desk.line(pen="b", serial="b")
    desk.wait(3)
    desk.canvas.press(Drag.DRAW, (400, 300))
    desk.canvas.release()
    gaps_s = [desk.times_s(index + 1)[0] - desk.times_s(index)[-1] for index in (0, 1)]
    assert gaps_s == pytest.approx([2, 3], abs=0.01)


@pytest.mark.parametrize("smoothing_mm", [0.0, 5.0])
def test_a_silent_pen_rests_in_ink_and_its_blot_replays_the_same(desk, smoothing_mm):
    desk.studio.pens.feel = Feel(smoothing_mm=smoothing_mm)
    desk.workspace.case.choose("felt-pen")
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    desk.wait(2)
    desk.line((500, 300), (600, 300))
    [(stroke, tool)] = desk.marks
    resting = stroke.samples[19 : -20 - bool(smoothing_mm)]
    assert len(resting) > 20 and not np.ptp(resting[:, 1:], axis=0).any()
    assert np.ptp(resting[:, T_S]) == pytest.approx(2, abs=0.12) and (np.diff(desk.times_s()) >= 0).all()
    again = pb.Drawing(size="60x40mm", dpi=200)
    again.draw(stroke, tool)
    assert np.array_equal(again.image(), picture(desk))
    assert desk.studio.pens.patience_s() is None


def picture(desk):
    return picture_of(desk.workspace.easel.sheet, desk.workspace.easel.lamp)


@pytest.mark.parametrize(("slot", "counts"), [("graphite", (2, 2)), ("highlighter", (50, 250))])
def test_a_mouse_held_for_an_hour_rests_only_in_ink_and_ever_less_often(desk, slot, counts):
    desk.workspace.case.choose(slot)
    desk.canvas.press(Drag.DRAW, (400, 300))
    desk.wait(3600)
    desk.canvas.release()
    assert counts[0] <= len(desk.times_s()) <= counts[1] and np.ptp(desk.times_s()) == pytest.approx(3600)


def test_a_blot_grows_while_the_pen_is_still_down(desk):
    desk.workspace.case.choose("felt-pen")
    desk.pens.slide((400, 300), (500, 300))
    areas = []
    for seconds in (0, 0.5, 3):
        desk.frame()
        desk.wait(seconds)
        areas.append((picture(desk)[..., 1] < 128).sum())
    assert areas[0] + 10 < areas[1] < areas[2] - 10


def test_a_highlighter_merges_with_its_wet_ink_and_darkens_what_the_mouse_left_to_dry(desk):
    desk.workspace.case.choose("highlighter")
    desk.workspace.case.change(colour="sky")
    desk.canvas.press(Drag.DRAW, (400, 300))
    desk.canvas.move((800, 300))
    desk.canvas.release()
    for x, seconds in ((500, 0.1), (700, 30)):
        desk.wait(seconds)
        desk.line((x, 200), (x, 400))
    columns, rows = (desk.canvas.camera.to_mm([(500, 300), (600, 300), (700, 300)]) * 200 / 25.4).astype(int).T
    wet, once, dry = ndimage.uniform_filter(picture(desk)[..., 0].astype(float), 9)[rows, columns]
    assert once - dry > 15 and abs(once - wet) < (once - dry) / 3


@pytest.mark.parametrize("undone", [False, True])
def test_the_clock_carries_on_in_a_reopened_document_after_its_ink_has_dried(monkeypatch, tmp_path, undone):
    drawing, marker = pb.Drawing(size="60x40mm", dpi=200), pb.tool("highlighter")
    drawing.draw(pb.Stroke([5, 50], 20, t_s=[500, 501]), marker)
    drawing.draw(pb.Stroke([5, 50], 30, t_s=[3, 4]), "2B")
    for _ in range(2 * undone):
        drawing.undo()
    drawing.save(path := tmp_path / "a.plumbago")
    desk = TimedDesk(monkeypatch, lambda: Workspace(path, Choices(backend="cpu")))
    desk.line()
    assert 501 + 3 * marker.recipe.drying_s < desk.times_s()[0] < 600


def test_the_clock_carries_on_after_a_replay(desk):
    desk.workspace.player._start([(pb.Stroke([5, 50], 20, t_s=[900, 901]), pb.tool("felt-pen"))])
    desk.workspace.advance(10)
    desk.line()
    assert 902 < desk.times_s()[0] < 1000
