"""The real window under Xvfb, driven by xdotool."""

import json
import shutil
import signal
import time

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.drawing.lighting import Lamp
from plumbago.formats.stroke import PRESSURE, T_S, TILT_X, X_MM
from support.display import WindowProcess, until
from support.marks import correlation, drawn, line

STROKES = "stroke,t_s,x_mm,y_mm,pressure\n" + "".join(
    f"{n // 20},{n / 99},{5 + n % 20 * 3},{5 + n // 3},0.7\n" for n in range(100)
)


@pytest.fixture
def start(display, tmp_path):
    windows = []

    def start(*arguments):
        windows.append(WindowProcess(display, tmp_path, "draw", *arguments))
        windows[-1].wait_until_open()
        return windows[-1]

    yield start
    for window in windows:
        window.process.kill()
        window.process.wait()


def saved_from(window, folder):
    window.keys("ctrl+s")
    window.answer("saved")
    assert window.title == "saved - Plumbago"
    return pb.Drawing.open(shutil.copy(folder / "saved.plumbago", folder.with_suffix(".plumbago")))


def test_the_mouse_draws_under_the_pointer_and_an_idle_window_sleeps(start, tmp_path):
    window = start("--size", "100x60mm", "--tool", "6B")
    assert window.title == "Untitled - Plumbago"
    blank, (left, top, right, _) = window.grey(), window.sheet_box()
    window.drag((400, 300), (600, 300), (800, 300))
    rows, columns = np.nonzero(blank - window.grey() > 30)
    assert [columns.min(), columns.max(), rows.mean()] == pytest.approx([400, 800, 300], abs=4)
    assert window.title == "Untitled* - Plumbago"
    assert window.is_idle_for(1.5)

    drawing = saved_from(window, tmp_path)
    [(stroke, tool)] = drawing._easel.history
    on_screen = stroke.samples[[0, -1], X_MM : X_MM + 2] * (right - left) / 100 + (left, top)
    np.testing.assert_allclose(on_screen, [(400.5, 300.5), (800.5, 300.5)], atol=1)
    assert np.array_equal(drawing.image(), drawn(stroke, tool, (100, 60)).image())

    for name in ("a.png", "a.jpg", "a.tif"):
        window.keys("ctrl+e")
        window.answer(name)
        with Image.open(tmp_path / name) as image:
            assert float(image.info["dpi"][0]) == pytest.approx(300, abs=0.01)
            assert np.abs(np.asarray(image, int) - drawing.image()).mean() <= 2 * (name == "a.jpg")
    window.keys("ctrl+q")
    assert window.process.wait(30) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"a.png", "a.jpg", "a.tif", "saved.plumbago"}


def test_the_pencil_case_and_keys_choose_tool_pressure_and_tilt(start, tmp_path):
    window = start("--size", "100x60mm")
    for choose in (
        lambda: (window.click(27, 236), window.click(170, 394), window.click(234, 394)),  # 9H, chisel, 3d
        lambda: window.keys("b", "b", "3", "t"),
        lambda: (window.keys("e", "Up"), window.click(197, 478)),  # the top of the pressure slider
    ):
        choose()
        window.drag((400, 300), (800, 350))
    strokes, tools = zip(*saved_from(window, tmp_path)._easel.history, strict=True)
    chisels = [pb.tool(name, point="chisel", tip="3d") for name in ("9H", "7H")]
    assert list(tools) == [*chisels, pb.tool("eraser", width_mm=7.5)]
    assert [stroke.samples[0, PRESSURE] for stroke in strokes] == pytest.approx([0.6, 0.3, 1], abs=0.02)
    assert [stroke.samples[0, TILT_X] > 45 for stroke in strokes] == [False, True, True]


def test_beside_a_broken_tool_file_keys_reach_the_case_and_a_still_mouse_rests(start, tmp_path, own_tool_folder, capfd):
    own_tool_folder.mkdir()
    (own_tool_folder / "bad.toml").write_text("version = 1\nmedium = 'paint'")
    window = start("--size", "100x60mm")
    assert "bad.toml, line 2: unknown medium" in capfd.readouterr().err
    window.keys("shift+c", "period", "period", "comma", "w")
    window.drag((400, 300), (800, 350))
    window.keys("i")
    window.do("mousemove", 600, 450, "mousedown", 1, "sleep", 3, "mouseup", 1)
    assert window.is_idle_for(1)
    (rule, charcoal), (dot, pen) = saved_from(window, tmp_path)._easel.history
    assert (charcoal, pen) == (pb.tool("charcoal", colour="white", wears=True), pb.tool("felt-pen"))
    assert len(dot) > 2 and dot.samples[0, T_S] > rule.samples[-1, T_S]


