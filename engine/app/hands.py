"""A pen or finger that is in reach, and what it needs of the window."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from plumbago.app.canvas import Drag
from plumbago.app.leaning import Axes
from plumbago.app.pen_stroke import PenStroke
from plumbago.devices.samples import PenSample
from plumbago.view.camera import Point


class Gui(Protocol):
    @property
    def gui_is_busy(self) -> bool: ...

    def gui_covers(self, place: Point) -> bool: ...

    def point_gui(self, place: Point, pressed: bool) -> None: ...

    def drag_by_keys(self) -> Drag: ...

    def end_typing(self, place: Point) -> None: ...

    def wake_gui(self) -> None: ...


class Stage(Protocol):
    """The window that the pens work in. Places are in its framebuffer's pixels."""

    @property
    def controls(self) -> Gui: ...

    @property
    def px_per_real_mm(self) -> float: ...

    def locate(self, sample: PenSample) -> Point | None: ...


class Doing(Enum):
    HOVERING = auto()
    PRESSING_GUI = auto()
    NOTHING = auto()  # until it lifts


@dataclass
class Hand:
    """A pen or finger that is in reach."""

    sample: PenSample
    place: Point
    landed_at: Point
    doing: Doing | Drag | PenStroke = Doing.HOVERING
    on_gui: bool = False
    axes: Axes | None = None
