"""The tools at hand, each as it was last set, and which of them every pen holds."""

import math
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from plumbago.errors import PlumbagoError, warn
from plumbago.media.recipes import GRAPHITE, RUBBER, SUFFIX, built_in, own_tools
from plumbago.media.tools import ERASER, Tool, tool

QUIET_S = 5.0
"""For this long after a pen was last heard, one that draws does not take the panel from it."""
MAX_PENS = 64
"""Some trackers call a pen something new every time that it lands."""


def slot_of(used: Tool) -> str:
    """The grades share one, and so their settings. A user's tool may have any name, even a built-in one."""
    if used.grade:
        return GRAPHITE
    return used.name if used.recipe == built_in().get(used.name) else used.name + SUFFIX


class PencilCase:
    """`tool` is what the panel shows, and what the mouse draws with. Choosing one also gives it to `holder`."""

    def __init__(self, chosen: Tool) -> None:
        self.slots = {slot_of(each): each for each in map(tool, [*built_in(), tool().name])}
        self.holder: Hashable = None
        self._held: dict[Hashable, Tool] = {}
        self._heard_s, self._faults = -math.inf, set[str]()
        self._from_folder: dict[str, Tool] = {}
        self.tool, self._eraser, self._before_eraser = chosen, ERASER, GRAPHITE
        self.read_own_tools()
        self.take(chosen)

    def read_own_tools(self) -> None:
        """Again at any time, so that a file can be tuned while the window is open. A fault is told once."""
        found, faults = {}, set()
        for path in own_tools().values():
            try:
                found[path.stem + SUFFIX] = tool(path)
            except PlumbagoError as error:
                faults.add(f"a tool is left out: {error}")
        for slot in self._from_folder.keys() - found.keys():
            del self.slots[slot]
        for slot, fresh in found.items():
            old = self.slots.setdefault(slot, fresh)
            if self._from_folder.get(slot, fresh) != fresh:
                self._renew(old, fresh)
        told, self._faults, self._from_folder = self._faults, faults, found
        for fault in sorted(faults - told):
            warn(fault)

    def _renew(self, old: Tool, fresh: Tool) -> None:
        def renewed(used: Tool) -> Tool:
            if slot_of(used) != slot_of(old):
                return used
            point = None if used.point == used.recipe.point else used.point
            with suppress(PlumbagoError):  # as another medium, it may take no colour
                return replace(used, recipe=fresh.recipe).changed(point=point)
            return fresh

        self.slots[slot_of(old)], self.tool = renewed(old), renewed(self.tool)
        self._held = {pen: renewed(used) for pen, used in self._held.items()}

    @property
    def eraser(self) -> Tool:
        """The one last chosen, which is also on the end of every pen."""
        return self.slots.get(self._eraser) or self.slots[ERASER]

    def take(self, chosen: Tool) -> None:
        slot = slot_of(chosen)
        self.tool = self.slots[slot] = chosen
        if chosen.medium == RUBBER:
            self._eraser = slot
        if self.holder is not None:
            self._held[self.holder] = chosen

    def choose(self, slot: str) -> None:
        if self.tool.medium != RUBBER:
            self._before_eraser = slot_of(self.tool)
        self.take(self.slots[slot])

    def change(self, **changes: Any) -> None:
        self.take(self.tool.changed(**changes))

    def choose_grade(self, name: str) -> None:
        pencil = self.tool if self.tool.grade else self.slots[GRAPHITE]
        self.take(replace(pencil, name=name, recipe=built_in()[name]))

    def swap_eraser(self) -> None:
        slot = self._before_eraser if self.tool.medium == RUBBER else slot_of(self.eraser)
        self.choose(slot if slot in self.slots else GRAPHITE)

    def held_by(self, pen: Hashable) -> Tool:
        """A newcomer picks up what the panel shows."""
        if pen not in self._held and len(self._held) >= MAX_PENS:
            del self._held[next(iter(self._held))]
        return self._held.setdefault(pen, self.tool)

    def lend(self, pen: Hashable, t_s: float) -> None:
        """To a pen that presses the panel, which must not change under it."""
        self.held_by(pen)
        self.holder, self._heard_s = pen, t_s

    def show(self, pen: Hashable, t_s: float) -> None:
        """Turn the panel to a pen's tool."""
        self.lend(pen, t_s)
        self.tool = self.held_by(pen)

    def hear(self, pen: Hashable, t_s: float) -> None:
        """Of a pen over the sheet."""
        if pen == self.holder or t_s >= self._heard_s + QUIET_S:
            self.show(pen, t_s)