def test_after_pan_zoom_turn_and_resize_the_mark_is_under_the_pointer_and_leans_the_same_way(start, tmp_path):
    window = start("--size", "100x60mm")
    box = window.sheet_box()
    window.drag((700, 300), (720, 310), button=2)
    assert (window.sheet_box() - box).tolist() == [20, 10, 20, 10]
    window.do("click", "--repeat", 4, 5)
    assert np.ptp(window.sheet_box()[::2]) == pytest.approx(np.ptp(box[::2]) / 2, abs=2)
    window.do("key", *["Right"] * 6)
    assert np.ptp(window.sheet_box()[::2]) == pytest.approx(np.ptp(box[1::2]) / 2, abs=2)
    window.resize(1250, 790)
    blank, (x, y) = window.grey(), window.sheet_box().reshape(2, 2).mean(axis=0).round()
    window.drag((x - 60, y), (x + 60, y))
    upright = window.grey()
    assert np.argwhere(blank - upright > 30).mean(axis=0) == pytest.approx([y, x], abs=3)
    window.keys("t")
    window.drag((x - 60, y + 50), (x + 60, y + 50))
    assert (np.argwhere((upright - window.grey())[:, 280:] > 15).mean(axis=0) > [y + 54, x - 276]).all()


def test_the_lamp_moves_and_is_saved(start, tmp_path):
    window = start("--size", "60x40mm", "--paper", "watercolour")
    window.drag((700, 360), (400, 360), button=3)
    from_left = window.grey()[200:500, 500:900]
    window.drag((700, 360), (1030, 360), button=3)
    assert correlation(from_left, window.grey()[200:500, 500:900]) < -0.8
    assert saved_from(window, tmp_path)._easel.lamp != Lamp()


def test_a_new_sheet_a_bad_file_and_a_replay(start, tmp_path):
    (tmp_path / "good.csv").write_text(STROKES)
    (tmp_path / "bad.csv").write_text("nonsense")
    window = start()
    window.keys("ctrl+n")
    window.answer("huge")
    assert window.title == "Untitled - New sheet"
    window.keys("Escape", "ctrl+n")
    window.answer("70x45mm")
    window.keys("ctrl+r")
    window.answer("bad.csv")
    assert window.title == "Untitled - That did not work"
    window.keys("Return", "ctrl+r")
    window.answer("good.csv")
    until(lambda: window.title == "Untitled* - Plumbago", "the replay")
    expected = drawn(pb.read_strokes(tmp_path / "good.csv"), size=(70, 45))
    assert np.array_equal(saved_from(window, tmp_path).image(), expected.image())


def test_nothing_is_lost_or_replaced_unasked(start, tmp_path):
    drawn(line(2, 10, 38, 10)).save(tmp_path / "a.plumbago")
    (tmp_path / "a.png").write_text("precious")
    window = start("a.plumbago")
    window.keys("ctrl+e", "Return", "Escape")
    assert (tmp_path / "a.png").read_text() == "precious"
    window.keys("ctrl+e", "Return", "Return")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")

    window.drag((500, 300), (800, 400))
    assert window.title == "a - Plumbago"
    window.keys("ctrl+n", "Return")
    assert len(pb.Drawing.open(tmp_path / "a.plumbago")._easel.history) == 2

    window.drag((500, 300), (800, 400))
    window.keys("ctrl+q")
    assert window.title == "Untitled* - Unsaved drawing"
    window.keys("Escape")
    assert window.title == "Untitled* - Plumbago"
    window.process.send_signal(signal.SIGINT)
    until(lambda: window.title == "Untitled* - Unsaved drawing", "the question")
    window.keys("Return")
    window.answer("b")
    assert window.process.wait(30) == 0
    assert len(pb.Drawing.open(tmp_path / "b.plumbago")._easel.history) == 1


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_a_window_that_is_told_to_end_keeps_its_drawing(start, recovery_folder, ending):
    window = start("--size", "A6")
    window.drag((600, 300), (800, 400))
    window.process.send_signal(ending)
    assert window.process.wait(30) == 128 + ending
    assert [len(pb.Drawing.open(path)._easel.history) for path in recovery_folder.iterdir()] == [1]


