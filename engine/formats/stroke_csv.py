"""The stroke CSV, as programs write it and as spreadsheets save it again."""

import csv
import io
import itertools
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.files import read_text
from plumbago.formats.stroke import COLUMNS, Stroke, Style, first_fault, stroke_of

REQUIRED = ("stroke", "t_s", "x_mm", "y_mm", "pressure")
KNOWN = ("stroke", *COLUMNS, "tool")
DELIMITERS = ",;\t|"
MAX_TITLE_LINES = 50
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def _column_name(cell: str) -> str:
    return re.sub(r"[\s_()-]+", "_", cell.lower()).strip("_")


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The header's index among the lines, its delimiter and its names."""
    trials = [
        (
            index,
            delimiter,
            [
                _column_name(cell)
                for cell in next(csv.reader([line[:10000]], delimiter=delimiter, skipinitialspace=True), [])
            ],
        )
        for index, line in enumerate(lines)
        for delimiter in DELIMITERS
    ]
    index, delimiter, names = max(trials, key=lambda trial: len(set(trial[2]) & set(REQUIRED)))
    missing = [name for name in REQUIRED if name not in names]
    if len(missing) == len(REQUIRED):
        raise PlumbagoError(f"line 1: there is no header; a stroke CSV begins with {','.join(REQUIRED)}")
    if missing:
        raise PlumbagoError(f"line {index + 1}: the header lacks {', '.join(missing)}; it needs {','.join(REQUIRED)}")
    if twice := [name for name in KNOWN if names.count(name) > 1]:
        raise PlumbagoError(f"line {index + 1}: the header has {twice[0]} twice")
    return index, delimiter, names


def _rows(text: str, header_index: int, delimiter: str, names: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds a sample, with its line number."""
    reader = csv.reader(
        itertools.islice(io.StringIO(text), header_index + 1, None), delimiter=delimiter, skipinitialspace=True
    )
    needed = max(names.index(name) for name in REQUIRED) + 1
    try:
        for row in reader:
            line = header_index + 1 + reader.line_num
            if not "".join(row).strip() or row[0].startswith("#"):
                continue
            if len(row) < needed or "".join(row[len(names) :]).strip():
                raise PlumbagoError(f"line {line}: has {len(row)} values, but the header has {len(names)}")
            yield line, row + [""] * (len(names) - len(row))
    except csv.Error as error:
        raise PlumbagoError(f"line {header_index + 1 + reader.line_num}: {error}") from None


def _numbers(name: str, cells: tuple[str, ...], lines: tuple[int, ...], decimal_comma: str) -> NDArray[np.float64]:
    """`decimal_comma` says where the file first has one, if it does."""
    if not decimal_comma and "_" not in "".join(cells):
        with suppress(ValueError):  # the careful way below then finds the cause
            return np.array(list(map(float, cells)))
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        text = cell.strip().replace("\u2212", "-")
        try:
            if decimal_comma and "." in text:
                raise PlumbagoError(f"line {lines[index]}: {name} is {text!r}, but {decimal_comma} has a comma")
            if not text and name not in REQUIRED:
                text = "0"
            values[index] = float(text.replace(",", ".").replace("_", "?"))
        except PlumbagoError:
            raise
        except ValueError:
            raise PlumbagoError(f"line {lines[index]}: {name} is {text[:40]!r}, which is not a number") from None
    return values


def _samples(columns: dict[str, tuple[str, ...]], lines: tuple[int, ...], delimiter: str) -> NDArray[np.float64]:
    present = [name for name in COLUMNS if name in columns]
    suspects = [name for name in present if "," in "".join(columns[name])]
    commas = [
        (line, name, cell) for name in suspects for line, cell in zip(lines, columns[name], strict=True) if "," in cell
    ]
    if commas and delimiter != ";" and all(_MAY_BE_THOUSANDS.fullmatch(cell.strip()) for *_, cell in commas):
        line, name, cell = commas[0]
        raise PlumbagoError(
            f"line {line}: the comma in {name} {cell!r} may mark decimals or thousands; use a point or none"
        )
    first_comma = f"{commas[0][2]!r} on line {commas[0][0]}" if commas else ""
    samples = np.zeros((len(lines), len(COLUMNS)))
    for name in present:
        samples[:, COLUMNS.index(name)] = _numbers(name, columns[name], lines, first_comma)
    if fault := first_fault(samples):
        raise PlumbagoError(f"line {lines[fault[0]]}: {fault[1]}")
    return samples


def _tool_of(cells: tuple[str, ...], lines: tuple[int, ...], tool_name: Callable[[str], str]) -> str | None:
    chosen = None
    for cell in filter(str.strip, dict.fromkeys(cells)):
        try:
            name = tool_name(cell)
            if chosen not in (None, name):
                raise PlumbagoError(f"the tool changes from {chosen} to {name} within one stroke")
        except PlumbagoError as error:
            raise PlumbagoError(f"line {lines[cells.index(cell)]}: {error}") from None
        chosen = name
    return chosen


def _strokes(path: Path, text: str, tool_name: Callable[[str], str]) -> list[Stroke]:
    header_index, delimiter, names = _find_header(text.split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES])
    if ignored := [name for name in names if name and name not in KNOWN]:
        warnings.warn(f"{path}: ignored the columns {', '.join(ignored)}", PlumbagoWarning, stacklevel=4)
    numbered = list(_rows(text, header_index, delimiter, names))
    if not numbered:
        return []
    lines, rows = zip(*numbered, strict=True)
    columns = dict(zip(names, zip(*rows, strict=False), strict=False))
    samples = _samples(columns, lines, delimiter)
    strokes, first, seen = [], 0, set()
    for label, run in itertools.groupby(cell.strip() for cell in columns["stroke"]):
        rows_of_stroke = slice(first, first + len(list(run)))
        if not label:
            raise PlumbagoError(f"line {lines[first]}: stroke is empty; every row needs its stroke's number")
        tool = _tool_of(columns.get("tool", ())[rows_of_stroke], lines[rows_of_stroke], tool_name)
        strokes.append(stroke_of(samples[rows_of_stroke], Style(tool)))
        seen.add(label)
        first = rows_of_stroke.stop
    if len(seen) < len(strokes):
        message = (
            f"{path}: a stroke's number comes back after other strokes; each run of rows is drawn as its own stroke"
        )
        warnings.warn(message, PlumbagoWarning, stacklevel=4)
    return strokes


def read_stroke_csv(path: Path, tool_name: Callable[[str], str]) -> list[Stroke]:
    """`tool_name` gives a tool's proper spelling, or raises PlumbagoError."""
    text = read_text(path)
    if not text.strip():
        raise PlumbagoError(f"{path}: is empty; a stroke CSV begins with {','.join(REQUIRED)}")
    try:
        return _strokes(path, text, tool_name)
    except PlumbagoError as error:
        raise PlumbagoError(f"{path}, {error}") from None
