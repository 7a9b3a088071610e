"""How worn each pencil of a drawing is. It follows from the history, so undoing a stroke gives its wear back."""

from collections.abc import Sequence

from plumbago.drawing.history import Drawn, History, Mark
from plumbago.media.tools import Tool
from plumbago.media.wear import pencil_of, wear_by


class Points:
    def __init__(self, history: History) -> None:
        self._history = history
        self.sharpened: set[str] = set()
        """The pencils that have not drawn since."""

    def sharpen(self, tool: Tool | None) -> None:
        tools = [tool] if tool else [step.tool for step in self._history.drawn() if step.tool.wears]
        self.sharpened |= set(map(pencil_of, tools))

    def use(self, steps: Sequence[Drawn]) -> None:
        if self.sharpened:
            self.sharpened = self.sharpened - {pencil_of(step.tool) for step in steps if step.tool.wears}

    def cross(self, step: Drawn, undone: bool) -> None:
        """Undoing a pencil's first stroke since it was sharpened leaves it sharp, and redoing that uses it again."""
        if step.tool.wears and not step.worn_mm:
            if not undone:
                self.use([step])
            elif self.worn_mm(step.tool):
                self.sharpen(step.tool)

    def worn_mm(self, tool: Tool) -> float:
        if not tool.wears or (pencil := pencil_of(tool)) in self.sharpened:
            return 0.0
        for step in reversed(self._history.steps[: self._history.done]):
            if isinstance(step, Drawn) and step.tool.wears and pencil_of(step.tool) == pencil:
                return step.worn_mm + float(wear_by([(step.stroke, step.tool)])[0])
        return 0.0

    def wear_before(self, marks: Sequence[Mark]) -> list[float]:
        """How worn each stroke will find its point; empty if none wears."""
        if not (places := [place for place, (_, tool) in enumerate(marks) if tool.wears]):
            return []
        before, worn_mm = [0.0] * len(marks), dict[str, float]()
        for place, added_mm in zip(places, wear_by([marks[place] for place in places]).tolist(), strict=True):
            stroke, tool = marks[place]
            pencil, stated_mm = pencil_of(tool), stroke.style.worn_mm
            if stated_mm is not None:
                worn_mm[pencil] = stated_mm
            before[place] = worn_mm[pencil] if pencil in worn_mm else self.worn_mm(tool)
            worn_mm[pencil] = before[place] + added_mm
        return before
