"""Frames of the real window while a pen draws, beside frames that light the whole window again."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from plumbago.app.canvas import Drag
from plumbago.app.scripted import Scripted, scripted_studio
from plumbago.bench.work import HAND_MM_PER_S, PEN_HZ, Rows, milliseconds
from plumbago.kernels.interface import Array

TIME = "median_ms"
SAMPLES_PER_FRAME = 4
ROUNDS, STROKES, STROKE_MM, WHOLE_FRAMES = 3, 4, 110.0, 5


def _drawing_ms(scripted: Scripted) -> list[float]:
    """From a frame's first sample to the end of its swap."""
    canvas, times_ms = scripted.studio.canvas, []

    def move_and_show(places: Array) -> None:
        for x, y in places.tolist():
            canvas.move((x, y))
        scripted.frame()

    x_mm = np.arange(-STROKE_MM / 2, STROKE_MM / 2, HAND_MM_PER_S / PEN_HZ)
    for row in range(STROKES):
        path_mm = np.column_stack([x_mm, 15 * (row - STROKES / 2) + 6 * np.sin(x_mm / 10)])
        path = canvas.area.centre + path_mm * canvas.camera.px_per_mm
        canvas.press(Drag.DRAW, (path[0, 0], path[0, 1]))
        for first in range(1, len(path), SAMPLES_PER_FRAME):
            times_ms.append(milliseconds(partial(move_and_show, path[first : first + SAMPLES_PER_FRAME])))
        canvas.release()
    return times_ms


def _whole_ms(scripted: Scripted) -> list[float]:
    easel, times_ms = scripted.studio.workspace.easel, []
    for _ in range(WHOLE_FRAMES):
        easel.lamp = replace(easel.lamp, azimuth_deg=easel.lamp.azimuth_deg + 1)
        times_ms.append(milliseconds(scripted.frame))
    return times_ms


def measure(backend: str) -> Rows:
    drawing: dict[tuple[str, str], list[float]] = defaultdict(list)
    whole: dict[tuple[str, str], list[float]] = defaultdict(list)
    cases = [(view, size) for view in ("100%", "fitted") for size in ("A5", "A0")]
    for view, size in cases * ROUNDS:  # in turns, so that a busy spell falls on all alike
        with scripted_studio(size, backend) as scripted:
            if view == "100%":
                scripted.studio.canvas.show_texels()
            scripted.settle()
            drawing[view, size] += _drawing_ms(scripted)
            whole[view, size] += _whole_ms(scripted)
            renderer = scripted.window.gl.info["GL_RENDERER"].split(" (")[0]
    return [
        {
            "view": view,
            "sheet": size,
            "median_ms": np.median(drawing[view, size]),
            "p99_ms": np.percentile(drawing[view, size], 99),
            "whole_ms": np.median(whole[view, size]),
            "of_whole": np.median(drawing[view, size]) / np.median(whole[view, size]),
            "of_a5": np.median(drawing[view, size]) / np.median(drawing[view, "A5"]),
            "opengl": renderer,
        }
        for view, size in cases
    ]
