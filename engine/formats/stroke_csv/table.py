"""The header and the cells of a stroke CSV, as programs write it and as spreadsheets save it again."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from plumbago.checks import folded
from plumbago.errors import PlumbagoError
from plumbago.formats.rows import MAX_TITLE_LINES, Cells, are_units, checked_rows
from plumbago.formats.stroke import COLUMNS, Style

REQUIRED = ("stroke", "t_s", "x_mm", "y_mm", "pressure")
RAW_PRESSURE, ANGLES = "pressure_1024", ("alpha_deg", "beta_deg")
KNOWN = ("stroke", *COLUMNS, *Style._fields, RAW_PRESSURE, *ANGLES)
DELIMITERS = ",;\t|"
MAX_COLUMNS = 1000
_UNITS = ("s", "mm", "deg", "\N{DEGREE SIGN}")
_SPELLINGS = {"color": "colour", "p": RAW_PRESSURE, "alpha": ANGLES[0], "beta": ANGLES[1]}
_SPELLINGS |= {"\N{GREEK SMALL LETTER ALPHA}": ANGLES[0], "\N{GREEK SMALL LETTER BETA}": ANGLES[1]}


class Table(NamedTuple):
    columns: dict[str, Cells]  # those in use, by their proper names
    ignored: list[str]
    lines: Sequence[int]  # of each row
    delimiter: str


def _column_name(cell: str) -> str:
    return re.sub(r"[\s_()\[\]-]+", "_", folded(cell)).strip("_")


def _places_of(names: list[str]) -> dict[str, int]:
    """Of the columns in use. The stylus's quantities only stand in for ours, and a lone alpha is not an angle."""
    spellings = {other: name for other, name in _SPELLINGS.items() if name not in names}
    proper = [spellings.get(name, name) for name in names]
    places = {name: proper.index(name) for name in KNOWN if name in proper}
    unused = {RAW_PRESSURE} if "pressure" in places else set()
    if places.keys() & {"tilt_x_deg", "tilt_y_deg"} or not places.keys() >= set(ANGLES):
        unused |= set(ANGLES)
    return {name: place for name, place in places.items() if name not in unused}


def _missing(names: list[str]) -> list[str]:
    found = {"pressure" if name == RAW_PRESSURE else name for name in _places_of(names)}
    return [name for name in REQUIRED if name not in found]


def _names_in(line: str, delimiter: str) -> list[str]:
    return [_column_name(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _find_header(text: str) -> tuple[int, str, list[str]]:
    """The header's index among the lines, its delimiter and its names."""
    filled = itertools.islice(re.finditer(r"^[^\w\n]*+\w.*", text, re.M), MAX_TITLE_LINES + 1)
    trials = [(line.start(), delimiter, _names_in(line[0], delimiter)) for line in filled for delimiter in DELIMITERS]
    start, delimiter, names = min(trials, key=lambda trial: len(_missing(trial[2])), default=(0, ",", []))
    index, missing = text.count("\n", 0, start), _missing(names)
    if len(missing) == len(REQUIRED):
        raise PlumbagoError(f"line 1: there is no header; a stroke CSV begins with {','.join(REQUIRED)}")
    if missing:
        raise PlumbagoError(f"line {index + 1}: the header lacks {', '.join(missing)}; it needs {','.join(REQUIRED)}")
    if sum(map(bool, names)) > MAX_COLUMNS:
        raise PlumbagoError(f"line {index + 1}: the header has more than the limit of {MAX_COLUMNS} columns")
    if twice := [name for name in _places_of(names) if names.count(name) > 1]:
        raise PlumbagoError(f"line {index + 1}: the header has {twice[0]} twice")
    return index, delimiter, names


def _rows(text: str, header_index: int, delimiter: str, names: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds a sample, with its line number, and with a cell for each column in use."""
    reader = csv.reader(
        itertools.islice(io.StringIO(text), header_index + 1, None), delimiter=delimiter, skipinitialspace=True
    )
    places = _places_of(names)
    needed, width = max(places.get(name, 0) for name in (*REQUIRED, RAW_PRESSURE)) + 1, max(places.values()) + 1
    comment = re.compile(r"#(?!([0-9a-fA-F]{3}){1,2}\s*$)" if places.get("colour") == 0 else "#")
    end, x = header_index + 1, places["x_mm"]

    def has_a_sample(cell: str) -> bool:
        rows = (line.split(delimiter) for line in cell.split("\n")[1:])
        return any(len(row) >= needed and row[x].strip()[-1:].isdigit() for row in rows)

    try:
        for row in reader:
            line, end = end + 1, header_index + 1 + reader.line_num
            if end > line and any(map(has_a_sample, row)):
                raise PlumbagoError(f"line {line}: a quote opens here and takes in the next rows; close or remove it")
            if not "".join(row).strip() or comment.match(row[0]):
                continue
            if len(row) < needed or "".join(row[len(names) :]).strip():
                cure = "; with decimal commas, part them by semicolons" * (delimiter == "," and len(row) > needed)
                raise PlumbagoError(f"line {line}: has {len(row)} values, but the header has {len(names)}{cure}")
            if row[x][-1:].isdigit() or not (_column_name(row[x]) == "x_mm" or are_units(row, _UNITS)):
                yield line, row + [""] * (width - len(row))
    except csv.Error as error:
        raise PlumbagoError(f"line {end + 1}: {error}; a quote may be left open") from None


def table_in(text: str) -> Table:
    header_index, delimiter, names = _find_header(text := checked_rows(text))
    places, lines, cells = _places_of(names), list[int](), list[str]()
    in_use = itemgetter(*places.values())
    for line, row in _rows(text, header_index, delimiter, names):
        lines.append(line)
        cells += in_use(row)
    return Table(
        {name: cells[rank :: len(places)] for rank, name in enumerate(places)},
        [name for place, name in enumerate(names) if name and place not in places.values()],
        lines,
        delimiter,
    )
