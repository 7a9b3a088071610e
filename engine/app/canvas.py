"""What the pointer does on the sheet: draw, pan, turn, zoom, and move the lamp."""

import math
import time
from enum import Enum, auto

import numpy as np

from plumbago.app.clock import Rest
from plumbago.app.pen_stroke import PenStroke
from plumbago.app.workspace import Workspace
from plumbago.devices.mouse import steadied
from plumbago.drawing.lighting import MIN_ELEVATION_DEG, Lamp
from plumbago.drawing.live import LiveStroke
from plumbago.formats.stroke import HIGHEST, LOWEST
from plumbago.units import texels_per_mm
from plumbago.view.camera import Area, Camera, Point, fitted

MAX_PX_PER_TEXEL = 16.0


class Drag(Enum):
    DRAW = auto()
    PAN = auto()
    TURN = auto()
    LAMP = auto()


def lamp_toward(offset: Point, view_turn_deg: float) -> Lamp:
    """The lamp for a place on the unit disc, as seen on screen: overhead at its centre, lowest at its rim."""
    azimuth_deg = (math.degrees(math.atan2(offset[1], offset[0])) - view_turn_deg) % 360
    return Lamp(azimuth_deg, 90 - (90 - MIN_ELEVATION_DEG) * min(math.hypot(*offset), 1))


class Canvas:
    """Places are in the framebuffer's pixels."""

    def __init__(self, workspace: Workspace, area: Area) -> None:
        self._workspace, self.area = workspace, area
        self.drag: Drag | None = None
        self._pointer = self._point = area.centre
        self._stroke: LiveStroke | None = None
        self._pen_strokes: list[PenStroke] = []
        self._easel = workspace.easel
        self._samples: list[tuple[float, ...]] = []
        self._rest = Rest(workspace.tool)
        self.camera: Camera = self._fitted()
        self._pressed_under = self.camera

    def _fitted(self) -> Camera:
        return fitted(self._workspace.easel.sheet.size_mm, self.area)

    @property
    def zoom(self) -> float:
        """Pixels to a texel."""
        return self.camera.px_per_mm / texels_per_mm(self._workspace.easel.sheet.paper.dpi)

    def fit(self) -> None:
        self.camera = self._fitted()

    def resize(self, area: Area) -> None:
        was_fitted, shift = self.camera == self._fitted(), np.subtract(area.centre, self.area.centre).round()
        self.area = area
        self.camera = self._fitted() if was_fitted else self.camera.panned(*shift)

    def zoom_by(self, factor: float, about: Point | None = None) -> None:
        native = self.camera.px_per_mm / self.zoom
        whole = self._fitted().px_per_mm
        px_per_mm = min(
            max(self.camera.px_per_mm * factor, min(whole / 2, native)), max(native * MAX_PX_PER_TEXEL, whole)
        )
        self.camera = self.camera.zoomed_to(px_per_mm, about or self.area.centre)

    def show_texels(self) -> None:
        self.zoom_by(1 / self.zoom)
        self.camera = self.camera.snapped()

    def turn_to(self, turn_deg: float) -> None:
        self.camera = self.camera.turned_to(turn_deg, self.area.centre)

    def _sample(self) -> None:
        if self.camera != self._pressed_under:  # a pen has moved the view, and a line would be ruled across the sheet
            return
        mouse, t_s = self._workspace.mouse, self._workspace.clock.at(time.perf_counter())
        tilt = mouse.tilt_on_sheet_deg(self.camera.turn_deg)
        self._samples.append((t_s, *self.camera.to_mm(self._point), mouse.pressure, *tilt))

    def _follow_easel(self) -> None:
        """Strokes on a sheet that has been put away go with it."""
        if self._easel is not self._workspace.easel:
            for stroke in self._pen_strokes:
                stroke.ended = True
            self._easel, self._stroke = self._workspace.easel, None
            self.let_go()

    @property
    def takes_strokes(self) -> bool:
        return not (self._workspace.job or self._workspace.replay)

    def adopt(self, stroke: PenStroke) -> None:
        """Deposit a pen's stroke with every frame, until it ends."""
        self._follow_easel()
        self._pen_strokes.append(stroke)

    def press(self, drag: Drag, place: Point) -> None:
        workspace = self._workspace
        self._follow_easel()
        if drag is Drag.DRAW and not (self.takes_strokes and workspace.accepts(workspace.tool)):
            return
        self.drag, self._pointer, self._point, self._pressed_under = drag, place, place, self.camera
        if drag is Drag.DRAW:
            self._stroke, self._rest = LiveStroke(workspace.easel, workspace.tool), Rest(workspace.tool)
            self._rest.begin()
            self._sample()

    def move(self, place: Point) -> None:
        previous, self._pointer = self._pointer, place
        if self.drag is Drag.DRAW:
            self._point = steadied(self._point, previous, place)
            self._rest.begin()
            self._sample()
        elif self.drag:
            self.steer(self.drag, previous, place)

    def steer(self, drag: Drag, previous: Point, place: Point) -> None:
        """Move the view or the lamp."""
        before, now = np.subtract([previous, place], self.area.centre)
        if drag is Drag.PAN:
            self.camera = self.camera.panned(*(now - before))
        elif drag is Drag.TURN:
            self.turn_to(self.camera.turn_deg + math.degrees(math.atan2(*now[::-1]) - math.atan2(*before[::-1])))
        elif drag is Drag.LAMP:
            reach = min(self.area.width, self.area.height) / 2
            self._workspace.easel.lamp = lamp_toward((now[0] / reach, now[1] / reach), self.camera.turn_deg)

    def _deposit_mouse(self) -> None:
        if self._stroke and self._samples:
            self._stroke.extend(np.clip(self._samples, LOWEST, HIGHEST))
            self._samples = []

    def let_go(self) -> None:
        """End the mouse's drag."""
        if self._stroke:
            if self.takes_strokes:
                self._point = self._pointer
                self._sample()
                self._deposit_mouse()
            self._stroke.lift(forget_miss=True)
        self.drag, self._stroke, self._samples = None, None, []

    def release(self) -> None:
        """End the mouse's drag and lift every pen."""
        self._follow_easel()
        self.let_go()
        for stroke in self._pen_strokes:
            stroke.lift()
        self._pen_strokes = []

    @property
    def rest_due_s(self) -> float:
        """When a resting pen next needs a frame; infinity is never."""
        rests = [stroke.rest for stroke in self._pen_strokes if not stroke.ended] + [self._rest] * bool(self._stroke)
        return min((rest.due_s for rest in rests), default=math.inf)

    def deposit(self) -> None:
        """Draw the samples gathered since the last frame, those of all pens as one batch."""
        self._follow_easel()
        self._pen_strokes = [stroke for stroke in self._pen_strokes if not stroke.ended]
        if not self.takes_strokes and (self._stroke or self._pen_strokes):
            self.release()
        if self._stroke and self._rest.take():
            self._sample()
        for stroke in self._pen_strokes:
            stroke.add_rest()
        self._deposit_mouse()
        LiveStroke.extend_together({stroke.live: stroke.take_rows() for stroke in self._pen_strokes})
