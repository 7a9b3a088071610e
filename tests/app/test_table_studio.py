"""The drawing window on a simulated table, in the test's own process."""

import itertools
import socket
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest

import plumbago as pb
from plumbago.app.workspace import Workspace
from plumbago.devices.feel import Feel
from plumbago.devices.sources import PenOptions
from plumbago.errors import PlumbagoError
from plumbago.scene.opening import Choices
from plumbago.view.camera import Area
from plumbago.view.context import open_window
from support.display import Driven, on_display
from support.pens import Desk
from support.rig import BEAMERS, SIZE_MM, Beamer, light_on, on_table, patch, pen_at, true_table, unevenness
from support.tuio import INDEX_FINGER, STYLUS, free_port, pointers


class Seat(Desk):
    """Someone at the table. Places are its millimetres."""

    def __init__(self, window, studio, display, patcher):
        from slimgui import imgui

        super().__init__(window, studio)
        self.driven, self._buttons, button = Driven(display), {}, imgui.button
        self.least_button_px = np.inf

        def noted(label, *rest):
            clicked = button(label, *rest)
            self.least_button_px = min(self.least_button_px, *imgui.get_item_rect_size())
            self._buttons[label.lstrip("#").split("#")[0]] = (
                np.add(imgui.get_item_rect_min(), imgui.get_item_rect_max()) / 2
            )
            return clicked

        patcher.setattr(imgui, "button", noted)

    def in_mm(self, place_px):
        return self.studio.picture.from_table.inverse(place_px)

    def place_of(self, label):
        return self.in_mm(self._buttons[label])

    def stroke(self, start, end=None):
        for place in np.linspace(start, start if end is None else end, 4):
            self.pens.put((0, 0), surface=pen_at(place), touching=True, pressure=0.8)
            if end is not None:
                self.frame()
        self.pens.lift()
        self.settle()

    def tap(self, label):
        self.stroke(self.place_of(label))

    @property
    def last_path_mm(self):
        return self.marks[-1][0].samples[[0, -1], 1:3]

    def mouse(self, *words):
        self.driven._xdotool(*words)


@pytest.fixture
def sit(display, monkeypatch, here):
    @contextmanager
    def sit(table, size=SIZE_MM, tuio_port=None):
        with on_display(display), open_window((64, 64)) as window:
            from plumbago.app.table.studio import TableStudio

            workspace = Workspace(None, Choices({"size": size, "dpi": 50, "paper": "bristol"}, backend="cpu"))
            studio = TableStudio(window, workspace, PenOptions(tuio_port), table)
            try:
                seat = Seat(window, studio, display, monkeypatch)
                studio._show_window()
                seat.settle()
                yield seat
            finally:
                studio.release()

    return sit


def test_a_pen_alone_works_the_case_reaches_the_whole_sheet_and_names_a_file(sit, here):
    with sit(true_table([replace(beamer, pixels=(300, 380)) for beamer in BEAMERS])) as seat:
        seat.tap("6B")
        under_case = seat.place_of("6B")
        seat.tap("Put away")
        seat.stroke(under_case, (600, 300))
        np.testing.assert_allclose(seat.last_path_mm, [under_case, (600, 300)], atol=0.01)
        assert [tool.name for _, tool in seat.marks] == ["6B"]

        under_tab = seat.place_of("Pencil case")
        seat.stroke(under_tab, under_tab + np.array([800, -10]))
        assert seat.place_of("Pencil case") - under_tab == pytest.approx([800, -10], abs=2)
        seat.stroke(under_tab, (1, 840))
        np.testing.assert_allclose(seat.last_path_mm, [under_tab, (1, 840)], atol=0.01)

        seat.tap("Pencil case")
        seat.tap("Slide")
        seat.stroke((300, 300), (350, 320))
        assert seat.in_mm(seat.canvas.camera.origin_px) == pytest.approx([50, 20], abs=0.01)
        seat.tap("Slide")
        seat.tap("-")
        assert seat.studio.scale.ratio == "1:1.41"
        seat.tap("1:1")
        seat.stroke((100, 100), (400, 500))
        np.testing.assert_allclose(seat.last_path_mm, [(100, 100), (400, 500)], atol=0.01)

        seat.tap("Save as")
        for key in ("Shift", "a", "x", "Delete", "2"):
            seat.stroke(seat.in_mm(seat.studio.keypad.keys[key].centre))
        seat.tap("Save")
        seat.until(lambda: seat.workspace.name == "A2", "the save")
        assert (here / "A2.plumbago").is_file()
        assert len(seat.marks) == 3

        seat.pens.put((0, 0), surface=pen_at((600, 600)))
        seat.settle()
        seat.stroke((700, 700), seat.place_of("6B"))
        in_parts = seat.driven.screen()
        seat.studio._changes.add(Area(0, 0, *seat.studio.picture.size))
        seat.studio.controls.wake_gui()
        seat.frame()
        assert np.abs(seat.driven.screen() - in_parts).max() <= 1


