"""Every tool through the real window: what is drawn live is what is shown, undone, kept and drawn again."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.app.tool_panel import LABELS
from plumbago.app.trial import trial
from plumbago.devices.feel import Feel
from plumbago.drawing.picture import picture_of
from support.display import Driven
from support.pens import desk_in


@pytest.fixture
def desk(window):
    """With some graphite and charcoal to work over."""
    with desk_in(window) as desk:
        for label, x in (("8B", 480), ("Charcoal", 640)):
            desk.click(label)
            desk.pens.slide(*[(x + 4 * turn, 220 + 260 * (turn % 2)) for turn in range(10)], pressure=0.8)
            desk.pens.lift()
            desk.settle()
        yield desk


def picture(easel):
    return picture_of(easel.sheet, easel.lamp)


def drawn_again(desk):
    again = pb.Drawing(size="60x40mm", dpi=200)
    for stroke, tool in desk.marks:
        again.draw(stroke, tool)
    return again.image()


def test_each_tool_shows_live_is_undone_and_redone_and_draws_the_same_again(desk, display):
    def state():
        desk.studio.controls.wake_gui()
        desk.settle()
        desk.window.gl.finish()
        return picture(desk.workspace.easel), Driven(display).screen()[:700, 280:900]

    def assert_is(expected):
        exported, shown = state()
        assert np.array_equal(exported, expected[0]) and np.abs(shown - expected[1]).max() <= 1

    states = [state()]
    for index, label in enumerate(LABELS.values()):
        desk.click(label)
        for x in range(350, 800, 50):
            desk.pens.slide((x, 240 + 26 * index), (x + 50, 240 + 26 * index), steps=5)
            desk.frame()
        desk.pens.lift()
        states.append(state())
        assert (np.abs(states[-1][1] - states[-2][1]).max(axis=2) > 8).sum() > 200, label
    assert np.array_equal(drawn_again(desk), states[-1][0])
    for expected in states[-2::-1]:
        desk.click("Undo")
        assert_is(expected)
    for expected in states[1:]:
        desk.click("Redo")
        assert_is(expected)


def test_fingers_that_cross_and_a_palm_that_is_taken_back_leave_what_their_strokes_would(desk):
    desk.studio.pens.feel = Feel(touches_smudge=True)
    before = picture(desk.workspace.easel)
    desk.pens.t_s += 1  # or they would be the pen's palm
    for step in range(30):
        for finger, (y, slope) in enumerate([(250, 6), (430, -6), (340, 0)]):
            desk.pens.put(
                (400 + 12 * step, y + slope * step), finger, touching=True, finger=True, palm=(finger, step) == (2, 25)
            )
        desk.frame()
    for finger in range(3):
        desk.pens.lift(finger)
    desk.settle()
    assert [tool.name for tool in desk.tools[2:]] == ["finger"] * 2
    after = picture(desk.workspace.easel)
    assert np.array_equal(after, drawn_again(desk)) and (after < before - 10.0).any()


def test_the_trial_strokes_all_differ_and_have_their_tools_colours(desk):
    pictures = {}
    for label in LABELS.values():
        desk.click(label)
        pictures[label] = picture(trial(desk.workspace, desk.workspace.tool)).astype(int)
    assert len({each.tobytes() for each in pictures.values()}) == len(LABELS)
    assert (pictures["Coloured"][..., 0] - pictures["Coloured"][..., 2]).max() > 80
    assert (pictures["Highlighter"][..., 1] - pictures["Highlighter"][..., 2]).max() > 80
