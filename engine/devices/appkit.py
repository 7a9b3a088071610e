"""The little of macOS's AppKit that pens need, through the Objective-C runtime."""

import ctypes
import platform
from collections.abc import Callable, Sequence
from ctypes import CFUNCTYPE, Structure, c_bool, c_char_p, c_double, c_void_p
from typing import Any

from plumbago.devices.layouts import fields

RUNTIME = "/usr/lib/libobjc.A.dylib"
SEND_EVENT = CFUNCTYPE(None, c_void_p, c_void_p, c_void_p)


class NSPoint(Structure):
    _fields_ = fields((c_double, "x y"))


class NSRect(Structure):
    _fields_ = fields((c_double, "x y width height"))


class AppKit:
    def __init__(self) -> None:
        self._objc = ctypes.CDLL(RUNTIME)
        for name in ("objc_getClass", "sel_registerName", "class_getMethodImplementation"):
            getattr(self._objc, name).restype = c_void_p

    def class_named(self, name: str) -> int:
        return int(self._objc.objc_getClass(name.encode()))

    def send(self, target: int, selector: str, returns: Any = c_void_p, arguments: Sequence[Any] = ()) -> Any:
        """`arguments` are ctypes values, since each call needs its exact prototype."""
        in_memory = returns is NSRect and platform.machine() == "x86_64"
        prototype = CFUNCTYPE(returns, c_void_p, c_void_p, *map(type, arguments))
        call = prototype(("objc_msgSend_stret" if in_memory else "objc_msgSend", self._objc))
        return call(target, self._objc.sel_registerName(selector.encode()), *arguments)

    def watch_events(self, window: int, watcher: Callable[[int, int], None]) -> Callable[[], None]:
        """Show `watcher` each window of this one's class and its events, all unmerged. Returns how to stop."""
        kind = c_void_p(self.send(window, "class"))
        selector, events = c_void_p(self._objc.sel_registerName(b"sendEvent:")), self.class_named("NSEvent")
        original = SEND_EVENT(self._objc.class_getMethodImplementation(kind, selector))

        def send_event(target: int, command: int, event: int) -> None:
            watcher(target, event)
            original(target, command, event)

        def install(method: object, merging: bool) -> None:
            self.send(events, "setMouseCoalescingEnabled:", None, [c_bool(merging)])
            self._objc.class_replaceMethod(kind, selector, method, c_char_p(b"v@:@"))

        def stop(kept_alive: object) -> None:
            install(original, merging=True)

        install(ours := SEND_EVENT(send_event), merging=False)
        return lambda: stop(ours)
