"""One pen's stroke, from its samples on the screen to rows on the sheet."""

import math
import time
from collections import deque

import numpy as np

from plumbago.app.clock import Rest
from plumbago.app.workspace import Workspace
from plumbago.devices.feel import Feel
from plumbago.devices.mouse import steadied
from plumbago.devices.prediction import predicted
from plumbago.devices.samples import PenSample
from plumbago.devices.senses import Senses
from plumbago.drawing.live import LiveStroke
from plumbago.formats.stroke import DEFAULT_PRESSURE, HIGHEST, LOWEST, PRESSURE
from plumbago.kernels.interface import Array
from plumbago.media.tools import Tool
from plumbago.view.camera import Camera, Point

SILENT_SAMPLES = 12
"""A device that has touched for this long without any pressure has none to report."""
TAIL_S = 0.08
"""A pen that has sent nothing for this long has stopped, so there is nothing to predict."""
TRACK_SAMPLES = 64


class PenStroke:
    def __init__(
        self, workspace: Workspace, tool: Tool, first: PenSample, feel: Feel, senses: Senses, px_per_real_mm: float
    ) -> None:
        self.tool, self.live, self._workspace = tool, LiveStroke(workspace.easel, tool), workspace
        self.rest, self._latest, self._t_s = Rest(tool), first, 0.0
        self._feel, self._senses, self._trail_px = feel, senses, feel.smoothing_mm * px_per_real_mm
        self._rows: list[list[float]] = []
        self._unsure = 0
        """How many of the rows hold a 0 that may yet turn out to mean "unknown"."""
        self._track: deque[tuple[float, float, float]] = deque(maxlen=TRACK_SAMPLES)
        self._point: Point = (0.0, 0.0)
        self._point_mm = self._pen_mm = self._tilt_deg = self._point
        self._camera: Camera | None = None
        self.began_s, self.tail_until_s, self.pressure, self.ended = first.t_s, 0.0, 0.0, False

    def _pressure_of(self, sample: PenSample) -> float:
        if sample.pressure is None:
            return self._workspace.mouse.pressure
        if self._senses.pressure is False:
            return DEFAULT_PRESSURE
        self._unsure += self._senses.pressure is None
        return self._feel.pressure(sample.pressure)

    def add(self, sample: PenSample, place: Point, tilt_deg: Point, camera: Camera) -> None:
        """`place` is in pixels, and `tilt_deg` toward the sheet's x and y."""
        if self._camera not in (None, camera):  # or it would rule a line to wherever the pen now is on the sheet
            self.lift()
            return
        self._camera = camera
        if self._track and self._trail_px:
            self._point = steadied(self._point, self._track[-1][1:], place, self._trail_px)
        else:
            self._point = place
        self._track.append((max(sample.t_s - self.began_s, self._track[-1][0] if self._track else 0.0), *place))
        self._latest, self._tilt_deg, self.tail_until_s = sample, tilt_deg, time.perf_counter() + TAIL_S
        self._point_mm, self._pen_mm = camera.to_mm([self._point, place]).tolist()
        self._add_row(sample.t_s)
        self.rest.begin()

    def _add_row(self, moment_s: float) -> None:
        self._t_s, self.pressure = max(self._workspace.clock.at(moment_s), self._t_s), self._pressure_of(self._latest)
        self._rows.append([self._t_s, *self._point_mm, self.pressure, *self._tilt_deg])

    def add_rest(self) -> None:
        """Once a frame. It counts on from the device's own time, which may drift from ours."""
        if rested_s := self.rest.take():
            self._add_row(self._latest.t_s + rested_s)

    def tail(self) -> list[Point]:
        """From the end of the mark to where the pen will be, in pixels."""
        if self.ended or not self._track or time.perf_counter() >= self.tail_until_s:
            return []
        places = [self._point, self._track[-1][1:], *predicted(self._track)]
        return places if math.dist(places[0], places[-1]) >= 1 else []

    def _settle_pressure(self) -> None:
        if self._unsure:
            self._senses.give_up_on_pressure()
            if not self._senses.pressure:
                for row in self._rows:
                    row[PRESSURE] = DEFAULT_PRESSURE
            self._unsure = 0

    def take_rows(self) -> Array:
        """Those that are ready for `live`."""
        rows: list[list[float]] = []
        if not (self._senses.pressure is None and 0 < self._unsure < SILENT_SAMPLES):
            self._settle_pressure()
            rows, self._rows = self._rows, []
        return np.asarray(np.clip(np.reshape(rows, (-1, len(LOWEST))), LOWEST, HIGHEST))

    def lift(self) -> None:
        if self.ended:
            return
        self.ended = True
        if not self._workspace.job:  # whose thread has the easel now
            if self._track and math.dist(self._point, self._track[-1][1:]):  # the trailing point catches up
                self._rows.append([self._t_s, *self._pen_mm, self.pressure, *self._tilt_deg])
            self._settle_pressure()
            self.live.extend(self.take_rows())
        self.live.lift(forget_miss=True)

    def cancel(self) -> None:
        if not self.ended:
            self.ended, self._rows, self._unsure = True, [], 0
            self.live.cancel()
