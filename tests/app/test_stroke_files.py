"""Other programs' files in the real window: what they lose, and where they lie on the sheet."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.app.launch import warnings_to
from plumbago.formats.colours import PALETTE
from plumbago.formats.stroke import T_S, bounds_mm
from plumbago.media.reading import STROKE_SUFFIXES
from support.pens import desk_in

POSTER = """<svg xmlns="http://www.w3.org/2000/svg" width="900mm" height="900mm" viewBox="0 0 900 900">
<text>Title</text><path d="M500 500 L800 500 L800 700" fill="none" stroke="black"/></svg>"""
PAGE = '<page width="100" height="80"><layer><stroke tool="pen" color="black" width="1">{}</stroke></layer></page>'
NOTEBOOK = f"<xournal>{PAGE.format('10 10 90 10')}{PAGE.format('36 18 36 72')}</xournal>"


@pytest.fixture
def desk(window, tmp_path):
    (tmp_path / "poster.svg").write_text(POSTER)
    (tmp_path / "notes.xopp").write_text(NOTEBOOK)
    with desk_in(window) as desk, warnings_to(desk.workspace.note):
        yield desk


def finish(desk):
    def is_done():
        desk.workspace.player.finish()
        desk.frame()
        return not (desk.workspace.job or desk.workspace.replay)

    desk.until(is_done, "the replay")


def bounds(desk, first=0):
    return bounds_mm([stroke for stroke, _ in desk.marks[first:]])


def test_the_dialogs_list_every_kind_of_stroke_file(desk, here):
    for suffix in (*STROKE_SUFFIXES, ".doc"):
        (here / f"a{suffix}").touch()
    desk.studio.commands._folder = here
    for label in ("Open", "Replay"):
        desk.click(label)
        assert {name[1:] for name in desk.studio.commands.dialog._entries if name[0] == "a"} == set(STROKE_SUFFIXES)
        desk.click("Cancel")


def test_an_opened_file_says_what_it_lost_and_is_fitted_at_a_touch(desk, tmp_path):
    desk.studio.commands.open_path(tmp_path / "poster.svg")
    finish(desk)
    skipped, missed = desk.workspace.notice.splitlines()
    assert skipped.startswith("poster.svg: skipped 1 text") and "1 of 1 strokes run off the 210x297mm sheet" in missed
    desk.click("Fit the strokes to the sheet")
    finish(desk)
    assert len(desk.marks) == 1 and bounds(desk)[::2] == pytest.approx([10.5, 199.5], abs=0.5)
    assert desk.workspace.notice == skipped and not desk.workspace.recording.leaves_a_choice


def test_once_it_has_been_drawn_on_an_opened_file_is_not_offered_anew(desk, tmp_path):
    desk.studio.commands.open_path(tmp_path / "poster.svg")
    finish(desk)
    desk.line((550, 300), (600, 300))
    with pytest.raises(KeyError):
        desk.button("Fit the strokes to the sheet")
    assert len(desk.marks) == 2


@pytest.mark.parametrize(("answer", "left_mm"), [("Fit", [3.0]), ("True size", [500]), ("Cancel", [])])
def test_a_replay_that_misses_the_sheet_asks_first(desk, tmp_path, answer, left_mm):
    desk.line()
    desk.workspace.replay_file(tmp_path / "poster.svg")
    finish(desk)
    assert "skipped 1 text" in desk.studio.commands.dialog._remarks and len(desk.marks) == 1
    desk.click(answer)
    finish(desk)
    assert [bounds_mm([stroke])[0] for stroke, _ in desk.marks[1:]] == pytest.approx(left_mm, abs=0.2)


def test_a_page_of_a_notebook_is_chosen(desk, tmp_path):
    from slimgui import imgui

    desk.studio.commands.open_path(tmp_path / "notes.xopp")
    finish(desk)
    for page, count in (("3", 2), ("2", 1)):
        desk.click("Fit, or choose a page")
        imgui.get_io().add_input_characters_utf8(page)
        desk.settle()
        desk.click("True size")
        if desk.studio.commands.dialog:
            desk.click("Cancel")
        finish(desk)
        assert len(desk.marks) == count
    assert bounds(desk) == pytest.approx([12.7, 6.35, 12.7, 25.4], abs=0.01)


def test_a_replay_waits_for_the_ink_on_the_sheet_to_dry(desk, tmp_path):
    (path := tmp_path / "a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,5,5,0.5\n0,0.2,50,5,0.5\n")
    desk.click("Highlighter")
    for _ in range(2):
        desk.workspace.replay_file(path)
        finish(desk)
    first, second = (stroke.samples[:, T_S] for stroke, _ in desk.marks)
    assert second[0] - first[-1] > 3 * pb.tool("highlighter").recipe.drying_s and np.ptp(second) == pytest.approx(0.2)


@pytest.mark.parametrize("suffix", [".csv", ".inkml", ".svg"])
def test_strokes_are_exported_from_the_dialog(desk, tmp_path, suffix):
    from slimgui import imgui

    desk.click("Coloured", "##blue")
    desk.line()
    desk.workspace.easel.add_layer()
    desk.line((400, 400), (500, 400))
    easel = desk.workspace.easel
    easel.arrange(easel.sheet.arrangement.changed(easel.layer, visible=False))
    desk.studio.commands._folder = tmp_path
    desk.click("Export")
    imgui.get_io().add_input_characters_utf8(f"out{suffix}")
    desk.settle()
    desk.click("Export")
    finish(desk)
    [stroke] = pb.read_strokes(tmp_path / f"out{suffix}")
    assert stroke.colour == PALETTE["blue"] and bounds_mm([stroke]) == pytest.approx(
        bounds_mm([desk.marks[0][0]]), abs=0.05
    )
    left_out, done = desk.workspace.notice.splitlines()
    assert "hidden" in left_out and done == f"Exported out{suffix}"


def test_long_messages_are_cut_short_in_the_panel_and_read_in_a_dialog(desk):
    for number in range(6):
        desk.workspace.note(f"fault {number} " + "and so on " * 30)
    whole = desk.workspace.notice
    assert desk.button("Tools")[1] < 300
    desk.click("Read all of it")
    assert desk.studio.commands.dialog._text == whole and "fault 0" in whole and not desk.workspace.notice


def test_the_panel_offers_a_button_where_the_terminal_names_flags(desk, tmp_path):
    desk.workspace.open(tmp_path / "notes.xopp")
    finish(desk)
    assert desk.workspace.notice.splitlines()[0] == "notes.xopp: its 2 pages are laid side by side"
    assert "--" not in desk.workspace.notice and desk.button("Fit, or choose a page")
