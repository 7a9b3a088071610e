"""Choosing tools in the real window's panel, by pen and by key."""

import threading

import numpy as np
import pytest

import plumbago as pb
from plumbago.app import warming
from plumbago.app.cursor import pointer_for
from plumbago.app.launch import warnings_to
from plumbago.app.pen_lines import tail
from plumbago.app.pencil_case import QUIET_S
from plumbago.app.tool_panel import LABELS
from plumbago.app.workspace import Workspace
from plumbago.devices.feel import Feel, load_feel
from plumbago.formats.colours import PALETTE, channels_of
from plumbago.media.recipes import built_in, grades
from plumbago.scene.opening import Choices
from plumbago.view.camera import Camera
from support.pens import desk_in, window_on

CRAYON = 'version = 1\nmedium = "pigment"\ncolour = "blue"\nwidth_mm = 3\n'
SMALL_LAPTOP = (1036, 648)
"""The window that a screen of 1280 by 720 gets."""


@pytest.fixture(scope="module")
def window(display):
    with window_on(display, SMALL_LAPTOP) as window:
        yield window


@pytest.fixture
def folder(own_tool_folder):
    own_tool_folder.mkdir()
    return own_tool_folder


def test_every_tool_has_a_button_and_all_fit_a_small_laptop_without_moving(desk, monkeypatch):
    from slimgui import imgui

    hidden_px, end = [], imgui.end
    monkeypatch.setattr(imgui, "end", lambda: hidden_px.append(imgui.get_scroll_max_y()) or end())
    places = set()
    for label in LABELS.values():
        desk.click(label)
        desk.line()
        places.add(tuple(desk.button("Sharpen")))
    assert {tool.name for tool in desk.tools} == built_in().keys() - grades().keys() | {"2B"}
    assert len(places) == 1 and max(hidden_px) == 0


def test_each_tool_remembers_its_settings_and_the_grades_share_theirs(desk):
    desk.click("chisel", "4H", "Coloured", "##sky", "blunt", "Wear", "Felt pen", "##green")
    desk.press("up")
    for label in ("Coloured", "Graphite", "Felt pen", "Charcoal"):
        desk.click(label)
        desk.line()
    assert desk.tools == [
        pb.tool("coloured-pencil", colour="sky", point="blunt", wears=True),
        pb.tool("4H", point="chisel"),
        pb.tool("felt-pen", colour="green", width_mm=1.25 * built_in()["felt-pen"].width_mm),
        pb.tool("charcoal"),
    ]


@pytest.mark.parametrize(
    ("keys", "name", "options"),
    [
        ("c . .", "coloured-pencil", {"colour": "pink"}),
        ("shift+i ,", "highlighter", {"colour": "black"}),
        ("shift+c w", "charcoal", {"wears": True}),
        ("i w k e e", "felt-pen", {}),
        ("shift+e s . e", "kneaded-eraser", {}),
        ("b shift+s h h", "B", {}),
        ("b n n shift+n p", "3B", {}),
        ("shift+n", "stump", {}),
    ],
)
def test_keys_choose_tools(desk, keys, name, options):
    desk.press(*keys.split())
    assert desk.workspace.tool == pb.tool(name, **options)


def test_any_colour_can_be_mixed_or_typed_and_stays_at_hand(desk):
    from slimgui import imgui

    desk.click("Coloured", "Mix")
    x, y = desk.button("##new")
    desk.tap((x - 200, y + 60))
    desk.click("Use")
    red, green, blue = channels_of(mixed := desk.workspace.tool.colour)
    assert mixed not in PALETTE.values() and red > green + 0.1 and green == pytest.approx(blue, abs=0.05)
    for text, expected in (("mauve", mixed), ("12ab9F", "#12ab9f")):
        desk.click("Mix")
        desk.tap(np.add(desk.button("##old"), (0, 35)))
        imgui.get_io().add_input_characters_utf8(text)
        desk.click("Use")
        assert desk.workspace.tool.colour == expected
        if desk.studio.commands.dialog:
            desk.click("Cancel")
    desk.click("##blue", f"#{mixed}")
    assert desk.workspace.tool.colour == mixed


