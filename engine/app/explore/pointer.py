"""What the pointer does on the picture: pan, zoom into a box, work a tool, or turn the surface and move its lamp."""

import math
from collections.abc import Callable

from plumbago.app.canvas import lamp_toward
from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.relief import Look
from plumbago.app.explore.toolbox import Tool, Toolbox
from plumbago.view.camera import Area, Point
from plumbago.view.surface import Orbit

CLICK_PX = 4
"""A press that moves no farther is a click."""
ORBIT_DEG = 300.0
"""For a drag across the view."""


class Pointer:
    """Places are in the framebuffer's pixels."""

    def __init__(self, exploration: Exploration) -> None:
        self._exploration, self._navigator = exploration, exploration.navigator
        self.toolbox = Toolbox(exploration)
        self.place: Point = (0.0, 0.0)
        self.drag: Callable[[Point], None] | None = None
        self.box_corner: Point | None = None
        self.box_is_next = self.shows_surface = False
        self.orbit, self.look = Orbit(), Look()
        self._click: Callable[[Point], None] | None = None
        """What the press does if it ends where it began."""

    @property
    def area(self) -> Area:
        return self._navigator.area

    def swap_view(self) -> None:
        self.shows_surface, self.box_is_next = not self.shows_surface, False
        self.toolbox.tool = None

    def take(self, tool: Tool) -> None:
        if self.toolbox.offers(tool):
            self.shows_surface = self.box_is_next = False
            self.toolbox.take(tool)

    def arm_box(self) -> None:
        self.box_is_next, self.shows_surface = not self.box_is_next, False

    def _pan(self, place: Point) -> None:
        self._navigator.pan(self.place, place)

    def _turn(self, place: Point) -> None:
        per_px = ORBIT_DEG / self.area.width
        self.orbit = self.orbit.turned((place[0] - self.place[0]) * per_px, (place[1] - self.place[1]) * per_px)

    def _move_lamp(self, place: Point) -> None:
        reach, (x, y) = min(self.area.width, self.area.height) / 2, self.area.centre
        lamp = lamp_toward(((place[0] - x) / reach, (place[1] - y) / reach), -self.orbit.turn_deg)
        self._exploration.change("lamp", lamp=lamp)

    def press(self, place: Point, *, other: bool = False, panning: bool = False, typing: bool = False) -> None:
        """`other` is the right button, or Shift; `panning` is the middle button; `typing` ends with this press."""
        self.place, self._click = place, None
        if self.shows_surface:
            self.drag = self._move_lamp if other else self._turn
        elif panning:
            self.drag = self._pan
        elif other or self.box_is_next:
            self.box_corner, self.drag, self._click = (
                place,
                lambda _: None,
                self.toolbox.remove_point if other else None,
            )
        else:
            self.drag = self.toolbox.grab(place) or self._pan
            # What was typed is for the picked zone, and the panel has yet to take it.
            self._click = (lambda _: None) if typing and not self.toolbox.tool else self.toolbox.click

    def move(self, place: Point) -> None:
        if self._click and math.dist(self.place, place) <= CLICK_PX:
            return
        if self.drag:
            self.drag(place)
        self.place, self._click = place, None

    def release(self) -> None:
        if self._click:
            self._click(self.place)
        elif self.box_corner:
            self._navigator.zoom_into(self.box_corner, self.place)
            self.box_is_next = False
        if self.drag:
            self._exploration.history.end_gesture()
        self.drag = self.box_corner = self._click = None

    def cancel(self) -> None:
        if not (self.box_corner or self.box_is_next):
            self.toolbox.put_down()
        self.box_corner, self._click, self.box_is_next = None, None, False
        self.release()

    def zoom_by(self, factor: float, about: Point | None = None) -> None:
        if self.shows_surface:
            self.orbit = self.orbit.nearer(math.sqrt(factor))
        else:
            self._navigator.zoom_by(factor, about)

    def take_back(self, otherwise: Callable[[], None]) -> None:
        """The last point of an outline that is being drawn."""
        if self.toolbox.tool and len(self.toolbox.points):
            self.toolbox.remove_point(self.place)
        else:
            otherwise()

    def home(self) -> None:
        if self.shows_surface:
            self.orbit = Orbit()
        else:
            self._navigator.home()
