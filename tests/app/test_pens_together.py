"""What one person's pen or hand does to another's."""

import pytest

from plumbago.app.canvas import Drag
from support.pens import Desk, Windowless, desk_in


@pytest.fixture
def desk():
    return Desk(None, Windowless())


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


def test_two_fingers_slide_the_sheet_no_farther_than_they_move(desk):
    desk.studio.drag_by_keys, camera = lambda: Drag.PAN, desk.canvas.camera
    for x in (400, 500):
        for finger in (1, 2):
            desk.pens.put((x, 300 + 30 * finger), finger, touching=True, finger=True)
    desk.frame()
    assert desk.canvas.camera == camera.panned(100, 0)


def test_a_palm_that_rests_on_the_panel_first_neither_clicks_nor_shuts_out_its_pen(window):
    with desk_in(window) as desk:
        under_palm, wanted = desk.button("Eraser"), desk.button("8B")
        desk.pens.put(under_palm, "palm", touching=True, finger=True)
        desk.settle()
        desk.tap(wanted)
        desk.pens.lift("palm")
        desk.settle()
        assert desk.workspace.tool.name == "8B"


def test_drawing_ends_the_typing_of_a_sheets_name(window):
    from slimgui import imgui

    with desk_in(window) as desk:
        desk.tap(desk.button("Sheets"))
        (x, y), (_, row_above) = desk.button("Add"), desk.button("Sheet 1###layer 0")
        desk.tap((x, 2 * y - row_above))
        assert imgui.get_io().want_text_input
        desk.tap((600, 350))
        assert len(desk.marks) == 1 and not imgui.get_io().want_text_input


def test_whatever_hovers_shows_an_outline_unless_it_is_a_palm(desk):
    desk.pens.put((500, 300), "palm", finger=True, palm=True)
    desk.frame()
    assert not desk.studio.pens.lines()
    desk.pens.put((600, 300), "of no type", finger=True)
    desk.frame()
    assert desk.studio.pens.lines()