def test_a_point_wears_as_it_draws_and_is_sharpened(desk):
    workspace = desk.workspace

    def across_px():
        return np.ptp(desk.studio.mouse_outline(1.0)[0].points, axis=0)[0]

    desk.click("8B", "Wear")
    fresh_px = across_px()
    desk.pens.slide(*[(350, 200), (950, 300)] * 10, pressure=1.0)
    desk.pens.lift()
    desk.settle()
    worn_px = across_px()
    assert worn_px > 1.3 * fresh_px
    workspace.undo()
    assert across_px() == fresh_px
    workspace.redo()
    desk.click("Sharpen")
    assert across_px() == fresh_px
    for count in (1, 2):
        desk.line()
        slid_mm = count * 100 / desk.canvas.camera.px_per_mm
        assert workspace.wear.worn_mm(workspace.tool) == pytest.approx(0.6 * slid_mm, rel=0.05)


def test_each_pen_keeps_its_own_tool_whatever_the_others_choose(desk):
    ann, bob, cat = ({"pen": name, "serial": name} for name in ("ann", "bob", "cat"))
    desk.line(**cat)
    desk.click("Charcoal", **ann)
    desk.click("Coloured", "##blue", **bob)
    desk.click("Undo", "Redo", **ann)
    for pen in (ann, bob, cat):
        desk.line(**pen)
    assert desk.tools == [pb.tool(), pb.tool("charcoal"), pb.tool("coloured-pencil", colour="blue"), pb.tool()]

    assert desk.workspace.tool.name == "charcoal"  # Ann was at the panel just now
    desk.pens.t_s += QUIET_S
    desk.line(**bob)
    desk.press(".")
    assert desk.workspace.tool == pb.tool("coloured-pencil", colour="sky")
    desk.pens.put(desk.button("Sharpen"), **cat)
    desk.settle()
    assert desk.workspace.tool == pb.tool()
    for pen in (ann, bob):
        desk.line(**pen)
    assert desk.tools[-2:] == [pb.tool("charcoal"), pb.tool("coloured-pencil", colour="sky")]


def test_the_end_of_a_pen_is_the_eraser_last_chosen(desk):
    desk.click("Kneaded", "Charcoal")
    desk.line(eraser=True, serial="its other end")
    desk.line()
    assert [tool.name for tool in desk.tools] == ["kneaded-eraser", "charcoal"]


def test_own_tools_are_offered_and_a_broken_one_is_reported_once(window, folder):
    for name in ("a##1", "crayon", "graphite", "zinc"):
        (folder / f"{name}.toml").write_text(CRAYON)
    (folder / "bad.toml").write_text(CRAYON.replace("3", "300"))
    (folder / "binary.toml").write_bytes(b"\xff\x00\xfe")
    (folder / "folder.toml").mkdir()
    said = []
    with warnings_to(said.append), desk_in(window) as desk:
        assert len(said) == 3 and "bad.toml, line 4: width_mm" in said[0]
        desk.click("More", "graphite")
        desk.line()
        desk.click("More", "crayon", "##lime")
        (folder / "crayon.toml").write_text(CRAYON.replace("3", "5"))
        (folder / "zinc.toml").unlink()
        desk.studio.controls._focused(window.handle, True)
        desk.line()
        assert desk.tools == [pb.tool("graphite"), pb.tool("crayon", colour="lime")]
        assert desk.tools[1].mark_width_mm == 5 and len(said) == 3 and desk.button("graphite")


def test_a_tool_file_from_the_command_line_joins_the_case(window, tmp_path):
    (path := tmp_path / "charcoal.toml").write_text(CRAYON)
    with desk_in(window, workspace=Workspace(None, Choices({"size": "A6"}, {"name": path}, "cpu"))) as desk:
        for label in ("Charcoal", "charcoal"):
            desk.click(label)
            desk.line((600, 300), (700, 300))
        assert desk.tools == [pb.tool("charcoal"), pb.tool(path)]


def test_the_classic_model_refuses_what_it_lacks_and_draws_on(window):
    workspace = Workspace(None, Choices({"size": "60x40mm", "dpi": 100, "model": "classic"}))
    with desk_in(window, workspace=workspace) as desk:
        desk.click("Charcoal")
        desk.line()
        desk.press("i")
        desk.line()
        assert desk.tools == [pb.tool()] and "the classic model has no felt-pen" in workspace.notice


def test_a_broad_tool_is_tried_on_the_paper_of_a_tiny_document(window, tmp_path):
    pb.Drawing(np.random.default_rng(0).random((400, 400)), "20x10mm", 200).save(path := tmp_path / "a.plumbago")
    with desk_in(window, workspace=Workspace(path, Choices(backend="cpu"))) as desk:
        desk.click("Finger")
        assert desk.workspace.tool.name == "finger" and not desk.workspace.error


