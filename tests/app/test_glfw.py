"""Where glfw, pyGLFW and slimgui do not do what one would expect."""

import ctypes
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import plumbago as pb
from plumbago.view import context
from support.display import Driven


def test_an_exit_in_a_callback_ends_the_wait(window, display):
    """A signal's handler runs in whatever Python comes next, which for a sleeping window is a callback."""
    import glfw

    from plumbago.view.events import wait_for_events

    glfw.set_cursor_pos_callback(window.handle, lambda *_: sys.exit(143))
    Driven(display)._xdotool("mousemove", 411, 301, "mousemove", 412, 302)
    with pytest.raises(SystemExit, match="143"):
        for _ in range(30):
            wait_for_events(1)
    glfw.set_cursor_pos_callback(window.handle, None)


def test_a_callbacks_exception_is_not_taken_by_a_thread_that_wakes_the_window(window):
    import glfw

    from plumbago.view.events import wait_for_events, wake

    glfw._GLFWwindowclosefun(lambda _: {}["fault"])(window.handle)
    with ThreadPoolExecutor() as pool:
        pool.submit(wake).result()
    with pytest.raises(KeyError, match="fault"):
        wait_for_events(0)


def test_a_dropped_file_may_have_any_name_and_a_drop_may_be_empty(desk, tmp_path):
    from plumbago.view import events

    pb.Drawing(size="20x10mm").save(path := tmp_path / os.fsdecode(b"caf\xe9.plumbago"))
    drop = events.library["glfwSetDropCallback"]
    drop.restype = events._DROP
    drop(desk.window.handle, callback := drop(desk.window.handle, None))
    callback(None, 0, None)
    assert not desk.workspace.job
    callback(None, 1, (ctypes.c_char_p * 1)(os.fsencode(path)))
    desk.until(lambda: desk.workspace.path == path, "the drawing")


def test_a_path_is_pasted_from_the_systems_clipboard(desk):
    import glfw
    from slimgui import imgui

    glfw.set_clipboard_string(None, "étude.plumbago")
    desk.press("ctrl+o")
    desk.studio.controls.wake_gui()
    desk.settle()
    desk.studio.controls._keyed(desk.window.handle, glfw.KEY_V, 0, glfw.PRESS, glfw.MOD_CONTROL)
    assert imgui.get_clipboard_text() == "étude.plumbago"


@pytest.mark.parametrize(("slept_s", "is_double"), [(0, True), (0.5, False)])
def test_slow_frames_do_not_part_a_double_click_but_a_pause_does(desk, slept_s, is_double):
    import glfw
    from slimgui import imgui

    desk.studio.controls.moved(desk.window.handle, 3, 690)
    for action in (glfw.PRESS, glfw.RELEASE, glfw.PRESS):
        desk.studio.controls.clicked(desk.window.handle, glfw.MOUSE_BUTTON_LEFT, action, 0)
        glfw.set_time(glfw.get_time() + 1)
        desk.studio._waited_s = slept_s
        desk.studio.frame()
    assert imgui.is_mouse_double_clicked(imgui.MouseButton.LEFT) == is_double


def test_a_monitor_without_a_mode_or_a_work_area_is_passed_over(window, monkeypatch):
    import glfw

    from plumbago.view.projectors import find_monitors

    assert find_monitors()
    monkeypatch.setattr(glfw._glfw, "glfwGetVideoMode", lambda _: ctypes.POINTER(glfw._GLFWvidmode)())
    monkeypatch.setattr(glfw, "get_monitor_workarea", lambda _: (0, 0, -640, 800))
    assert (find_monitors(), context._default_size(glfw)) == ([], context.USUAL_SIZE)
