"""Points as rows of text, as programs write them and as spreadsheets save them again."""

import csv
import re
from collections.abc import Callable, Iterator

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats
from plumbago.formats.outlines.outline import MAX_COORDINATE
from plumbago.formats.rows import MAX_TITLE_LINES, Cells, are_units, checked_rows, in_ascii, numbers_by_column

EXPECTED = "an outline is rows of x,y or x,y,z"
_NAME_THE_COLUMNS = "name the x and y columns in a header, or with decimal commas part them by semicolons"
DELIMITERS = ";\t|, "
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?|[+-]?(nan|inf)", re.I)
_UNIT = re.compile(r"(?<=[a-z])\s+[(\[][^\d()\[\]]{1,20}[)\]]", re.I)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)")
"""Not a spreadsheet's error, such as #REF!."""
_AXIS = re.compile(r"(?:(?:pos|position|coord|point)[ _.]?)?([xyz])(?:[ _.(\[/-].*)?", re.I)
_UNITS = ("mm", "cm", "m", "um", "\u00b5m", "\u03bcm", "in", "inch", "px", "pt")
_BRACKETED = r"[(\[{]([^()\[\]{}]*+)[)\]}]"
_BETWEEN_POINTS = re.compile(r"[\s,;\"()\[\]{}]*")

Row = tuple[int, list[str]]
"""A line's number and its cells."""


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not blank, with their numbers. Each point in brackets, as in [(1, 2), (3, 4)], counts as one."""
    for number, line in enumerate(in_ascii(checked_rows(text)).split("\n"), 1):
        parts = re.split(_BRACKETED, line)
        points = [part.strip() for part in parts[1::2]]
        if not _BETWEEN_POINTS.fullmatch("".join(parts[::2])) or not all(re.search(r"[\s,;]", each) for each in points):
            points = [line]
        yield from ((number, point) for point in points)


def _cells(line: str, delimiter: str) -> list[str]:
    text = " ".join(_UNIT.sub("", line).split()) if delimiter == " " else line
    try:
        split = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True)) if '"' in text else None
    except csv.Error:
        return [line]
    cells = [cell.strip() for cell in split or text.split(delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _count_numbers(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _delimiter_of(lines: list[str]) -> str:
    """The one that finds two numbers on the most lines. A comma comes last, since it may mark decimals."""

    def merit(delimiter: str) -> tuple[int, bool, bool]:
        rows = [_cells(line, delimiter) for line in lines]
        points = sum(_count_numbers(row) >= 2 and not any(cell.endswith(",") for cell in row) for row in rows)
        return points, not points and any(map(_named_axes, rows)), delimiter != ","

    return max(DELIMITERS, key=merit)


def _named_axes(cells: list[str]) -> dict[str, int]:
    found = [(match[1].lower(), place) for place, cell in enumerate(cells) if (match := _AXIS.fullmatch(cell))]
    axes = dict(sorted(found, reverse=True))
    return {name: axes[name] for name in "xyz" if name in axes} if {"x", "y"} <= axes.keys() else {}


def _columns(above: list[Row], first: Row, warn: Callable[[str], None]) -> dict[str, int]:
    """The place of each axis, by the header if there is one."""
    for _, header in reversed(above):
        if axes := _named_axes(header):
            shift = int(len(first[1]) == len(header) + 1 and first[1][0] == "1")  # R's row names have no heading
            if ignored := [name for place, name in enumerate(header) if name and place not in axes.values()]:
                warn(f"ignored the columns {', '.join(ignored)}")
            return {name: place + shift for name, place in axes.items()}
    places = [place for place, cell in enumerate(first[1]) if cell]
    if len(places) > 3:
        raise PlumbagoError(f"line {first[0]}: has {len(places)} values; {_NAME_THE_COLUMNS}")
    return dict(zip("xyz", places, strict=False))


def _why_no_points(lines: list[tuple[int, str]]) -> str:
    for number, line in lines[: 4 * MAX_TITLE_LINES]:
        if _NUMBER.fullmatch(line.strip(DELIMITERS + '"')):
            return f"has no points: line {number}, {line[:40]!r}, has one number, so its x or y is empty"
    return "has no points" if lines else "is empty"


def points_in(text: str, warn: Callable[[str], None]) -> Floats:
    lines = list(_lines(text))
    delimiter = _delimiter_of([line for _, line in lines[: 4 * MAX_TITLE_LINES] if not line.lstrip().startswith("#")])
    rows = [(number, cells) for number, line in lines if (cells := _cells(line, delimiter))]
    filled = [(at, cells) for at, (_, cells) in enumerate(rows) if not _COMMENT.match(cells[0])]
    header = next((at for at, cells in filled[:MAX_TITLE_LINES] if _named_axes(cells)), None)
    numeric = (at for at, cells in filled if _count_numbers(cells) >= max(2, sum(map(bool, cells)) - 1))
    start = next(numeric, len(rows)) if header is None else header + 1
    body = [rows[at] for at, cells in filled if at >= start and (header is None or cells != rows[header][1])]
    if body and are_units(body[0][1], _UNITS):
        del body[0]
    if not body:
        raise PlumbagoError(f"{_why_no_points(lines)}; {EXPECTED}")
    least = 1 if header is None else 2
    if strays := [rows[at][0] for at, cells in filled if at < start and _count_numbers(cells) >= least]:
        warn(f"line {strays[-1]} is taken for a title, not a point")
    above = [(number, [cell for cell in cells if cell != "#"]) for number, cells in rows[:start]]
    axes = _columns([(number, [cell.lstrip("# ") for cell in cells]) for number, cells in above], body[0], warn)
    last = max(axes.values())
    width = len(body[0][1]) if header is None else max(len(rows[header][1]), last + 1)
    for number, cells in body:
        if header is not None and (empty := [name for name, place in axes.items() if place >= len(cells)]):
            raise PlumbagoError(f"line {number}: {empty[0]} is empty; fill it in, or remove the row")
        if not last < len(cells) <= width:
            cure = "; with decimal commas, part them by semicolons" * (delimiter == "," and len(cells) > width)
            raise PlumbagoError(f"line {number}: has {len(cells)} value{'s' * (len(cells) > 1)}, not {width}{cure}")
    columns: dict[str, Cells] = {name: [cells[place] for _, cells in body] for name, place in axes.items()}
    points = np.column_stack([*numbers_by_column(columns, [number for number, _ in body], delimiter).values()])
    for row, axis in np.argwhere(~(np.abs(points) <= MAX_COORDINATE))[:1]:
        fault = f"{'xyz'[axis]} is {points[row, axis]:g}; it must be a number within {MAX_COORDINATE:g} of 0"
        raise PlumbagoError(f"line {body[row][0]}: {fault}")
    counts_rows = len(points) > 3 and points[0, 0] in (0, 1) and (np.diff(points[:, 0]) == 1).all()
    if header is None and len(axes) == 3 and counts_rows:
        warn("its first column counts the rows, and is left out; a header x,y,z would keep it")
        return points[:, 1:]
    return points
