"""The exploring window under Xvfb, driven by xdotool. Most run in this process, where controls are found by name."""

import signal
import time
import tomllib
from contextlib import ExitStack
from pathlib import Path

import glfw
import numpy as np
import pytest
from PIL import Image
from slimgui import imgui

from plumbago.app.explore.launch import open_explorer
from plumbago.app.explore.refiner import MAX_PLATES
from plumbago.texture.cascade.outlines import points_in
from support.commands import pixels, plumbago
from support.display import PATIENCE_S, Driven, WindowProcess, on_display, until
from support.marks import correlation
from support.textures import blobs, coded

SIZE, MIDDLE = (776, 790), (556, 395)
CASCADE = 'method = "cascade"\nsize = "256x192"\n'
LOOP = [(480, 340), (560, 320), (600, 400), (500, 440)]
WIDGETS = (
    "button",
    "invisible_button",
    "selectable",
    "checkbox",
    "slider_float",
    "input_text_with_hint",
    "begin_combo",
)


class OwnWindow(Driven):
    def __init__(self, display, explorer, monkeypatch):
        super().__init__(display)
        self.explorer, self.exploration, self.boxes, self.messages = explorer, explorer.exploration, {}, []
        self._row, self._window = "", glfw.get_x11_window(explorer._handle)
        for name in WIDGETS:
            monkeypatch.setattr(imgui, name, self._spy(getattr(imgui, name), self._note_widget))
        monkeypatch.setattr(
            imgui, "text_colored", self._spy(imgui.text_colored, lambda _, row: setattr(self, "_row", row))
        )
        monkeypatch.setattr(imgui, "text_wrapped", self._spy(imgui.text_wrapped, self.messages.append))
        monkeypatch.setattr(
            imgui, "new_frame", self._spy(imgui.new_frame, lambda: (self.boxes.clear(), self.messages.clear()))
        )
        monkeypatch.setattr("plumbago.app.explore.explorer.REST_S", 0)
        glfw.swap_interval(0)
        glfw.show_window(explorer._handle)
        self.do("windowfocus", "--sync", self._window, "mousemove", 340, 5)

    @staticmethod
    def _spy(function, note):
        def spying(*arguments, **options):
            result = function(*arguments, **options)
            note(*arguments)
            return result

        return spying

    def _note_widget(self, label, *_):
        name = f"{self._row} {label.split('#')[-1]}" if "##" in label else label
        self.boxes[name] = np.array([imgui.get_item_rect_min(), imgui.get_item_rect_max()])

    def do(self, *arguments, patient=True):
        self._xdotool(*arguments)
        explorer, deadline = self.explorer, time.monotonic() + PATIENCE_S
        glfw.get_cursor_pos(explorer._handle)  # asks the server, whose answer comes after the events
        glfw.poll_events()
        explorer.frame()
        while explorer.controls.gui_frames_due or self.exploration.job or (patient and self._is_unsettled):
            assert time.monotonic() < deadline, "gave up waiting for the window"
            glfw.wait_events_timeout(1e-4 if explorer.controls.gui_frames_due else 0.05)
            explorer.frame()

    @property
    def _is_unsettled(self):
        return self.explorer.busy or (self.explorer.rest_due_s and not self.explorer._is_held)

    def place(self, name, across=0.5, down=0.5):
        low, high = self.boxes[name]
        return low + (high - low) * (across, down)

    def press(self, *names):
        for name in names:
            self.click(*self.place(name))

    def slide(self, start, end):
        """The panel reads the pointer once a frame, so the button stays down for one."""
        self.do("mousemove", *map(round, start), "mousedown", 1, "mousemove", *map(round, end))
        self.do("mouseup", 1)

    def enter(self, row, text):
        self.press(f"{row} text")
        self.answer(text)

    def outline(self, key, places=LOOP):
        clicks = [word for place in places for word in ("mousemove", *place, "mousedown", 1, "mouseup", 1)]
        self.do("key", key, *clicks, "key", "Return")

    def wheel(self, place, notches, **options):
        self.do("mousemove", *place, "click", "--repeat", abs(notches), "--delay", 1, 4 + (notches < 0), **options)

    def framed(self):
        """The pixels within the frame, without any outlines."""
        self.do("mousemove", 2, 2)
        navigator = self.exploration.navigator
        left, top, right, bottom = map(round, navigator.camera.box_in_px(navigator.frame))
        return self.screen()[top:bottom, left:right]

    def saved(self):
        self.keys("ctrl+s")
        assert not self.exploration.unsaved
        return tomllib.loads(Path("a.toml").read_text())["texture"]

    def assert_batch_makes_the_frame(self):
        self.saved()
        assert plumbago("batch a.toml -o made") == 0
        made = pixels("made/a.png")
        np.testing.assert_allclose(
            self.framed(), np.broadcast_to(made / np.iinfo(made.dtype).max * 255, (*made.shape[:2], 3)), atol=1
        )


