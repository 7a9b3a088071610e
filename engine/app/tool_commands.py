"""What the keys do to the tool in hand."""

from collections.abc import Callable
from functools import partial

from plumbago.app.pencil_case import slot_of
from plumbago.app.workspace import Workspace
from plumbago.formats.colours import PALETTE
from plumbago.formats.stroke import MAX_WIDTH_MM, MIN_WIDTH_MM
from plumbago.media.recipes import GRAPHITE, grades
from plumbago.media.tools import COLOURED_PENCIL, FINGER

WIDTH_STEP = 1.25
SLOT_KEYS = {
    "p": GRAPHITE,
    "c": COLOURED_PENCIL,
    "shift+c": "charcoal",
    "i": "felt-pen",
    "shift+i": "highlighter",
    "s": "stump",
    "shift+s": FINGER,
    "shift+e": "kneaded-eraser",
}


class ToolCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._case = workspace, workspace.case

    def _soften(self, steps: int) -> None:
        names, case = list(grades()), self._case
        rank = names.index((case.tool if case.tool.grade else case.slots[GRAPHITE]).name) + steps
        case.choose_grade(names[min(max(rank, 0), len(names) - 1)])

    def _widen(self, steps: int) -> None:
        width_mm = self._case.tool.mark_width_mm * WIDTH_STEP**steps
        self._case.change(width_mm=min(max(width_mm, MIN_WIDTH_MM), MAX_WIDTH_MM))

    def _next_tool(self, steps: int) -> None:
        slots, slot = list(self._case.slots), slot_of(self._case.tool)
        self._case.choose(slots[(slots.index(slot) + steps) % len(slots) if slot in slots else 0])

    def _next_colour(self, steps: int) -> None:
        colours = list(PALETTE.values())
        if colour := self._case.tool.mark_colour:
            place = colours.index(colour) + steps if colour in colours else min(steps, 0)
            self._case.change(colour=colours[place % len(colours)])

    def _swap_wear(self) -> None:
        if self._case.tool.recipe.has_lead:
            self._case.change(wears=not self._case.tool.wears)

    @property
    def shortcuts(self) -> dict[str, Callable[[], object]]:
        return {
            **{key: partial(self._case.choose, slot) for key, slot in SLOT_KEYS.items()},
            "e": self._case.swap_eraser,
            "n": partial(self._next_tool, 1),
            "shift+n": partial(self._next_tool, -1),
            "h": partial(self._soften, -1),
            "b": partial(self._soften, 1),
            ",": partial(self._next_colour, -1),
            ".": partial(self._next_colour, 1),
            "up": partial(self._widen, 1),
            "down": partial(self._widen, -1),
            "w": self._swap_wear,
            "k": self._workspace.sharpen,
        }
