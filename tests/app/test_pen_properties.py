"""Whatever pens do, in whatever order."""

from contextlib import closing

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from plumbago.app import pens
from plumbago.devices.samples import MAX_WINDOW_UNITS, PenSample
from plumbago.drawing.easel import Easel
from plumbago.drawing.picture import picture_of
from support.pens import Desk, Windowless

mostly = st.sampled_from([True, True, True, False])
seldom = mostly.map(lambda flag: not flag)
angles = st.floats(-90, 90)
on_sheet = st.tuples(st.floats(400, 700), st.floats(250, 450))
far_off = st.tuples(*[st.floats(-MAX_WINDOW_UNITS, MAX_WINDOW_UNITS)] * 2)
samples = st.builds(
    PenSample,
    pen=st.integers(0, 2),
    t_s=st.just(0.0),
    window=mostly.flatmap(lambda near: on_sheet if near else far_off),
    pressure=st.none() | st.floats(0, 1),
    tilt_deg=st.tuples(angles, angles),
    touching=mostly,
    in_reach=mostly,
    eraser=seldom,
    buttons=st.sampled_from([0, 0, 0, 0, 0, 1, 2, 3]),
    finger=seldom,
    palm=seldom,
)


@given(st.lists(samples | samples | st.sampled_from(["frame", "undo", "redo"]), min_size=5, max_size=25))
def test_once_all_have_left_the_sheet_is_what_its_history_draws(events):
    desk = Desk(None, Windowless())
    with closing(desk.workspace) as workspace:
        for event in events:
            if isinstance(event, PenSample):
                state = {name: getattr(event, name) for name in event.__slots__ if name not in ("pen", "t_s", "window")}
                desk.pens.put(event.window, event.pen, **state)
                continue
            desk.frame()
            if event != "frame":
                desk.canvas.release()
                getattr(workspace, event)()
        for pen in range(3):
            desk.pens.put((0, 0), pen, in_reach=False)
        desk.frame()
        while desk.studio.pens.patience_s() == 0:
            desk.frame()
        easel = workspace.easel
        assert not easel.in_hand and all(np.isfinite(stroke.samples).all() for stroke, _ in desk.marks)
        again = Easel(easel.sheet.paper, easel.sheet.size_mm, easel.sheet.paper.dpi, backend="cpu")
        again.retrace(easel)
        assert np.array_equal(picture_of(again.sheet, easel.lamp), picture_of(easel.sheet, easel.lamp))


def test_a_flood_is_drawn_a_little_in_each_frame_and_none_of_it_is_lost():
    desk = Desk(None, Windowless())
    for tap in range(300):
        desk.pens.put((400 + tap, 300), tap, touching=True, pressure=0.5, device=f"tracker {tap}")
        desk.pens.lift(tap)
    desk.frame()
    assert len(desk.marks) == pens.SAMPLES_TO_A_FRAME // pens.SAMPLES_TO_A_LIFT
    while desk.studio.pens.patience_s() == 0:
        desk.frame()
    assert len(desk.marks) == 300 and len(desk.studio.pens._senses) == pens.MAX_DEVICES
