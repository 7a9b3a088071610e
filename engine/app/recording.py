"""A stroke file that the window has read, and what the user may still want to choose about it."""

from dataclasses import dataclass
from pathlib import Path

from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.placing import count_off_sheet, fitted, warn_of_overrun
from plumbago.formats.contents import blaming
from plumbago.media.reading import contents_of
from plumbago.media.tools import Tool
from plumbago.scene.choices import Choices, paired


@dataclass(frozen=True, eq=False)
class Recording:
    path: Path
    choices: Choices
    marks: list[Mark]
    pages: int
    overruns: bool

    @property
    def leaves_a_choice(self) -> bool:
        return self.overruns or self.pages > 1


def read_recording(path: Path, choices: Choices, in_hand: Tool, easel: Easel) -> Recording:
    contents, size_mm = contents_of(path, choices.page), easel.sheet.size_mm
    marks = paired(fitted(contents.strokes, size_mm) if choices.fit else contents.strokes, in_hand)
    with blaming(path):
        for used in dict.fromkeys(used for _, used in marks):
            easel.check_tool(used)
    if overruns := bool(count_off_sheet(marks, size_mm)[0]):
        warn_of_overrun(path, marks, size_mm, "fitting")
    return Recording(path, choices, marks, contents.counts.get("pages", 1), overruns)
