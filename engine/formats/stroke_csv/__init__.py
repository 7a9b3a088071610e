"""The stroke CSV. docs/formats.md describes it."""

import itertools
import warnings
from collections.abc import Callable
from pathlib import Path

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.files import read_text
from plumbago.formats.stroke import Stroke, stroke_of
from plumbago.formats.stroke_csv.samples import samples_in
from plumbago.formats.stroke_csv.styles import styles_in
from plumbago.formats.stroke_csv.table import REQUIRED, Table, table_in


def _runs(table: Table, warn: Callable[[str], None]) -> list[slice]:
    """The rows of each stroke."""
    runs, first, seen = [], 0, set()
    for label, run in itertools.groupby(cell.strip() for cell in table.columns["stroke"]):
        if not label:
            raise PlumbagoError(f"line {table.lines[first]}: stroke is empty; every row needs its stroke's number")
        runs.append(slice(first, first := first + len(list(run))))
        seen.add(label)
    if len(seen) < len(runs):
        warn("a stroke's number comes back after other strokes; each run of rows is drawn as its own stroke")
    return runs


def read_stroke_csv(path: Path, tool_name: Callable[[str], str]) -> list[Stroke]:
    """`tool_name` gives a tool's proper spelling, or raises PlumbagoError."""
    text, notes = read_text(path), list[str]()
    if not text.strip():
        raise PlumbagoError(f"{path}: is empty; a stroke CSV begins with {','.join(REQUIRED)}")
    try:
        table = table_in(text)
        if table.ignored:
            notes.append(f"ignored the columns {', '.join(table.ignored)}")
        samples, runs = samples_in(table, notes.append), _runs(table, notes.append)
        styles = styles_in(table, runs, tool_name, notes.append)
    except PlumbagoError as error:
        raise PlumbagoError(f"{path}, {error}") from None
    for note in notes:
        warnings.warn(f"{path}: {note}", PlumbagoWarning, stacklevel=3)
    return [stroke_of(samples[rows], style) for rows, style in zip(runs, styles, strict=True)]
