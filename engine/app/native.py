"""What the system calls a glfw window."""

from typing import Any

import glfw

from plumbago.devices.sources import NativeWindow


def native_window(handle: Any) -> NativeWindow:
    systems = {glfw.PLATFORM_X11: "x11", glfw.PLATFORM_WIN32: "win32", glfw.PLATFORM_COCOA: "cocoa"}
    if system := systems.get(glfw.get_platform()):
        return NativeWindow(system, int(getattr(glfw, f"get_{system}_window")(handle)))
    return NativeWindow("wayland", 0)
