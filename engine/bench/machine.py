"""What the figures were measured on."""

import platform
import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from plumbago.kernels.interface import Backend
from plumbago.kernels.jit import thread_count

DISTRIBUTIONS = """
    plumbago numpy scipy numba llvmlite pillow imagecodecs isal moderngl cupy cupy-cuda12x cupy-cuda13x cuda-toolkit
    gmic opencv-python opencv-python-headless pyfastnoiselite pyrtools
"""


def _processor() -> str:
    with suppress(OSError):  # only Linux has the file
        if named := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text(errors="replace")):
            return named[1].strip()
    return platform.processor() or platform.machine()


def machine_line(backend: Backend) -> str:
    gpu = [backend.device] if backend.name == "cuda" else []
    return ", ".join([_processor(), f"{thread_count()} threads", *gpu, platform.platform()])


def libraries() -> dict[str, str]:
    """The version of each that is installed."""
    found = {"python": platform.python_version()}
    for name in DISTRIBUTIONS.split():
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found
