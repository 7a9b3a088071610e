"""A glfw window with its OpenGL context."""

import os
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from plumbago.errors import PlumbagoError

SCREEN_SHARE, USUAL_SIZE = 0.9, (1280, 800)
SWITCH_INTERVAL_S = 0.0005
"""Every call to OpenGL lets another thread run Python for this long, and a frame makes hundreds."""


@dataclass(frozen=True)
class Window:
    handle: Any
    gl: Any  # a moderngl context


def _refusal(reason: object) -> PlumbagoError:
    return PlumbagoError(f"cannot open a window with OpenGL 3.3: {reason}; 'plumbago render' needs none")


def _default_size(glfw: Any) -> tuple[int, int]:
    monitor = glfw.get_primary_monitor()
    _, _, width, height = glfw.get_monitor_workarea(monitor) if monitor else (0, 0, 0, 0)
    if min(width, height) <= 0:  # as when the desktop's work area lies on another monitor
        return USUAL_SIZE
    return round(min(width * SCREEN_SHARE, height * 1.6)), round(height * SCREEN_SHARE)


@contextmanager
def open_window(size: tuple[int, int] | None = None) -> Iterator[Window]:
    """A hidden window, by default most of the screen, with its context current."""
    if os.environ.get("DISPLAY"):  # pens are read through X11, so under Wayland the window goes through XWayland
        os.environ.setdefault("PYGLFW_LIBRARY_VARIANT", "x11")
    try:
        import glfw
        import moderngl
    except (ImportError, OSError) as error:
        raise _refusal(error) from None
    complaints = deque[str](maxlen=1)
    glfw.set_error_callback(lambda _, text: complaints.append(text.decode(errors="replace")))
    if not glfw.init():
        raise _refusal(complaints[-1] if complaints else "there is no display")
    usual_interval_s = sys.getswitchinterval()
    try:
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
        glfw.window_hint(glfw.CONTEXT_VERSION_MINOR, 3)
        glfw.window_hint(glfw.OPENGL_PROFILE, glfw.OPENGL_CORE_PROFILE)
        glfw.window_hint(glfw.OPENGL_FORWARD_COMPAT, True)
        for hint in (glfw.VISIBLE, glfw.DEPTH_BITS, glfw.STENCIL_BITS):
            glfw.window_hint(hint, 0)
        handle = glfw.create_window(*(size or _default_size(glfw)), "Plumbago", None, None)
        if not handle:
            raise _refusal(complaints[-1] if complaints else "the system refused")
        glfw.make_context_current(handle)

        class Loader:  # moderngl's own looks for libGL.so, which only development packages carry
            load_opengl_function = staticmethod(lambda name: glfw.get_proc_address(name) or 0)
            release = __enter__ = __exit__ = staticmethod(lambda *_: None)

        moderngl.init_context(Loader())
        yield Window(handle, moderngl.get_context())
    finally:
        sys.setswitchinterval(usual_interval_s)
        glfw.terminate()


def describe_opengl() -> str:
    try:
        with open_window((64, 64)) as window:
            return f"{window.gl.info['GL_VERSION']} on {window.gl.info['GL_RENDERER']}"
    except PlumbagoError as error:
        return str(error)
