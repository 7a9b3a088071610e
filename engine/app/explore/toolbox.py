"""The mouse's tools: outlines that become zones or selections, inserting those, and reshaping what is there."""

from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from functools import partial
from typing import Any

import numpy as np

from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.form import Form
from plumbago.app.explore.insets import (
    NO_POINTS,
    Inset,
    PatchInset,
    ZoneInset,
    insets_of,
    nearest,
    rounded,
    with_point_added,
)
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.texture.cascade import editing
from plumbago.texture.cascade.multipliers import Multipliers
from plumbago.texture.cascade.outlines import encloses, points_in, text_of
from plumbago.texture.cascade.settings import CascadeSettings, Zone
from plumbago.view.camera import Point

GRIP_PX = 9
MAX_REACH_PX = 2**48
"""Outlines are floats, which tell the window's pixels apart only this many of them from the origin."""
_CLOSING = "Enter or the first point closes it"


class Tool(Enum):
    ZONE = f"Click around the zone. {_CLOSING}"
    MULTIPLIERS = f"Click around the multipliers to select. {_CLOSING}"
    PIXELS = f"Click around the pixels to select. {_CLOSING}"
    INSERT = "Click where it goes. Enter puts it where it came from"


class Toolbox:
    def __init__(self, exploration: Exploration) -> None:
        self._exploration, self._navigator = exploration, exploration.navigator
        self.tool: Tool | None = None
        self.points = NO_POINTS
        self.clipboard: Inset | None = None
        self.picked_key: tuple[str, int] | None = None
        self._history = exploration.history

    @property
    def _is_cascade(self) -> bool:
        return issubclass(self._exploration.state.form.model, CascadeSettings)

    @property
    def insets(self) -> dict[tuple[str, int], Inset]:
        return insets_of(self._exploration.state.form) if self._is_cascade else {}

    @property
    def picked(self) -> Inset | None:
        return self.insets.get(self.picked_key) if self.picked_key else None

    def offers(self, tool: Tool) -> bool:
        built = self._exploration.builder.built
        if tool is Tool.PIXELS:
            return bool(built and built.is_grey)
        return self._is_cascade and (tool is not Tool.INSERT or self.clipboard is not None)

    def take(self, tool: Tool) -> None:
        """Or put it down, if it is in hand."""
        if self.offers(tool):
            self.tool, self.points, self.picked_key = None if tool is self.tool else tool, NO_POINTS, None

    def put_down(self) -> None:
        self.tool, self.points, self.picked_key = None, NO_POINTS, None

    def follow_scene(self) -> None:
        """Only the clipboard goes along to a scene that has been opened."""
        if self._history is not self._exploration.history or (self.tool and not self.offers(self.tool)):
            self._history = self._exploration.history
            self.put_down()

    def place_of(self, point: Point) -> Array:
        camera = self._navigator.camera
        return rounded(camera.to_plane(point), float(camera.magnification))

    @property
    def _grip(self) -> float:
        return GRIP_PX / float(self._navigator.camera.magnification)

    def _add(self, field: str, item: Any) -> None:
        items = self._exploration.state.form.values[field]
        self._exploration.set_values(**{field: [*items, item]})
        self.picked_key = field, len(items)

    def replace_picked(self, *items: Any, gesture: object = None) -> None:
        if self.picked_key and self.picked:
            field, index = self.picked_key
            held = self._exploration.state.form.values[field]
            self._exploration.set_values(gesture, **{field: [*held[:index], *items, *held[index + 1 :]]})

    def delete(self) -> None:
        self.replace_picked()
        self.picked_key = None

    def _add_zone(self, outline: str) -> None:
        """Like its surroundings, until it is edited. With a seed of its own, deleting another zone leaves it alone."""
        values = self._exploration.state.form.values
        seeds = [zone["seed"] for zone in (values, *(form.values for form in values["zones"]))]
        seed = (max((seed for seed in seeds if isinstance(seed, int)), default=0) + 1) % 2**64
        alike = {name: values[name] for name in Multipliers.model_fields}
        self._add("zones", Form.blank(Zone, **alike, seed=seed, outline=outline))

    def _hold(self, selection: Inset) -> None:
        self.clipboard = selection
        self._exploration.notice = "Selected. Insert puts it in any cascade, even one opened later"

    def _select_pixels(self, outline: str) -> None:
        if built := self._exploration.builder.built:
            cut = partial(editing.cut_out, built.texture, float(self._navigator.picture_zoom), outline)
            self._exploration.start("Copying the pixels", lambda _: PatchInset(cut()), self._hold, harmless=True)

    def offset_to(self, point: Point) -> Array:
        """That brings the middle of the clipboard there."""
        border = self.clipboard.border if self.clipboard else NO_POINTS
        middle = (border.min(axis=0) + border.max(axis=0)) / 2
        return rounded(self.place_of(point) - middle, float(self._navigator.camera.magnification))

    def finish(self, offset: Array | None = None) -> None:
        """Use the tool. If that fails, it stays in hand with its points."""
        try:
            if not self.tool:
                return
            if self.tool is Tool.INSERT and self.clipboard:
                self._add(self.clipboard.FIELD, self.clipboard.moved(np.zeros(2) if offset is None else offset))
            elif self.tool is Tool.ZONE:
                self._add_zone(text_of(points_in(self.points)))
            elif self.tool is Tool.PIXELS:
                self._select_pixels(text_of(points_in(self.points)))
            elif isinstance(settings := self._exploration.settings(), CascadeSettings):
                self._hold(ZoneInset(Form.of(editing.selected(settings, points_in(self.points)))))
            self.tool, self.points = None, NO_POINTS
        except PlumbagoError as error:
            self._exploration.notice = f"The outline {error}" if str(error).startswith("must") else str(error)

    def click(self, point: Point) -> None:
        place = self.place_of(point)
        if not self.tool:
            self.picked_key = next(
                (key for key, inset in reversed(self.insets.items()) if encloses(inset.border, place)), None
            )
        elif np.abs(place).max() * float(self._navigator.camera.magnification) > MAX_REACH_PX:
            self._exploration.notice = "An outline cannot be placed at so deep a zoom"
        elif self.tool is Tool.INSERT:
            self.finish(self.offset_to(point))
        elif self.closes_at(point):
            self.finish()
        elif nearest(self.points, place, self._grip) is None:
            self.points = np.vstack([self.points, place])

    def closes_at(self, point: Point) -> bool:
        """On the first point, or on the last, as in a double click."""
        return len(self.points) > 2 and nearest(self.points[[0, -1]], self.place_of(point), self._grip) is not None

    def _reshape(self, points: Array) -> None:
        if inset := self.picked:
            with suppress(PlumbagoError):  # it keeps its last shape
                self.replace_picked(inset.reshaped(points), gesture="reshape")

    def _move(self, start: Inset, offset: Array) -> None:
        if inset := self.picked:  # as it is now: the press that began the drag may have ended some typing
            self.replace_picked(inset.moved(offset, start), gesture="move")

    def remove_point(self, point: Point) -> None:
        """The last one drawn, or the picked shape's at that place."""
        inset, self.points = self.picked, self.points[:-1]
        if inset and (index := nearest(inset.points, self.place_of(point), self._grip)) is not None:
            self._reshape(np.delete(inset.points, index, axis=0))

    def grab(self, point: Point) -> Callable[[Point], None] | None:
        """What a drag from there does to the picked shape: move a point of it, pull out a new one, or move it all."""
        if not (inset := self.picked) or not len(points := inset.points):
            return None
        start = self.place_of(point)
        if (index := nearest(points, start, self._grip)) is None:
            ends = np.roll(inset.border, -1, axis=0)
            if nearest(np.linspace(inset.border, ends, 8).reshape(-1, 2), start, self._grip * 0.7) is not None:
                points, index = with_point_added(points, start)
            elif encloses(inset.border, start):
                return lambda to: self._move(inset, self.place_of(to) - start)
            else:
                return None
        return lambda to: self._reshape(np.vstack([points[:index], self.place_of(to), points[index + 1 :]]))
