"""Strokes as a CSV that reads back to the very same numbers."""

import csv
import re
from collections.abc import Sequence
from typing import TextIO

from plumbago.formats.stroke import COLUMNS, Stroke, Style

_CELL_START = r"(?:^|(?<=[;\t\n]))"  # a spreadsheet may expect another delimiter, and split a name there
_FORMULA = r"(?=[ '\"]*+[=+\-@])"


def guarded(name: str) -> str:
    """With an apostrophe wherever a spreadsheet would see a formula begin."""
    return re.sub(_CELL_START + _FORMULA, "'", name.replace("\r", "\n"))  # csv may leave a return unquoted


def unguarded(cell: str) -> str:
    return re.sub(f"{_CELL_START}'{_FORMULA}", "", cell)


def write_stroke_csv(file: TextIO, strokes: Sequence[Stroke]) -> None:
    """Every row repeats its stroke's style, so that rows can be filtered. Columns with nothing to say are left out."""
    stated = [name for name in Style._fields if any(getattr(stroke.style, name) is not None for stroke in strokes)]
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["stroke", *COLUMNS, *stated])
    for number, stroke in enumerate(strokes):
        safe = stroke.style._replace(tool=stroke.tool and guarded(stroke.tool))
        style = [getattr(safe, name) for name in stated]
        writer.writerows([number, *sample, *style] for sample in stroke.samples.tolist())