@pytest.fixture
def explore(display, here, monkeypatch):
    with ExitStack() as stack:

        def explore(texture):
            Path("a.toml").write_text(f"version = 1\n[texture]\n{texture}")
            stack.enter_context(on_display(display))
            return OwnWindow(
                display, stack.enter_context(open_explorer(Path("a.toml"), "cpu", print, SIZE)), monkeypatch
            )

        yield explore


def test_a_new_method_gets_a_panel_from_its_fields(explore, stripes):
    Image.fromarray(coded(blobs(48), np.uint8)).save("stencil.png")
    window = explore('method = "noise"')
    window.press("Method choice", "stripes", "Inverted switch")
    assert window.framed()[0, :40:16, 0].tolist() == [255, 0, 255]
    window.slide(window.place("Width (px) slider", 0.3), window.place("Width (px) slider", 1.1))
    window.enter("White", "0.2")
    window.press("Way choice", "level")
    assert "Inverted switch" not in window.boxes
    assert window.framed()[::64, 0, 0].tolist() == [0, 51, 0]
    window.press("Stencil picture")
    window.answer("stencil.png")
    common = {"method": "stripes", "seed": 0, "tileable": False, "motto": ""}
    assert window.saved() == common | {"way": "level", "width_px": 64, "white": 0.2, "stencil": "stencil.png"}
    window.press("Way choice", "upright")
    good = window.framed()
    assert good[0, ::64, 0].tolist() == [51, 0, 51, 0]

    window.enter("White", "7")
    assert window.messages == ["white should be less than or equal to 1, not 7"]
    assert np.array_equal(window.framed(), good)
    window.keys("ctrl+z")
    window.enter("Motto", "refuse")
    assert window.messages == ["that motto is refused"]
    window.enter("Motto", "zap")
    assert window.messages == ["heed this: zap"]
    assert not window.explorer.canvas.toolbox.tool, "typing is not a shortcut"


def test_quilting_asks_for_an_example_and_shows_its_colours(explore):
    Image.fromarray(np.stack([coded(blobs(96, seed=seed), np.uint8) for seed in range(3)], -1)).save("wool.png")
    window = explore('method = "noise"\nsize = "256x192"')
    window.press("Method choice", "quilt")
    assert window.title == "a* - Choose the example"
    window.answer("wool.png")
    assert "Colours choice" not in window.boxes
    window.assert_batch_makes_the_frame()


def test_plain_pixels_are_enlarged_as_squares_and_averaged(explore, stripes):
    window = explore('method = "stripes"\nwidth_px = 1\nsize = "4000x3000"')
    assert np.abs(window.framed()[2:-2, 2:-2] - 127.5).max() < 1
    window.keys("g", "plus", "plus")
    row = window.screen()[100, 400:464, 0]
    assert set(row) == {0, 255}
    assert set(np.diff(np.flatnonzero(np.diff(row)))) == {4}


