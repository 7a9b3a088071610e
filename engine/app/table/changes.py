"""Which parts of a table's picture a frame has changed. Warping just those is what lets a weak machine keep up."""

import ctypes
from collections.abc import Iterable
from typing import Any

import numpy as np
from slimgui import imgui

from plumbago.drawing.lighting import Lamp
from plumbago.drawing.sheet import Sheet
from plumbago.view.camera import Area, Camera, area_around
from plumbago.view.overlay import Line
from plumbago.view.sheet_view import SheetView


def _reach_of(drawing: imgui.DrawList) -> Area:
    data = ctypes.string_at(drawing.vtx_buffer_data, drawing.vtx_buffer_size * imgui.VERTEX_SIZE)
    first = imgui.VERTEX_BUFFER_POS_OFFSET // 4
    return area_around(np.frombuffer(data, np.float32).reshape(drawing.vtx_buffer_size, -1)[:, first : first + 2])


class Changes:
    def __init__(self) -> None:
        self._areas: set[Area] = set()
        self._gui: list[Area] = []

    def add(self, area: Area) -> None:
        self._areas.add(area)

    def add_lines(self, lines: Iterable[Line]) -> None:
        self._areas |= {line.reach for line in lines}

    def add_gui(self, data: imgui.DrawData, is_new: bool) -> bool:
        """It lies over all else, so it comes last. Says whether it must be drawn again, which is all or nothing."""
        if not (is_new or any(area.within(part) for area in self._areas for part in self._gui)):
            return False
        self._areas.update(self._gui)
        self._gui = [_reach_of(drawing) for drawing in data.commands_lists if drawing.vtx_buffer_size]
        self._areas.update(self._gui)
        return True

    def take(self, whole: Area) -> list[Area]:
        areas, self._areas = {part for area in self._areas if (part := area.within(whole))}, set()
        return [area for area in areas if not any(area.within(other) == area for other in areas - {area})]


class WatchedView(SheetView):
    def __init__(self, gl: Any, sheet: Sheet, changes: Changes) -> None:
        super().__init__(gl, sheet)
        self._changes = changes

    def _repaint(self, target: Any, area: Area, camera: Camera, lamp: Lamp) -> int:
        self._changes.add(area)
        return super()._repaint(target, area, camera, lamp)
