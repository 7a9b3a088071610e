"""Which part of the plane is in view, and which part of that the saved picture covers."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from plumbago.texture.base import DEFAULT_SIZE, MAX_ZOOM, MIN_ZOOM, Settings
from plumbago.texture.window import Window, corner_of
from plumbago.view.camera import FIT_SHARE, Area, Point
from plumbago.view.plane import HALF, Box, Place, PlaneCamera, box_of, overlap

MIN_AVERAGED, MAX_ENLARGED = Fraction(1, 16), Fraction(64)
"""Where no detail can be added or left out, every pixel in view must be made, so not too many may be."""
CENTRE_DIGITS = 3
"""A centre is kept to this many decimals of a pixel, so that it stays short and a scene holds it exactly."""
MIN_BOX_PX = 4


class View(NamedTuple):
    zoom: Fraction = Fraction(1)  # 1 fits the whole picture, if that can be shown
    centre: Place | None = None  # None is the middle of the unzoomed picture


def saves_its_view(settings: Settings) -> bool:
    return settings.with_view(2.0, None).view[0] == 2


@dataclass(frozen=True)
class Subject:
    """What navigating must know of a texture."""

    method: str = ""
    size: tuple[int, int] = DEFAULT_SIZE
    adds_detail: bool = False
    framed: bool = False  # the saved picture is whatever lies in a frame in the middle of the window
    part: tuple[int, int, int, int] | None = None  # of the picture, if the scene makes no more


class Navigator:
    def __init__(self) -> None:
        self.area, self.subject = Area(0, 0, *DEFAULT_SIZE), Subject()
        self.views: dict[str, View] = {}
        """Each method keeps its own, and its own way back."""
        self._trails: dict[str, list[View]] = {}
        self._at_full_size = False

    def start_afresh(self, views: dict[str, View]) -> None:
        self.views, self._trails = views, {}

    @property
    def view(self) -> View:
        return self.views.get(self.subject.method, View())

    @property
    def trail(self) -> list[View]:
        return self._trails.setdefault(self.subject.method, [])

    @property
    def _whole(self) -> Fraction:
        """The magnification that shows all of the picture."""
        width, height = self.subject.size
        return Fraction(min(FIT_SHARE * self.area.width / width, FIT_SHARE * self.area.height / height, 1))

    @property
    def _fit(self) -> Fraction:
        """The magnification at a zoom of 1."""
        subject, whole = self.subject, self._whole
        if subject.framed and self._at_full_size:
            return Fraction(1)
        if not subject.adds_detail:
            return whole if whole >= MIN_AVERAGED else Fraction(1)
        return max(whole, MIN_ZOOM, MIN_ZOOM / self.view.zoom)

    @property
    def camera(self) -> PlaneCamera:
        middle = HALF * self.subject.size[0], HALF * self.subject.size[1]
        return PlaneCamera(self.area, self.view.centre or middle, self.view.zoom * self._fit)

    @property
    def picture_zoom(self) -> Fraction:
        """Of the finest pixels that there are to show."""
        if self.subject.framed:
            return self.view.zoom
        return Fraction(float(self.camera.magnification)) if self.subject.adds_detail else Fraction(1)

    @property
    def frame(self) -> Box:
        subject = self.subject
        zoom = self.view.zoom if subject.framed else Fraction(1)
        x, y = corner_of(self.camera.centre, zoom, subject.size) if subject.framed else (0, 0)
        left, top, width, height = subject.part or (0, 0, *subject.size)
        return box_of(Window(x + left, y + top, width, height), zoom)

    @property
    def seen(self) -> Box:
        """What is in view of the saved picture, or else all that is."""
        return overlap(self.frame, self.camera.box) or self.camera.box

    def _allowed(self, zoom: Fraction) -> Fraction:
        subject, fit, octave = self.subject, self._fit, Fraction(2) ** round(math.log2(zoom))
        zoom = octave if math.isclose(zoom, octave) else Fraction(float(zoom))  # steps of the wheel add up exactly
        if subject.framed:
            return min(max(zoom, MIN_ZOOM), MAX_ZOOM)
        low, high = (MIN_ZOOM, MAX_ZOOM) if subject.adds_detail else (max(self._whole / 4, MIN_AVERAGED), MAX_ENLARGED)
        return min(max(zoom, low / fit), high / fit)

    def _go(self, zoom: Fraction, centre: Place) -> None:
        grain = Fraction(10) ** -(math.ceil(math.log10(zoom)) + CENTRE_DIGITS)
        x, y = (round(value / grain) * grain for value in centre)
        if not self.subject.adds_detail:  # the picture cannot be lost from view
            x, y = (
                min(max(value, Fraction(0)), Fraction(side))
                for value, side in zip((x, y), self.subject.size, strict=True)
            )
        self.views[self.subject.method] = View(zoom, (x, y))

    def _offset(self, point: Point, zoom: Fraction) -> Place:
        """From the centre."""
        x, y = (Fraction(at - middle) / (zoom * self._fit) for at, middle in zip(point, self.area.centre, strict=True))
        return x, y

    def _carry(self, source: Point, target: Point, zoom: Fraction) -> None:
        """Take the place that is at `source` to `target`."""
        (x, y), before, after = self.camera.centre, self._offset(source, self.view.zoom), self._offset(target, zoom)
        self._go(zoom, (x + before[0] - after[0], y + before[1] - after[1]))

    def pan(self, source: Point, target: Point) -> None:
        self._carry(source, target, self.view.zoom)

    def zoom_by(self, factor: float, about: Point | None = None) -> None:
        about = about or self.area.centre
        self._carry(about, about, self._allowed(self.view.zoom * Fraction(factor)))

    def zoom_into(self, corner: Point, opposite: Point) -> None:
        """The box comes to fill the frame, or where that does not move, the view."""
        width, height = (abs(one - other) for one, other in zip(corner, opposite, strict=True))
        if min(width, height) >= MIN_BOX_PX:
            left, top, right, bottom = self.camera.box_in_px(self.seen) if self.subject.framed else self.area
            factor = Fraction(min((right - left) / width, (bottom - top) / height))
            middle = (corner[0] + opposite[0]) / 2, (corner[1] + opposite[1]) / 2
            self.trail.append(self.view)
            self._carry(middle, self.area.centre, self._allowed(self.view.zoom * factor))

    def back(self) -> None:
        if self.trail:
            self.views[self.subject.method] = self.trail.pop()

    def home(self) -> None:
        self._at_full_size = False
        if self.view != View():
            self.trail.append(self.views.pop(self.subject.method))

    def show_pixels(self) -> None:
        """One of the saved picture's to each of the window's. A frame goes back to fitting if asked again."""
        if self.subject.framed:
            self._at_full_size = not self._at_full_size
        else:
            self._go(1 / self._fit, self.camera.centre)