def test_a_slow_and_huge_texture_holds_nothing_up(explore, stripes):
    window = explore('method = "stripes"\nwidth_px = 40\nsize = "400x400"')
    before = window.screen()[300, 400:700, 0]
    stripes.GATE.clear()
    stripes.WINDOWS.clear()
    for count, size in enumerate([(400, 401), (400, 402)], 1):
        window.exploration.set_values(size=size)
        until(lambda: window.do("mousemove", *MIDDLE, patient=False) or len(stripes.WINDOWS) == count, "a piece")  # noqa: B023
    window.do("mousedown", 1, "mousemove", MIDDLE[0] + 20, MIDDLE[1], "mouseup", 1, patient=False)
    assert window.explorer.busy
    assert np.array_equal(window.screen()[300, 420:720, 0], before), "the old picture moves meanwhile"
    window.exploration.set_values(size=(2**31, 2**31))
    stripes.GATE.set()
    window.keys("Home")
    window.wheel(MIDDLE, -20, patient=False)
    until(lambda: window.do("mousemove", 2, 2, patient=False) or len(stripes.WINDOWS) > 30, "the huge picture")
    assert max(piece.width * piece.height for piece in stripes.WINDOWS) == 512**2
    sizes, area = [plate.texture.size for plate in window.explorer.refiner.plates], window.explorer.canvas.area
    assert len(sizes) <= MAX_PLATES
    assert (np.max(sizes, axis=0) <= 2 * np.add((area.width, area.height), 512)).all(), "memory follows the view"


def test_the_deepest_zoom_is_saved_as_batch_then_makes_it(explore, monkeypatch):
    window = explore(CASCADE)
    first, zooms = window.framed(), []
    window.assert_batch_makes_the_frame()
    put = window.explorer.refiner._put
    monkeypatch.setattr("plumbago.app.explore.refiner.FEW_TILES", 0)
    monkeypatch.setattr(
        window.explorer.refiner, "_put", lambda plate, *rest: (zooms.append(plate.zoom), put(plate, *rest))
    )
    window.wheel((500, 350), 2)
    assert (zooms[0], zooms[-1]) == (1 / 2, 2), "coarse, and then sharp"
    halved = window.framed()[..., 0].reshape(96, 2, 128, 2).mean(axis=(1, 3))
    assert correlation(halved, first[26:122, 36:164, 0]) > 0.85
    window.wheel((530, 370), 100)
    window.drag(MIDDLE, (600, 420))
    assert len(window.explorer.refiner.plates) == 1
    window.press("Fit levels", "Colours choice", "ocean")
    window.assert_batch_makes_the_frame()
    deep = window.framed()
    assert window.saved()["zoom"] == 2**48
    assert deep.std(axis=(0, 1)).min() > 20

    window.keys("Home", "ctrl+z", "ctrl+z")
    assert np.array_equal(window.framed(), first)
    window.drag((492, 347), (556, 395), button=3)
    assert window.exploration.navigator.view.zoom == 4
    window.press("Back")
    assert np.array_equal(window.framed(), first)
    window.keys("ctrl+o")
    window.answer("a.toml")
    assert window.title == "a* - Unsaved scene"
    window.keys("d")
    assert np.array_equal(window.framed(), deep)


def test_a_zone_and_its_pattern_are_drawn_and_edited_with_the_mouse(explore):
    window = explore(CASCADE)
    plain = window.framed()
    window.outline("z")
    window.drag(LOOP[0], (470, 330), (460, 320))
    window.press("Pattern choice", "polygon", "Draw afresh")
    corners = [window.place("pattern", *share) for share in [(0.3, 0.2), (0.7, 0.2), (0.7, 0.8), (0.3, 0.8)]]
    for corner in corners:
        window.click(*corner)
    window.click(*corners[3], button=3)
    window.slide(corners[0], window.place("pattern", 0.3))
    window.press("Done")
    window.assert_batch_makes_the_frame()
    [zone] = window.saved()["zones"]
    np.testing.assert_allclose(points_in(zone["outline"]), np.subtract([(460, 320), *LOOP[1:]], (428, 299)), atol=1)
    np.testing.assert_allclose(points_in(zone["points"]), [(-0.3, 0), (0.3, -0.36), (0.3, 0.36)], atol=0.03)
    assert correlation(plain[50:110, 70:150, 0], window.framed()[50:110, 70:150, 0]) < 0.7
    window.click(540, 380)
    window.keys("Delete")
    assert np.array_equal(window.framed(), plain)


