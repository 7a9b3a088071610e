"""Doodles from Quick, Draw!, raw or simplified, as JSON or NDJSON."""

import json
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Contents, Floats, blaming, chosen_pages, drawable_width
from plumbago.formats.files import read_text
from plumbago.formats.hand import PAUSE_S, Hand
from plumbago.formats.nesting import TOO_DEEP, TOO_LONG, excess_in
from plumbago.formats.rows import check_line_count, without_fences
from plumbago.formats.stroke import PLAIN, Style

SHEET_MM, MARGIN_MM = np.array([210.0, 297.0]), 15.0
CELL_SHARE, MAX_DRAWINGS, MAX_VALUE = 0.84, 600, 1e14
SMALL_MM, WIDTHS_IN_A_DRAWING = 40.0, 70
"""A drawing smaller than this needs a finer point than pencils come with."""
MAX_JSON_ITEMS = 30_000_000
"""In one line of NDJSON, or in all of any other file."""
_START = re.compile(r'^[^\S\n]*+(?:\{\s*+["}]|\[\s*+[\[\]{])', re.M)


def _parsed(text: str, first_line: int = 1) -> Any:
    if sum(map(text.count, ",[{")) > MAX_JSON_ITEMS:
        raise PlumbagoError(f"line {first_line}: its JSON has more than the limit of {MAX_JSON_ITEMS:,} items")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {first_line + error.lineno - 1}, column {error.colno}"
        raise PlumbagoError(f"{place}: is not valid JSON: {error.msg.removesuffix(' at')}") from None
    except (RecursionError, ValueError) as error:
        excess = TOO_DEEP if isinstance(error, RecursionError) else TOO_LONG
        raise PlumbagoError(f"line {first_line}: its JSON {excess}") from None


def _without_title(text: str) -> str:
    """With as many lines as before."""
    start = _START.search(text)
    title = text[: start.start()] if start and text.lstrip()[0] not in "[{" else ""
    return "\n" * title.count("\n") + text[len(title) :]


def _depth(value: Any) -> int:
    """Of lists within lists, down to a first number; 0 if there is none."""
    depth = 0
    while isinstance(value, list) and value:
        value, depth = value[0], depth + 1
    return depth if isinstance(value, int | float) else 0


def _records(text: str) -> tuple[int, Callable[[int], Any]]:
    """How many there are, and a way to get one. Lines are parsed only on demand: a file may have 100,000."""
    check_line_count(text)
    text = _without_title(without_fences(text))
    lines = [(line, number) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise PlumbagoError("is empty")
    if len(lines) > 1 and lines[0][0].strip()[0] + lines[0][0].strip()[-1] in ("{}", "[]"):
        return len(lines), lambda index: _parsed(*lines[index])
    whole = _parsed(text)
    records = whole if isinstance(whole, list) and _depth(whole) != 3 else [whole]
    return len(records), records.__getitem__


def _are_channels(arrays: Any) -> bool:
    if not isinstance(arrays, list) or len(arrays) not in (2, 3) or not all(isinstance(row, list) for row in arrays):
        return False
    return all(len(row) == len(arrays[0]) and set(map(type, row)) <= {int, float} for row in arrays)


def _lines_of(record: Any, contents: Contents) -> list[Floats]:
    """Rows of x, y and, in a raw drawing, milliseconds."""
    drawing = record
    if isinstance(record, dict):
        drawing = record.get("drawing", next((record[key] for key in record if key.lower() == "drawing"), None))
    if isinstance(drawing, str):  # as in the data set's CSV files
        drawing = _parsed(drawing)
    if not isinstance(drawing, list):
        raise PlumbagoError('is not from Quick Draw: it has no "drawing" that lists strokes')
    if excess := excess_in(drawing):
        raise PlumbagoError(excess)
    lines = []
    for number, arrays in enumerate(drawing, 1):
        if not _are_channels(arrays):
            raise PlumbagoError(f"stroke {number} must be lists of x, y and perhaps time: numbers, as many in each")
        values = np.array(arrays, np.float64)
        if not (np.abs(values) < MAX_VALUE).all():
            raise PlumbagoError(f"stroke {number} holds a number that is NaN or beyond {MAX_VALUE:g}")
        if values.size:
            lines.append(values.T)
        else:
            contents.skipped["empty stroke"] += 1
    return lines


def _cells(count: int) -> tuple[Floats, float]:
    """The centres and the side of the largest squares that fit on the sheet in rows."""
    room_mm = SHEET_MM - 2 * MARGIN_MM
    side_mm, columns = max((min(room_mm / (n, math.ceil(count / n))), n) for n in range(1, count + 1))
    places = np.column_stack(np.divmod(np.arange(count), columns)[::-1])
    return SHEET_MM / 2 + (places - places.max(axis=0) / 2) * side_mm, side_mm


def _draw(lines: list[Floats], centre_mm: Floats, size_mm: float, hand: Hand, contents: Contents) -> None:
    """Raw drawings are in the pixels of whatever screen they were made on, so each is scaled by itself."""
    places = np.concatenate([line[:, :2] for line in lines])
    low, high = places.min(axis=0), places.max(axis=0)
    style = Style(width_mm=drawable_width(size_mm / WIDTHS_IN_A_DRAWING)) if size_mm < SMALL_MM else PLAIN
    zero_s = hand.now_s - (lines[0][0, 2] / 1000 if lines[0].shape[1] == 3 else 0)
    for line in lines:
        points = centre_mm + (line[:, :2] - (low + high) / 2) / ((high - low).max() or 1.0) * size_mm
        if line.shape[1] == 3:
            times_s = np.maximum.accumulate(line[:, 2]) / 1000
            hand.now_s = max(zero_s + times_s[0], hand.now_s - PAUSE_S, 0)
            contents.add(hand.recorded(points, hand.envelope(points), times_s - times_s[0]), style)
        else:
            contents.add(hand.traced(points), style)
    contents.counts["points"] += len(places)


def read_quickdraw(path: Path, page: int | None) -> Contents:
    """Without a `page`, a contact sheet on A4."""
    text, hand = read_text(path), Hand()
    with blaming(path):
        count, record = _records(text)
        contents = Contents(counts={"points": 0, "pages": count})
        chosen = chosen_pages(count, page, "drawing")
        if len(chosen) > MAX_DRAWINGS:
            chosen = chosen[:MAX_DRAWINGS]
            contents.note(f"only the first {MAX_DRAWINGS} of its {count} drawings are read; choose any with --page")
        centres_mm, side_mm = _cells(max(len(chosen), 1))
        for index, centre_mm in zip(chosen, centres_mm, strict=False):
            with blaming(f"drawing {index + 1}"):
                if lines := _lines_of(record(index), contents):
                    _draw(lines, centre_mm, side_mm * CELL_SHARE, hand, contents)
    return contents
