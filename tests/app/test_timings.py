"""The overlay of frame times, laid out with no window."""

import pytest
from slimgui import imgui

from plumbago import profiling
from plumbago.app.theme import apply_theme, load_font
from plumbago.app.timings import Timings
from plumbago.profiling import KERNEL, span


@pytest.fixture
def timings():
    yield (timings := Timings())
    timings.release()


@pytest.fixture
def gui():
    context = imgui.create_context()
    imgui.set_current_context(context)
    io = imgui.get_io()
    io.ini_filename, io.display_size = None, (800, 600)
    io.backend_flags |= imgui.BackendFlags.RENDERER_HAS_TEXTURES
    load_font()
    apply_theme(1)
    yield io
    imgui.destroy_context(context)


def vertices_of(timings):
    imgui.new_frame()
    timings.show()
    imgui.render()
    return sum(commands.vtx_buffer_size for commands in imgui.get_draw_data().commands_lists)


def test_it_gives_the_median_and_worst_of_frames_since_it_was_shown(timings, monkeypatch):
    now_ms = [0]
    monkeypatch.setattr(profiling.time, "perf_counter_ns", lambda: now_ms[0] * 10**6)
    timings.toggle()
    assert timings.shown and timings.rows()[1] == ("Frame", "-", "-")
    for kernel_ms, upload_ms in [(1, 3), (2, 0), (30, 1)]:
        with span("frame"):
            with span("deposit", KERNEL):
                now_ms[0] += kernel_ms
            with span("upload"):
                now_ms[0] += upload_ms
    assert timings.rows()[1:] == [("Frame", "4.00", "31.00"), ("Kernels", "2.00", "30.00"), ("Upload", "1.00", "3.00")]
    timings.toggle()
    assert not timings.shown and not profiling.is_listening()


def test_it_appears_at_once_at_the_top_right_and_lets_the_pointer_through(timings, gui):
    assert vertices_of(timings) == 0
    timings.toggle()
    gui.add_mouse_pos_event(750, 40)
    for _ in range(3):
        assert vertices_of(timings) > 0
        assert not gui.want_capture_mouse
    [commands] = imgui.get_draw_data().commands_lists
    left, top, right, bottom = list(commands.commands)[-1].clip_rect
    assert 500 < left < 750 < right <= 800 and 0 <= top < 40 < bottom < 150