def test_what_is_typed_for_a_zone_outlives_the_press_that_ends_it(explore):
    window = explore(CASCADE)
    window.outline("z")
    for density, places in enumerate([[(540, 380), (550, 390)], [(490, 350), (470, 330)], [(400, 600)]], 2):
        window.press("Density text")
        window.do("type", density)
        window.do("mousemove", *places[0], "mousedown", 1, *["mouseup", 1] * (len(places) == 1))
        window.do("mousemove", *places[-1], "mouseup", 1)
        assert window.exploration.settings().zones[0].density == density
    assert window.exploration.settings().zones[0].offset_px == (10, 10)


def test_saving_and_closing_take_what_is_being_typed(explore, stripes):
    window = explore('method = "stripes"')
    window.press("Width (px) text")
    window.do("type", 5)
    assert window.saved()["width_px"] == 5
    window.press("Motto text")
    window.do("type", "late")
    window.explorer.commands.quit()
    window.do("mousemove", *MIDDLE)
    assert window.title == "a* - Unsaved scene"


def test_an_export_of_several_maps_asks_before_it_replaces_an_earlier_one(explore):
    window = explore('method = "noise"\nsize = "8x8"\n[output]\nmaps = "texture,height"')
    exports = []
    for answer in ([], ["Escape"], ["Return"]):
        window.keys("n", "ctrl+e", "Return", *answer)
        exports.append(Path("a_height.png").read_bytes())
    assert exports[0] == exports[1] != exports[2]


def test_keys_step_back_through_an_outline_and_only_steps_repeat(explore):
    window = explore(CASCADE)
    toolbox, key = window.explorer.canvas.toolbox, window.explorer.controls._keyed
    window.outline("z")
    window.keys("z")
    for place in LOOP[:2]:
        window.click(*place)
    window.keys("ctrl+z")
    assert (len(toolbox.points), len(toolbox.insets)) == (1, 1)
    for held, mods in [(glfw.KEY_Z, 0), (glfw.KEY_E, glfw.MOD_CONTROL), (glfw.KEY_N, 0)]:
        key(window.explorer._handle, held, glfw.get_key_scancode(held), glfw.REPEAT, mods)
    assert (len(toolbox.points), window.explorer.commands.dialog, window.saved()["seed"]) == (1, None, 1)
    window.keys("ctrl+o")
    window.answer("a.toml")
    assert not toolbox.tool, "an outline belongs to the scene that it was begun in"


def test_a_view_that_cannot_be_made_is_an_error_only_while_it_is_in_view(explore, monkeypatch):
    zone = '[[texture.zones]]\noutline = "10,10 90,10 50,80"'
    window = explore(f'method = "cascade"\nsize = "255x191"\ntileable = true\n{zone}')  # no period is whole pixels
    monkeypatch.setattr("plumbago.texture.cascade.zoning.MAX_COPIES", 30)
    monkeypatch.setattr("plumbago.app.explore.refiner.FEW_TILES", 0)
    window.keys("minus")
    assert window.messages == [], "only the coarse tiles hold too many copies"
    assert [plate.zoom for plate in window.explorer.refiner.plates] == [1 / 2]
    window.wheel(MIDDLE, -4)
    assert "would repeat over 30 times" in window.messages[0]
    window.keys("Home")
    assert window.messages == []
    window.keys("Tab", "BackSpace")
    assert "would repeat over 30 times" in window.messages[0]
    window.exploration.navigator.home()
    window.do("mousemove", *MIDDLE)
    assert window.messages == []


