"""Waits for glfw's events, and mends the ways in which pyGLFW loses what happens in their callbacks."""

import ctypes
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import glfw
from glfw.library import glfw as library

_DROP = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int, ctypes.POINTER(ctypes.c_char_p))
_drop_callbacks: dict[bytes, object] = {}
_post_empty_event = library["glfwPostEmptyEvent"]


def wake() -> None:
    """From any thread. pyGLFW's own function would raise a callback's exception on that one, and not the window's."""
    _post_empty_event()


def wait_for_events(patience_s: float | None = None) -> None:
    """Run the callbacks; None waits for ever. An exit that a signal raises in one would else be printed and dropped."""
    lost: list[BaseException] = []
    previous = sys.unraisablehook

    def keep(unraisable: Any) -> None:
        if "ctypes callback" in (unraisable.err_msg or ""):
            lost.append(unraisable.exc_value)
        else:
            previous(unraisable)

    sys.unraisablehook = keep
    try:
        if patience_s is None:
            glfw.wait_events()
        elif patience_s > 0:
            glfw.wait_events_timeout(patience_s)
        else:
            glfw.poll_events()
    finally:
        sys.unraisablehook = previous
    if lost:
        raise lost[0]


def on_drop(handle: Any, take: Callable[[Path], None]) -> None:
    """`take` gets the first of the files, if there is one. pyGLFW's own callback raises if a name is not UTF-8."""

    def dropped(_: object, count: int, names: Any) -> None:
        if count:
            take(Path(os.fsdecode(names[0])))

    _drop_callbacks[bytes(handle)] = callback = _DROP(dropped)
    library["glfwSetDropCallback"](handle, callback)


def clipboard_text() -> str:
    """Empty if it holds none."""
    return (glfw.get_clipboard_string(None) or b"").decode(errors="replace")
