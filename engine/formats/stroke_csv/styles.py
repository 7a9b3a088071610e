"""The columns of a stroke CSV that hold one value for a whole stroke."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

from plumbago.errors import PlumbagoError
from plumbago.formats.names import readings
from plumbago.formats.rows import MAY_BE_THOUSANDS, Cells
from plumbago.formats.stroke import Style, checked_style
from plumbago.formats.stroke_csv.table import Table
from plumbago.formats.stroke_csv.writing import unguarded


def _value(name: str, delimiter: str, cell: str) -> Any:
    given: object = cell.strip()
    if name.endswith("_mm"):
        if delimiter != ";" and MAY_BE_THOUSANDS.fullmatch(cell.strip()):
            raise PlumbagoError(f"the comma in {name} {cell!r} may mark decimals or thousands; use a point or none")
        with suppress(ValueError):
            given = float(cell.replace(",", ".").replace("_", "?"))
    return getattr(checked_style(**{name: given}), name)


def _tool(tool_name: Callable[[str], str], cell: str) -> str:
    for reading in readings(unguarded(cell)):
        with suppress(PlumbagoError):
            return tool_name(reading)
    return tool_name(cell)


def _of_stroke(name: str, cells: Cells, lines: Sequence[int], read: Callable[[str], Any]) -> Any:
    """Any one of its rows may say it."""
    chosen = None
    for cell in filter(str.strip, dict.fromkeys(cells)):
        try:
            value = read(cell)
            if chosen not in (None, value):
                raise PlumbagoError(f"the {name} changes from {chosen} to {value} within one stroke")
        except PlumbagoError as error:
            raise PlumbagoError(f"line {lines[cells.index(cell)]}: {error}") from None
        chosen = value
    return chosen


def styles_in(
    table: Table, strokes: Sequence[slice], tool_name: Callable[[str], str], warn: Callable[[str], None]
) -> list[Style]:
    """Other programs use these names too, as `point` for a count; such a column suits few of its strokes, if any."""
    styles: list[dict[str, Any]] = [{} for _ in strokes]
    for name in [name for name in Style._fields if name in table.columns]:
        read = cache(partial(_tool, tool_name) if name == "tool" else partial(_value, name, table.delimiter))
        values, faults = [], []
        for rows in strokes:
            try:
                values.append(_of_stroke(name, table.columns[name][rows], table.lines[rows], read))
            except PlumbagoError as error:
                if name == "tool":
                    raise
                faults.append(str(error))
        if len(faults) > len(values) - values.count(None):
            warn(f"ignored the column {name}, because of {faults[0]}")
        elif faults:
            raise PlumbagoError(faults[0])
        else:
            for style, value in zip(styles, values, strict=True):
                style[name] = value
    return [Style(**style) for style in styles]
