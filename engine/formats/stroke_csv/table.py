"""The header and the cells of a stroke CSV, as programs write it and as spreadsheets save it again."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from plumbago.errors import PlumbagoError
from plumbago.formats.stroke import COLUMNS, Style

REQUIRED = ("stroke", "t_s", "x_mm", "y_mm", "pressure")
RAW_PRESSURE, ANGLES = "pressure_1024", ("alpha_deg", "beta_deg")
KNOWN = ("stroke", *COLUMNS, *Style._fields, RAW_PRESSURE, *ANGLES)
DELIMITERS = ",;\t|"
MAX_TITLE_LINES = 50
_SPELLINGS = {"color": "colour", "p": RAW_PRESSURE, "alpha": ANGLES[0], "beta": ANGLES[1]}
_SPELLINGS |= {"\N{GREEK SMALL LETTER ALPHA}": ANGLES[0], "\N{GREEK SMALL LETTER BETA}": ANGLES[1]}

Cells = tuple[str, ...]


class Table(NamedTuple):
    columns: dict[str, Cells]  # those in use, by their proper names
    ignored: list[str]
    lines: tuple[int, ...]  # of each row
    delimiter: str


def _column_name(cell: str) -> str:
    return re.sub(r"[\s_()-]+", "_", cell.lower()).strip("_")


def _places_of(names: list[str]) -> dict[str, int]:
    """Of the columns in use. The stylus's quantities only stand in for ours, and a lone alpha is not an angle."""
    proper = [name if _SPELLINGS.get(name) in names else _SPELLINGS.get(name, name) for name in names]
    places = {name: proper.index(name) for name in KNOWN if name in proper}
    unused = {RAW_PRESSURE} if "pressure" in places else set()
    if places.keys() & {"tilt_x_deg", "tilt_y_deg"} or not places.keys() >= set(ANGLES):
        unused |= set(ANGLES)
    return {name: place for name, place in places.items() if name not in unused}


def _missing(names: list[str]) -> list[str]:
    found = {"pressure" if name == RAW_PRESSURE else name for name in _places_of(names)}
    return [name for name in REQUIRED if name not in found]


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
    index, delimiter, names = min(trials, key=lambda trial: len(_missing(trial[2])))
    missing = _missing(names)
    if len(missing) == len(REQUIRED):
        raise PlumbagoError(f"line 1: there is no header; a stroke CSV begins with {','.join(REQUIRED)}")
    if missing:
        raise PlumbagoError(f"line {index + 1}: the header lacks {', '.join(missing)}; it needs {','.join(REQUIRED)}")
    if twice := [name for name in _places_of(names) if names.count(name) > 1]:
        raise PlumbagoError(f"line {index + 1}: the header has {twice[0]} twice")
    return index, delimiter, names


def _rows(text: str, header_index: int, delimiter: str, names: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds a sample, with its line number."""
    reader = csv.reader(
        itertools.islice(io.StringIO(text), header_index + 1, None), delimiter=delimiter, skipinitialspace=True
    )
    places = _places_of(names)
    needed = max(places.get(name, 0) for name in (*REQUIRED, RAW_PRESSURE)) + 1
    comment = re.compile(r"#(?!([0-9a-fA-F]{3}){1,2}\s*$)" if places.get("colour") == 0 else "#")
    try:
        for row in reader:
            line = header_index + 1 + reader.line_num
            if not "".join(row).strip() or comment.match(row[0]):
                continue
            if len(row) < needed or "".join(row[len(names) :]).strip():
                raise PlumbagoError(f"line {line}: has {len(row)} values, but the header has {len(names)}")
            yield line, row + [""] * (len(names) - len(row))
    except csv.Error as error:
        raise PlumbagoError(f"line {header_index + 1 + reader.line_num}: {error}") from None


def table_in(text: str) -> Table:
    header_index, delimiter, names = _find_header(text.split("\n", MAX_TITLE_LINES)[:MAX_TITLE_LINES])
    places, numbered = _places_of(names), list(_rows(text, header_index, delimiter, names))
    cells = list(zip(*(row for _, row in numbered), strict=False)) or [()] * len(names)
    return Table(
        {name: cells[place] for name, place in places.items()},
        [name for place, name in enumerate(names) if name and place not in places.values()],
        tuple(line for line, _ in numbered),
        delimiter,
    )
