"""Whole commands, from the start of Python to its end: the first run, which compiles its kernels, and later ones."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image

from plumbago.bench.examples import own_example
from plumbago.bench.work import Rows, best_in_turns, milliseconds
from plumbago.stopping import child_process

TIME = "warm_ms"
RUNS = 5
STROKES = "stroke,t_s,x_mm,y_mm,pressure\n0,0,5,10,0.4\n0,0.1,20,14,0.9\n0,0.2,35,10,0.4\n"
COMMANDS = {
    "help": "--help",
    "strokes": "strokes line.csv",
    "a tiny render": "render line.csv --size 40x20mm -o out.png --backend {}",
    "demo": "demo --no-show -o out.png --backend {}",
    "quilt to 1024x1024": "texture quilt --from example.png --size 1024x1024 -o out.png --backend {}",
    "cascade of 2048x2048": "texture cascade --size 2048x2048 -o out.png --backend {}",
}
CACHES = ("NUMBA_CACHE_DIR", "CUPY_CACHE_DIR", "CUDA_CACHE_PATH")


def _run(arguments: list[str], folder: str, caches: str) -> None:
    environment = os.environ | {name: str(Path(caches, name)) for name in CACHES}
    command = [sys.executable, "-m", "plumbago", *arguments]
    with child_process(command, environment, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        said = child.communicate()[1].decode(errors="replace").strip()
    if child.returncode:
        raise ChildProcessError(f"plumbago {arguments[0]} ended with status {child.returncode}: {said}")


def _row(name: str, arguments: list[str], folder: str) -> dict[str, Any]:
    with TemporaryDirectory() as caches:
        first_ms = milliseconds(run := partial(_run, arguments, folder, caches))
        return {"command": name, "warm_ms": best_in_turns([run], RUNS)[0], "first_run_ms": first_ms}


def measure(backend: str) -> Rows:
    with TemporaryDirectory() as folder:
        Path(folder, "line.csv").write_text(STROKES, encoding="utf-8")
        Image.fromarray(own_example().pixels).save(Path(folder, "example.png"))
        return [_row(name, command.format(backend).split(), folder) for name, command in COMMANDS.items()]
