"""Our structures and constants against the systems' own headers, by having the compiler assert each."""

import ctypes
import platform
import re
import subprocess
from pathlib import Path

import pytest

from plumbago.devices import evdev_node, winuser, xlib
from plumbago.formats import input_codes
from support import needs

pytestmark = pytest.mark.skipif(platform.system() != "Linux", reason="the headers are Debian's")
MINGW = Path("/usr/share/mingw-w64/include")


def claims_of(module, constants, unfinished=()):
    """`unfinished` structures leave out trailing fields."""
    claims = []
    for name, value in vars(module).items():
        if isinstance(value, int) and re.match(constants, name):
            claims.append(f"{name} == {value}")
        elif isinstance(value, type) and issubclass(value, ctypes.Structure) and value is not ctypes.Structure:
            claims += [f"sizeof({name}) == {ctypes.sizeof(value)}"] * (name not in unfinished)
            for field, kind in value._fields_:
                member = f"(({name} *)0)->{field}"
                claims.append(f"__builtin_offsetof({name}, {field}) == {getattr(value, field).offset}")
                claims.append(f"sizeof({member}) == {ctypes.sizeof(kind)}")
                if kind in (ctypes.c_int32, ctypes.c_uint32) and field != "ButtonChangeType":  # an enum may be either
                    claims.append(f"((__typeof__({member}))-1 < 0) == {int(kind is ctypes.c_int32)}")
    return claims


def complaints(headers, claims, *options):
    needs.programs("gcc")
    lines = [f"#include <{header}>" for header in headers] + [f'_Static_assert({c}, "{c}");' for c in claims]
    command = ["gcc", "-fsyntax-only", "-w", *options, "-xc", "-"]
    return subprocess.run(command, input="\n".join(lines), capture_output=True, text=True, timeout=60).stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the compiler stands in for one for 64-bit Windows")
def test_windows():
    if not MINGW.is_dir():
        needs.lacking("mingw-w64-common is not installed")
    claims = claims_of(winuser, r"(WM|PT|POINTER|PEN|SM|NID|GWLP)_")
    options = [
        f"-I{MINGW}",
        "-D_WIN32",
        "-D_WIN64",
        "-D_WIN32_WINNT=0xA00",
        "-D__cdecl=",
        "-D__stdcall=",
        "-D__declspec(x)=",
    ]
    assert len(claims) > 100
    assert complaints(["windef.h", "winuser.h"], claims, *options) == ""
    assert "static assertion failed" in complaints(["windef.h"], ["sizeof(POINT) == 16"], *options)


def test_xinput2():
    if not Path("/usr/include/X11/extensions/XInput2.h").exists():
        needs.lacking("libxi-dev is not installed")
    claims = [*claims_of(xlib, "XI|Generic", ["XIDeviceEvent"]), f"sizeof(XEvent) == {xlib.EVENT_LONGS} * sizeof(long)"]
    assert len(claims) > 100
    assert complaints(["X11/extensions/XInput2.h"], claims) == ""


def test_evdev():
    node = evdev_node
    ours = {
        f"EVIOCGNAME({node.NAME_BYTES})": node.GET_NAME,
        "EVIOCGKEY(KEY_CNT / 8)": node.GET_KEYS,
        "EVIOCGBIT(EV_KEY, KEY_CNT / 8)": node.GET_KEY_BITS,
        "EVIOCGBIT(EV_ABS, KEY_CNT / 8)": node.GET_ABS_BITS,
        "EVIOCGABS(ABS_TILT_Y)": node.GET_ABS + input_codes.ABS_TILT_Y,
        "EVIOCGRAB": node.GRAB,
        "sizeof(struct input_event)": node.EVENT.size,
    }
    claims = claims_of(input_codes, "(EV|SYN|ABS|BTN)_") + [f"{name} == {value}" for name, value in ours.items()]
    assert complaints(["linux/input.h"], claims) == ""
