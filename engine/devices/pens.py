"""Finds the pens that the system knows of, without opening a window."""

import os
import re
import sys
from contextlib import closing, suppress
from pathlib import Path

from plumbago.devices.winuser import User32
from plumbago.devices.xinput import is_pen
from plumbago.devices.xlib import Connection
from plumbago.formats.input_codes import BTN_TOOL_PEN

LINUX_DEVICES, LINUX_NODES = Path("/proc/bus/input/devices"), Path("/dev/input")
WORD_BITS = 64 if sys.maxsize > 2**32 else 32


def linux_pens() -> dict[Path, str]:
    """The name of each event device that has a pen tool."""
    try:
        devices = LINUX_DEVICES.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return {}
    pens = {}
    for device in devices.split("\n\n"):
        patterns = r'^N: Name="(.*)"', r"^H: Handlers=.*\b(event\d+)", r"^B: KEY=([0-9a-f ]+)"
        name, node, keys = (re.search(pattern, device, re.M) for pattern in patterns)
        if name and node and keys:
            bits = sum(int(word, 16) << WORD_BITS * place for place, word in enumerate(reversed(keys[1].split())))
            if bits >> BTN_TOOL_PEN & 1:
                pens[LINUX_NODES / node[1]] = name[1]
    return pens


def _described_on_linux() -> list[str]:
    found = []
    with suppress(OSError), closing(Connection()) as server, server.forgiving():
        found += [f"{device.name} (XInput2)" for device in server.pointers().values() if is_pen(device)]
    for path, name in linux_pens().items():
        found.append(f"{name} (evdev, {path}{'' if os.access(path, os.R_OK) else ', no permission to read it'})")
    return found


def describe_pens() -> str:
    if sys.platform == "darwin":
        return "macOS lists none; the window's Pens page shows one once it comes near"
    if sys.platform == "win32":
        try:
            return "a pen (Windows Ink)" if User32().has_pen() else "none found"
        except (OSError, AttributeError) as error:
            return f"cannot be read: {error}"
    return "; ".join(_described_on_linux()) or "none found"
