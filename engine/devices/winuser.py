"""The little of Windows' user32 that pens need. Types have fixed widths, so the layouts can be checked anywhere."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import Structure, byref, c_int32, c_size_t, c_ssize_t, c_uint32, c_uint64, c_void_p
from typing import Any

from plumbago.devices.layouts import fields

WM_POINTERUPDATE, WM_POINTERDOWN, WM_POINTERUP = 0x245, 0x246, 0x247
WM_POINTERLEAVE, WM_POINTERCAPTURECHANGED = 0x24A, 0x24C
PT_TOUCH, PT_PEN = 2, 3
POINTER_FLAG_INRANGE, POINTER_FLAG_INCONTACT, POINTER_FLAG_CANCELED = 0x2, 0x4, 0x8000
PEN_FLAG_BARREL, PEN_FLAG_INVERTED, PEN_FLAG_ERASER = 1, 2, 4
PEN_MASK_PRESSURE, PEN_MASK_TILT_X, PEN_MASK_TILT_Y = 1, 4, 8
SM_XVIRTUALSCREEN, SM_YVIRTUALSCREEN, SM_CXVIRTUALSCREEN, SM_CYVIRTUALSCREEN = range(76, 80)
SM_DIGITIZER, NID_INTEGRATED_PEN, NID_EXTERNAL_PEN = 94, 0x4, 0x8
GWLP_WNDPROC = -4


class POINT(Structure):
    _fields_ = fields((c_int32, "x y"))


class RECT(Structure):
    _fields_ = fields((c_int32, "left top right bottom"))


class POINTER_INFO(Structure):
    _fields_ = fields(
        (c_uint32, "pointerType pointerId frameId pointerFlags"),
        (c_void_p, "sourceDevice hwndTarget"),
        (POINT, "ptPixelLocation ptHimetricLocation ptPixelLocationRaw ptHimetricLocationRaw"),
        (c_uint32, "dwTime historyCount"),
        (c_int32, "InputData"),
        (c_uint32, "dwKeyStates"),
        (c_uint64, "PerformanceCount"),
        (c_int32, "ButtonChangeType"),
    )


class POINTER_PEN_INFO(Structure):
    _fields_ = fields(
        (POINTER_INFO, "pointerInfo"), (c_uint32, "penFlags penMask pressure rotation"), (c_int32, "tiltX tiltY")
    )


class POINTER_TOUCH_INFO(Structure):
    _fields_ = fields(
        (POINTER_INFO, "pointerInfo"),
        (c_uint32, "touchFlags touchMask"),
        (RECT, "rcContact rcContactRaw"),
        (c_uint32, "orientation pressure"),
    )


WNDPROC = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)(c_ssize_t, c_void_p, c_uint32, c_size_t, c_ssize_t)
Info = POINTER_PEN_INFO | POINTER_TOUCH_INFO


def load(name: str) -> Any:
    if sys.platform == "win32":
        return ctypes.WinDLL(name)
    raise OSError(f"{name} exists only on Windows")


class User32:
    def __init__(self) -> None:
        self._dll, frequency = load("user32"), c_uint64()
        self._history: dict[int, tuple[Any, Any]] = {
            PT_PEN: (self._dll.GetPointerPenInfoHistory, POINTER_PEN_INFO),
            PT_TOUCH: (self._dll.GetPointerTouchInfoHistory, POINTER_TOUCH_INFO),
        }
        self._set = self._dll.SetWindowLongPtrW if ctypes.sizeof(c_void_p) == 8 else self._dll.SetWindowLongW
        self._set.restype = c_void_p
        load("kernel32").QueryPerformanceFrequency(byref(frequency))
        self.counts_per_s = frequency.value

    def intercept(self, window: int, consumes: Callable[[int, int, int], bool]) -> Callable[[], None]:
        """Offer `consumes` each message, with its window and wParam, before glfw. Returns how to stop."""

        def procedure(target: int, message: int, wparam: int, lparam: int) -> int:
            return 0 if consumes(target, message, wparam) else int(original(target, message, wparam, lparam))

        ours = WNDPROC(procedure)
        if not (address := self._set(c_void_p(window), GWLP_WNDPROC, ours)):
            raise OSError("the window's messages cannot be intercepted")
        self._dll.CallWindowProcW.restype = c_ssize_t

        def original(target: int, message: int, wparam: int, lparam: int) -> Any:
            arguments = c_void_p(address), c_void_p(target), c_uint32(message), c_size_t(wparam), c_ssize_t(lparam)
            return self._dll.CallWindowProcW(*arguments)

        def stop(kept_alive: object = ours) -> None:
            self._set(c_void_p(window), GWLP_WNDPROC, c_void_p(address))

        return stop

    def history(self, pointer: int) -> list[Info]:
        """The samples that were merged into the message in hand, oldest first; none unless it is a pen or finger."""
        kind, count = c_uint32(), c_uint32()
        if not self._dll.GetPointerType(pointer, byref(kind)) or kind.value not in self._history:
            return []
        read, layout = self._history[kind.value]
        if not read(pointer, byref(count), None):
            return []
        infos = (layout * count.value)()
        return list(infos[: count.value])[::-1] if read(pointer, byref(count), infos) else []

    def device_rects(self, device: int | None) -> tuple[RECT, RECT] | None:
        """A digitizer's extent in its own fine units, and the pixels that it covers."""
        own, pixels = RECT(), RECT()
        found = self._dll.GetPointerDeviceRects(c_void_p(device), byref(own), byref(pixels))
        return (own, pixels) if found and own.right > own.left and own.bottom > own.top else None

    def client_origin(self, window: int) -> tuple[int, int]:
        self._dll.ClientToScreen(c_void_p(window), byref(corner := POINT()))
        return corner.x, corner.y

    def desktop(self) -> list[int]:
        """Left, top, width and height, over all monitors."""
        return [self._dll.GetSystemMetrics(metric) for metric in range(SM_XVIRTUALSCREEN, SM_CYVIRTUALSCREEN + 1)]

    def has_pen(self) -> bool:
        return bool(self._dll.GetSystemMetrics(SM_DIGITIZER) & (NID_INTEGRATED_PEN | NID_EXTERNAL_PEN))