def test_a_tooltip_hides_no_control(explore, stripes, monkeypatch):
    window, corners = explore('method = "stripes"'), []
    monkeypatch.setattr(imgui, "text", window._spy(imgui.text, lambda _: corners.append(imgui.get_window_pos())))
    window.do("mousemove", *map(round, window.place("Way choice", 0.1)))
    until(lambda: window.explorer.controls.wake_gui() or window.do("mousemove_relative", 0, 0) or corners[2:], "it")
    assert corners[-1][0] > window.explorer.canvas.area.left


def test_captions_fit_a_narrow_window(explore, stripes, monkeypatch):
    window, overlays = explore('method = "stripes"'), []
    show = window.explorer._show_overlay
    monkeypatch.setattr(window.explorer, "_show_overlay", lambda overlay: (overlays.append(overlay), show(overlay)))
    monkeypatch.setattr("plumbago.app.explore.explorer.QUIET_S", -1)
    window.resize(520, 400)
    window.keys("p")
    hint, status, busy = overlays[-1]._captions
    assert all(336 < left < right < 520 for left, _, right, _ in (hint, status, busy))
    assert 0 < hint[1] < hint[3] < busy[1] < busy[3] < status[1] < status[3] < 400


def test_pixels_of_one_method_are_inserted_into_a_cascade(explore, stripes):
    window = explore('method = "stripes"\nsize = "256x192"')
    window.outline("p")
    window.press("Method choice", "cascade", "Insert the selection")
    window.keys("Return")
    window.drag((540, 380), (560, 385), (572, 390))
    window.keys("Escape")
    assert window.framed()[90, 120:160:16, 0].tolist() == [255, 0, 255]
    window.assert_batch_makes_the_frame()
    assert pixels(window.saved()["patches"][0]["picture"]).dtype == np.float32


def test_the_surface_turns_and_is_lit_by_the_lamp(explore):
    window = explore('method = "noise"\nsize = "256x256"\ncell_px = 32.0\noctaves = 2')
    flat = window.framed()[..., 0]
    window.keys("Tab")
    window.drag(MIDDLE, (MIDDLE[0] - 35, 700))
    lit = []
    for across in (-150, 150):
        window.drag(MIDDLE, (MIDDLE[0] + across, MIDDLE[1]), button=3)
        view = window.grey()[40:740, 340:776]  # between the captions
        rows, columns = (np.flatnonzero((view > 50).mean(axis=axis) > 0.2) for axis in (1, 0))
        top = view[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        lit.append(np.asarray(Image.fromarray(top).resize((256, 256))))
    assert correlation(lit[0] - lit[1], np.gradient(flat, axis=1)) > 0.6, "slopes that face the lamp are the brighter"
    window.keys("Tab")
    assert np.array_equal(window.framed()[..., 0], flat)


def test_the_command_sleeps_hands_over_its_paper_and_rescues_its_scene(display, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    window = WindowProcess(display, tmp_path, "explore")
    try:
        window.wait_until_open()
        window.keys("n")
        until(lambda: window.title == "Untitled* - Plumbago explore", "the next seed")
        until(lambda: window.is_idle_for(1), "sleep")  # the careful repaint comes after a pause
        window.keys("ctrl+d")
        found = until(
            lambda: window._xdotool("search", "--onlyvisible", "--name", "Untitled - Plumbago$"), "it", PATIENCE_S
        )
        assert tomllib.loads(next(scratch.glob("*/Untitled.toml")).read_text())["texture"]["seed"] == 1
        window.process.send_signal(signal.SIGTERM)
        assert window.process.wait(30) == 128 + signal.SIGTERM
        window.do("windowfocus", "--sync", found.split()[0], "key", "ctrl+q")
        until(lambda: not any(scratch.iterdir()), "the drawing window to tidy up")
    finally:
        window.process.kill()
        window.process.wait()
    assert tomllib.loads((tmp_path / "Untitled-recovered-1.toml").read_text())["texture"]["seed"] == 1
