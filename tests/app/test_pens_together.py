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
