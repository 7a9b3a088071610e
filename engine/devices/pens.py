"""Finds the pens that the system knows of."""

import re
import sys
from pathlib import Path

LINUX_DEVICES = Path("/proc/bus/input/devices")
BTN_TOOL_PEN = 0x140
WORD_BITS = 64 if sys.maxsize > 2**32 else 32
_SM_DIGITIZER, _NID_PENS = 94, 0x04 | 0x08


def pens_listed_in(devices: str) -> list[str]:
    """The names of the devices with a pen tool, in Linux's list of input devices."""
    names = []
    for device in devices.split("\n\n"):
        name, keys = re.search(r'^N: Name="(.*)"', device, re.M), re.search(r"^B: KEY=([0-9a-f ]+)", device, re.M)
        if name and keys:
            bits = sum(int(word, 16) << WORD_BITS * place for place, word in enumerate(reversed(keys[1].split())))
            names += [name[1]] * (bits >> BTN_TOOL_PEN & 1)
    return names


def describe_pens() -> str:
    if sys.platform == "win32":
        import ctypes

        names = ["a pen"] if ctypes.windll.user32.GetSystemMetrics(_SM_DIGITIZER) & _NID_PENS else []
    elif sys.platform == "linux":
        try:
            names = pens_listed_in(LINUX_DEVICES.read_text(encoding="utf-8", errors="replace"))
        except OSError:
            names = []
    else:
        return "cannot be listed on this system; the window reads a pen as a mouse"
    return f"{', '.join(names)}; the window reads a pen as a mouse" if names else "none found"
