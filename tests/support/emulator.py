"""Builds a .cu file against cuda_on_cpu.h and launches it."""

import ctypes
import math
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

HEADER = Path(__file__).with_name("cuda_on_cpu.h")
ORDERS = {"forward": 0, "reversed": 1, "random": 7}
FAULTS = {1: "threads disagree on a barrier", 2: "part of a warp missed a shuffle"}


class Program:
    def __init__(self, source, name, sanitised):
        flags = ["-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if sanitised else ["-O2"]
        flags += ["-std=c++17", "-shared", "-fPIC", "-fno-strict-aliasing", "-fno-gnu-unique", "-Wl,-Bsymbolic"]
        environment = {key: value for key, value in os.environ.items() if key != "LD_PRELOAD"}
        with tempfile.TemporaryDirectory() as folder:
            library = Path(folder, f"{name}.so")
            command = ["g++", *flags, "-include", HEADER, "-xc++", "-", "-o", library]
            text = f'#line 1 "{name}.cu"\n{source}\nEXPORT_KERNEL({name})\n'
            subprocess.run(command, input=text, text=True, check=True, env=environment)
            self._library = ctypes.CDLL(str(library))
        description = ctypes.create_string_buffer(256)
        self._library.describe_kernel(description)
        text = description.value.decode()
        self.parameters = [text[start : start + 3].strip() for start in range(0, len(text), 3)]

    def launch(self, grid, block, cells, order):
        """`cells` are numpy arrays that each hold one argument."""
        grid, block = (*grid, 1, 1)[:3], (*block, 1, 1)[:3]
        if min(grid) < 1 or max(grid[1:]) > 65535 or not 0 < math.prod(block) <= 1024 or math.prod(block) % 32:
            raise ValueError(f"cannot launch a grid of {grid} with blocks of {block}")
        arguments = (ctypes.c_void_p * len(cells))(*(cell.ctypes.data for cell in cells))
        if outcome := self._library.launch_kernel((ctypes.c_uint * 6)(*grid, *block), arguments, ORDERS[order]):
            raise RuntimeError(FAULTS[outcome])


program = cache(Program)
