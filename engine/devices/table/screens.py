"""Finds the screen that a projector shows: a whole monitor, or a window at a set place on the desktop."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

from plumbago.errors import PlumbagoError

MIN_SIDE_PX, MAX_SIDE_PX, MAX_OFFSET_PX = 200, 16384, 32767


@dataclass(frozen=True)
class Screen:
    name: str
    size: tuple[int, int]
    place: tuple[int, int]  # on the desktop
    monitor: Any = field(default=None, compare=False)  # glfw's; None for a window

    def overlaps(self, other: "Screen") -> bool:
        spans = zip(self.place, self.size, other.place, other.size, strict=True)
        return all(start < begin + reach and begin < start + length for start, length, begin, reach in spans)


def geometry_of(name: str) -> Screen | None:
    """The window that a name such as 960x540+0+0 describes, if it has that form."""
    if not (found := re.fullmatch(r"(\d{1,9})x(\d{1,9})\+?([+-]\d{1,9})\+?([+-]\d{1,9})", name.strip().lower())):
        return None
    width, height, left, top = map(int, found.groups())
    if min(width, height) < MIN_SIDE_PX or max(width, height) > MAX_SIDE_PX:
        raise PlumbagoError(f"the sides of the window {name} must be from {MIN_SIDE_PX} to {MAX_SIDE_PX} pixels")
    if max(abs(left), abs(top)) > MAX_OFFSET_PX:
        raise PlumbagoError(f"the window {name} is beyond any desktop")
    return Screen(f"{width}x{height}{left:+}{top:+}", (width, height), (left, top))


def told_apart(monitors: Sequence[Screen]) -> list[Screen]:
    """From left to right. Windows gives monitors of one make the same name, so later ones get a number."""
    seen: Counter[str] = Counter()
    named = []
    for monitor in sorted(monitors, key=lambda monitor: monitor.place):
        seen[monitor.name] += 1
        named.append(
            replace(monitor, name=f"{monitor.name} #{count}") if (count := seen[monitor.name]) > 1 else monitor
        )
    return named


def _described(screen: Screen) -> str:
    return "{} ({}x{}{:+}{:+})".format(screen.name, *screen.size, *screen.place)


def _screen_named(name: str, monitors: Sequence[Screen]) -> Screen:
    found = ", ".join(map(_described, monitors)) or "none"
    if window := geometry_of(name):
        if monitors and not any(map(window.overlaps, monitors)):
            raise PlumbagoError(f"the window {name} is on no monitor; is its projector on?\nThe monitors are: {found}")
        return window
    for monitor in monitors:
        if monitor.name.lower() == name.strip().lower():
            return monitor
    hint = "a window is given as in 1920x1080+0+0" if name[:1].isdigit() else "is its projector on?"
    raise PlumbagoError(f"no monitor is called {name!r}; {hint}\nThe monitors are: {found}")


def screens_named(names: Sequence[str], monitors: Sequence[Screen]) -> list[Screen]:
    """Without names, every monitor."""
    screens = [_screen_named(name, monitors) for name in names] or list(monitors)
    if not screens:
        raise PlumbagoError("no monitor was found; name a window instead, as in --projector 1920x1080+0+0")
    for one, other in combinations(screens, 2):
        # Scaled monitors are placed in other units than their pixels, so only a shared corner tells of a mirror.
        if one.place == other.place or (not (one.monitor or other.monitor) and one.overlaps(other)):
            raise PlumbagoError(
                f"{one.name} and {other.name} show the same part of the desktop; each projector needs its own"
            )
    return screens


def screens_of(calibrated: Sequence[tuple[str, Sequence[int]]], monitors: Sequence[Screen]) -> list[Screen]:
    """Those of a table, from each one's name and pixels then. A mode of another shape would not land as measured."""
    screens = screens_named([name for name, _ in calibrated], monitors)
    for screen, (_, (width, height)) in zip(screens, calibrated, strict=True):
        if screen.monitor and abs(screen.size[0] * height / (screen.size[1] * width) - 1) > 0.002:
            raise PlumbagoError(
                f"{_described(screen)} was calibrated at {width}x{height}; set it to that, or calibrate again"
            )
    return screens
