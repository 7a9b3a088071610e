"""Debian's libmypaint, through ctypes."""

import ctypes
import math
import statistics
from collections.abc import Sequence
from contextlib import suppress
from ctypes import CFUNCTYPE, c_char_p, c_double, c_float, c_int, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plumbago.formats.stroke import Stroke

STOCK_PENCIL = Path("/usr/share/mypaint-data/2.0/brushes/classic/pencil.myb")
TILE = 64
OPAQUE = 2**15
FULL_TILT_DEG = 60

Event = tuple[float, float, float, float, float, float]
"""x and y in pixels, pressure, the two tilts from -1 to 1, and the seconds since the last event."""


class _TileRequest(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("column", "row", "read_only")),
        *((name, c_void_p) for name in ("buffer", "context")),
        *((name, c_int) for name in ("thread", "mipmap")),
    )


def events_of(stroke: Stroke, per_mm: float) -> list[Event]:
    t_s, x_mm, y_mm, pressure, *tilts_deg = stroke.samples.T
    elapsed_s = np.maximum(np.diff(t_s, prepend=t_s[0]), 1e-4)
    tilts = np.clip(np.divide(tilts_deg, FULL_TILT_DEG), -1, 1)
    return list(map(tuple, np.column_stack([x_mm * per_mm, y_mm * per_mm, pressure, *tilts, elapsed_s]).tolist()))


class MyPaint:
    """The stock pencil on a surface that is allocated beforehand."""

    def __init__(self, width: int, height: int) -> None:
        self._library = ctypes.CDLL("libmypaint-1.5.so.1")
        event = (c_void_p, c_void_p, *[c_float] * 5, c_double)
        self._stroke_to = self._function("brush_stroke_to", c_int, *event)
        # A getter that ignores the other arguments: calling it costs what ctypes costs.
        self._idle = self._function("brush_get_total_stroke_painting_time", c_double, *event)
        self._surface = self._function("fixed_tiled_surface_new", c_void_p, c_int, c_int)(width, height)
        self._brush = self._function("brush_new", c_void_p)()
        self._function("brush_from_defaults", None, c_void_p)(self._brush)
        if not self._function("brush_from_string", c_int, c_void_p, c_char_p)(self._brush, STOCK_PENCIL.read_bytes()):
            raise OSError(f"libmypaint cannot read {STOCK_PENCIL}")
        self._tiles = [[self._tile(x, y) for x in range(-(-width // TILE))] for y in range(-(-height // TILE))]
        self.clear()

    def _function(self, name: str, result: Any, *arguments: Any) -> Any:
        return CFUNCTYPE(result, *arguments)((f"mypaint_{name}", self._library))

    def _tile(self, column: int, row: int) -> NDArray[np.uint16]:
        request = _TileRequest(column, row)
        for stage in ("start", "end"):
            call = self._function(f"tiled_surface_tile_request_{stage}", None, c_void_p, c_void_p)
            call(self._surface, ctypes.byref(request))
        return np.ctypeslib.as_array(ctypes.cast(request.buffer, ctypes.POINTER(ctypes.c_uint16)), (TILE, TILE, 4))

    def use_threads(self, count: int) -> None:
        with suppress(AttributeError):  # built without OpenMP
            self._library.omp_set_num_threads(count)

    def clear(self) -> None:
        for row in self._tiles:
            for tile in row:
                tile.fill(0)

    def alpha(self) -> NDArray[np.float64]:
        return np.asarray(np.block([[tile[..., 3] for tile in row] for row in self._tiles]) / OPAQUE)

    def set_width(self, pixels: float, sample: list[Event]) -> None:
        """Scale the brush so that its median dab along `sample` is this wide."""
        radii: list[float] = []

        def record(surface: int, x: float, y: float, radius: float, *_: float) -> int:
            radii.append(radius)
            return 1

        recorder = CFUNCTYPE(c_int, c_void_p, *[c_float] * 13)(record)
        draw_dab = c_void_p.from_address(self._surface)  # the first member of every surface
        original, draw_dab.value = draw_dab.value, ctypes.cast(recorder, c_void_p).value
        try:
            self.replay([sample], len(sample))
        finally:
            draw_dab.value = original
        setting = self._function("brush_setting_from_cname", c_int, c_char_p)(b"radius_logarithmic")
        value = self._function("brush_get_base_value", c_float, c_void_p, c_int)(self._brush, setting)
        value += math.log(pixels / 2 / statistics.median(radii))
        self._function("brush_set_base_value", None, c_void_p, c_int, c_float)(self._brush, setting, value)

    def replay(self, strokes: Sequence[list[Event]], events_per_flush: int, idle: bool = False) -> None:
        """With `idle`, make as many calls but paint nothing."""
        begin = self._function("surface_begin_atomic", None, c_void_p)
        end = self._function("surface_end_atomic", None, c_void_p, c_void_p)
        reset = self._function("brush_reset", None, c_void_p)
        move, brush, surface = self._idle if idle else self._stroke_to, self._brush, self._surface
        changed, count = (c_int * 4)(), 0
        begin(surface)
        for events in strokes:
            reset(brush)
            arrive, leave = (*events[0][:2], 0, 0, 0, 10.0), (*events[-1][:2], 0, 0, 0, events[-1][5])
            for event in (arrive, *events, leave):
                move(brush, surface, *event)
                count += 1
                if count % events_per_flush == 0:
                    end(surface, changed)
                    begin(surface)
        end(surface, changed)