def test_over_tuio_two_pens_keep_their_tools_and_touches_smudge_slide_and_work_the_case(sit, monkeypatch):
    monkeypatch.setattr("plumbago.devices.tuio.SILENCE_S", 600)  # unlike a real tracker, this one waits for each frame
    port, numbers = free_port(), itertools.count(1)
    table = true_table([replace(beamer, pixels=(300, 380)) for beamer in BEAMERS])
    with sit(table, tuio_port=port) as seat, socket.socket(type=socket.SOCK_DGRAM) as tracker:

        def touch(kind, paths, **state):
            """`paths` holds the ends of each session's."""
            steps = [{key: pen_at(np.linspace(*ends, 3)[step]) for key, ends in paths.items()} for step in range(3)]
            for places in [*steps, {}]:
                tracker.sendto(pointers(next(numbers), places, kind=kind, **state), ("127.0.0.1", port))
                seat.settle()

        def tap(kind, session, *labels):
            for label in labels:
                touch(kind, {session: [seat.place_of(label)] * 2})

        tap(STYLUS, 1, "Coloured", "turquoise", "Wear")
        tap(STYLUS, 2, "Felt pen")
        touch(STYLUS, {1: [(500, 100), (1100, 100)], 2: [(500, 150), (1100, 150)]})
        pencil = pb.tool("coloured-pencil", colour="turquoise", wears=True)
        assert seat.tools == [pencil, pb.tool("felt-pen")] and seat.workspace.wear.worn_mm(pencil) > 0
        tap(STYLUS, 1, "Coloured", "Sharpen")
        assert seat.workspace.wear.worn_mm(pencil) == 0

        seat.studio.pens.feel = Feel(touches_smudge=True, palm_rejection=False)
        touch(INDEX_FINGER, {3: [(600, 50), (600, 200)], 4: [(800, 50), (800, 200)]})
        assert seat.tools[2:] == [pb.tool("finger")] * 2
        tap(INDEX_FINGER, 5, "Slide")
        touch(INDEX_FINGER, {6: [(600, 500), (650, 500)], 7: [(700, 500), (750, 500)]})
        assert seat.in_mm(seat.canvas.camera.origin_px) == pytest.approx([50, 0], abs=0.01)
        tap(INDEX_FINGER, 8, "Slide")
        seat.studio.pens.feel = Feel(touches_smudge=True)
        touch(INDEX_FINGER, {9: [(900, 500), (950, 500)]}, radius=0.04)
        touch(INDEX_FINGER, {10: [(900, 600), (950, 600)]}, radius=0.2)
        assert len(seat.marks) == 5
        from plumbago.app.table.studio import FONT_PX, TEXT_MM

        assert seat.least_button_px / seat.studio._gui_scale() * TEXT_MM / FONT_PX > 9.5


def test_unlike_projectors_light_evenly_and_the_mouse_and_keys_work_in_each(sit):
    beamers = [replace(BEAMERS[0], gamma=1.8, lumens=1.3), replace(BEAMERS[1], gamma=2.6)]
    with sit(true_table(beamers), "A0") as seat:
        screen = seat.driven.grey()
        assert unevenness(screen, (320, 3, 1186, 838), beamers) < 0.02
        assert light_on(screen, patch(-20, -18, 1210, -3, 1), beamers).max() == 0
        corners_mm = seat.in_mm(seat.canvas.camera.to_px([(0, 0), (841, 1189)]))
        np.testing.assert_allclose(corners_mm, [(0, 841), (1189, 0)], atol=0.01)  # upright, it would not fit

        seat.mouse("mousemove", beamers[0].left + 390, 190)
        seat.settle()
        seat.studio.controls.show_pointer(False)  # as a pen leaves it; showing it again must lose no motion
        for count, (beamer, ends_px) in enumerate(
            zip(beamers, [[(400, 200), (500, 300)], [(200, 300), (300, 500)]], strict=True), 1
        ):
            start, end = np.add(ends_px, (beamer.left, 0))
            seat.mouse("mousemove", *start, "mousedown", 1, "mousemove", *end, "mouseup", 1, "key", "b")
            seat.until(lambda count=count: len(seat.marks) == count and not seat.canvas.drag, "the mouse's stroke")
            np.testing.assert_allclose(
                seat.in_mm(seat.path_px()[[0, -1]]), beamer.to_table(np.add(ends_px, 0.5)), atol=0.01
            )
        seat.mouse("key", "f")
        seat.until(lambda: seat.studio.scale.factor < 0.7, "the sheet to be fitted")
        seat.mouse("key", "Home")
        seat.until(lambda: seat.studio.scale.ratio == "true scale", "true scale")
        assert seat.workspace.tool.name == "4B"


def test_the_case_stays_where_there_is_light(sit):
    beamer = Beamer((800, 800), 0, [(150, -50), (1200, -30), (1210, 870), (420, 860)])
    with sit(true_table([beamer]), "A4") as seat:
        at_first = seat.studio.case.area
        seat.tap("Put away")
        seat.stroke(seat.place_of("Pencil case"), (200, 800))
        for area in (at_first, seat.studio.case.area):
            assert all(map(on_table, corners_mm := seat.in_mm(area.corners)))
            assert (np.abs(beamer.to_px(corners_mm) - 400) < 400).all()
        np.testing.assert_allclose(seat.in_mm(seat.canvas.camera.to_px((105, 148.5))), (594.5, 420.5))


def test_a_monitor_in_a_mode_of_another_shape_is_refused(display):
    with on_display(display), open_window((64, 64)) as window:
        from plumbago.app.table.studio import TableStudio
        from plumbago.view.projectors import find_monitors

        table, [monitor] = true_table(), find_monitors()
        projectors = [table.projectors[0].model_copy(update={"screen": monitor.name})]
        with pytest.raises(PlumbagoError, match="calibrated at 640x800"):
            TableStudio(window, None, PenOptions(), table.model_copy(update={"projectors": projectors}))