def test_a_killed_window_is_recovered_with_its_undo(start, tmp_path, recovery_folder):
    window = start("--size", "100x60mm", "--tool", "6B")
    pictures = [window.grey()[:, 280:]]
    for y in (300, 400):
        window.drag((400, y), (800, y))
        pictures.append(window.grey()[:, 280:])
    window.keys("ctrl+z")
    time.sleep(1)
    window.process.kill()
    window.process.wait()
    window = start()
    window.click(130, 107)
    assert window.title == "Untitled - Recover a drawing"
    for keys, expected in ((["Return"], 1), (["ctrl+y"], 2), (["ctrl+z", "ctrl+z"], 0)):
        window.keys(*keys)
        assert np.abs(window.grey()[:, 280:] - pictures[expected]).max() <= 1
    window.keys("ctrl+shift+z")
    assert len(saved_from(window, tmp_path)._easel.history) == 1
    assert list(recovery_folder.iterdir()) == []


def test_tracing_sheets_and_an_underlay_are_worked_from_the_panel(start, tmp_path):
    Image.new("RGB", (100, 60), "red").save(tmp_path / "plan.png")
    window = start("saved.plumbago", "--size", "100x60mm")
    for x, y in ((137, 112), (40, 180), (160, 210)):  # Sheets, Add, Lower
        window.click(x, y)
    for motion in (["mousemove", 190, 266, "mousedown", 1], ["mousemove", 150, 266], ["mousemove", 105, 266]):
        window.do(*motion)  # Opacity
    window.do("mouseup", 1)
    window.drag((400, 300), (800, 300))
    window.click(100, 238)
    window.keys("ctrl+z")  # for the Name box, not for the drawing
    window.click(23, 146)  # hides the upper one
    window.click(130, 349)
    window.answer("plan.png")
    red, green, _ = window.screen()[500, 700]
    assert green < 0.6 * red
    window.keys("ctrl+q")
    assert window.process.wait(30) == 0
    easel = pb.Drawing.open(tmp_path / "saved.plumbago")._easel
    layers = [(layer.key, layer.opacity, layer.visible) for layer in easel.sheet.arrangement.layers]
    assert layers == [(1, pytest.approx(0.5, abs=0.05), True), (0, 1, False)]
    assert (easel.timeline.done, easel.timeline.drawn()[0].layer) == (6, 1)


def test_f3_shows_what_frames_cost_and_a_profile_traces_them(start, tmp_path):
    window = start("a.plumbago", "--size", "A6", "--profile", "trace.json")
    plain = window.grey()[:100, 980:1140]
    window.keys("F3")
    window.drag((600, 300), (800, 400))
    assert (window.grey()[:100, 980:1140] != plain).mean() > 0.5
    assert window.is_idle_for(0.6)
    window.keys("F3")
    assert np.array_equal(window.grey()[:100, 980:1140], plain)
    window.keys("ctrl+q")
    assert window.process.wait(30) == 0
    names = {event["name"] for event in json.loads((tmp_path / "trace.json").read_text())["traceEvents"]}
    assert names >= {"frame", "deposit", "upload", "shade", "swap", "write document"}


def test_a_double_click_enters_one_folder_or_opens_one_file(start, tmp_path):
    (tmp_path / "outer").mkdir()
    drawn([]).save(tmp_path / "outer/take##2.plumbago")
    window = start("--size", "A6")
    window.keys("ctrl+o")
    for title in ("Untitled - Open", "take##2 - Plumbago"):
        window.do("mousemove", 500, 270, "sleep", 0.5, "click", "--repeat", 2, "--delay", 60, 1)
        assert window.title == title


def test_a_failed_save_is_shown_and_keeps_the_window_open(start, tmp_path):
    (folder := tmp_path / "stick").mkdir()
    drawn([]).save(folder / "a.plumbago")
    window = start(folder / "a.plumbago")
    folder.rename(tmp_path / "unplugged")
    window.drag((500, 300), (800, 400))
    until(lambda: window.title == "a* - That did not work", "the report")
    window.keys("Return", "ctrl+q", "Return")
    assert window.title == "a* - That did not work"
