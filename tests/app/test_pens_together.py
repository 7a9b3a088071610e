"""What one person's pen or hand does to another's."""

import pytest

from support.pens import Desk, Windowless, desk_in, window_on


@pytest.fixture
def desk():
    return Desk(None, Windowless())


@pytest.fixture(scope="module")
def window(display):
    with window_on(display) as window:
        yield window


def test_a_stroke_ends_where_it_is_when_the_view_jumps(desk):
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    desk.canvas.zoom_by(2)
    desk.pens.slide((500, 300), (600, 300))
    desk.pens.lift()
    desk.frame()
    assert [len(stroke) for stroke, _ in desk.marks] == [20]


@pytest.mark.parametrize("frames", [0, 1])
def test_a_stroke_goes_with_a_tracing_sheet_that_is_undone_under_it(desk, frames):
    easel = desk.workspace.easel
    easel.add_layer()
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    easel.undo()
    desk.pens.slide((500, 300), (600, 300))
    for _ in range(frames):
        desk.frame()
    desk.pens.lift()
    desk.frame()
    assert not (desk.marks or easel.in_hand) and easel.timeline.can_redo