@pytest.mark.parametrize("way", ["key", "touch", "replay"])
def test_a_new_medium_is_tried_on_another_thread_whatever_page_the_panel_shows(desk, monkeypatch, way):
    tried = []
    desk.click("Pens")
    monkeypatch.setattr(warming, "picture_of", lambda *_: None)
    monkeypatch.setattr(
        warming,
        "trial",
        lambda _, used: tried.append((used.medium, threading.current_thread().name)) or desk.workspace.easel,
    )
    if way == "key":
        desk.press("s")
    elif way == "touch":
        desk.studio.pens.feel = desk.studio.pens.feel.model_copy(update={"touches_smudge": True})
    else:
        desk.workspace.player.add(pb.tool("stump").paired_with([pb.Stroke([5, 6], 5, 0.5)]))
    desk.until(lambda: tried, "the trial")
    assert tried == [(pb.tool("stump").medium, "plumbago-job")]


def test_the_window_lives_on_while_a_new_medium_is_compiled(desk, monkeypatch):
    compiled, trial = threading.Event(), warming.trial
    monkeypatch.setattr(warming, "PATIENCE_S", 0)
    monkeypatch.setattr(warming, "trial", lambda *given: compiled.wait(60) and trial(*given))
    desk.press("s")
    desk.studio.controls.wake_gui()
    for _ in range(5):
        desk.frame()
    assert desk.studio._title == "Untitled - Compiling this kind of tool, just once"
    compiled.set()
    desk.until(lambda: not desk.workspace.job, "the kernels")
    desk.line()
    assert desk.tools == [pb.tool("stump")] and pb.tool("stump") in desk.studio._panel._tools._preview._shown


def test_touches_smudge_together_beside_a_pen_and_still_work_the_panel(desk):
    desk.workspace.mouse.tilt_deg = 50
    desk.click("Stump", finger=True)
    desk.tap(np.add(desk.button("sharp"), (-18, -102)), finger=True)
    assert desk.studio.pens.feel == load_feel() == Feel(touches_smudge=True)
    desk.click("Graphite", finger=True)
    for x in range(800, 900, 5):
        for finger in (1, 2):
            desk.pens.put((x, 200 + 100 * finger), finger, touching=True, finger=True)
    desk.pens.put((330, 500), touching=True, pressure=0.5)
    desk.line((400, 450), (450, 450), "palm", finger=True)
    assert len(desk.workspace.easel.in_hand) == 3
    for pen in (1, 2, "pen"):
        desk.pens.lift(pen)
    desk.settle()
    assert [(len(stroke), tool.name) for stroke, tool in desk.marks] == [(20, "finger"), (20, "finger"), (1, "2B")]
    assert not desk.marks[0][0].samples[:, 4:].any()


def test_the_pointer_has_the_shape_and_colour_of_the_tip(desk):
    desk.click("Highlighter", "##pink")
    picture = np.asarray(pointer_for(desk.studio.mouse_outline(1.0)), float)
    places = np.argwhere(picture[..., 3] > 250)
    assert np.median(picture[tuple(places.T)][:, :3], axis=0) / 255 == pytest.approx(
        channels_of(PALETTE["pink"]), abs=0.03
    )
    assert places.mean(axis=0) == pytest.approx(np.array(picture.shape[:2]) // 2, abs=0.5)
    long_px, short_px = (np.ptp(places @ way) / 2**0.5 for way in ((1, -1), (1, 1)))
    width_px = desk.workspace.tool.mark_width_mm * desk.canvas.camera.px_per_mm
    assert (long_px, short_px) == pytest.approx((width_px, 0.3 * width_px), abs=2)
    for width_mm in (0.05, 50):
        desk.workspace.case.change(width_mm=width_mm)
        assert 15 < pointer_for(desk.studio.mouse_outline(1.0)).width < 32


def test_the_tail_has_the_colour_of_the_tool_and_a_chisels_width_across_its_way():
    marker = pb.tool("highlighter", width_mm=4, colour="lime")
    [broad], [fine] = (tail(marker, 0.5, [(0, 0), end], Camera(px_per_mm=10)) for end in ((9, 9), (9, -9)))
    assert (broad.width_px, fine.width_px, broad.srgb) == (
        pytest.approx(40),
        pytest.approx(12),
        channels_of(PALETTE["lime"]),
    )
    assert broad.opacity < 0.7 < tail(pb.tool("felt-pen"), 0.5, [(0, 0), (9, 9)], Camera())[0].opacity
