"""What the readers of rows of text share: limits, and numbers as spreadsheets write them."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats

MAX_LINES, MAX_LINE_CHARS, MAX_TITLE_LINES = 12_000_000, 100_000, 50
MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_LONG_LINE = re.compile(f"^.{{{MAX_LINE_CHARS + 1}}}", re.M)
_FENCE = re.compile(r"^[ \t]*```\w*[ \t]*$", re.M)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+([{decimal}]\d+)?")
    for mark, decimal in {",": ".", ".": ",", " ": ".,", "'": ".,", "\u2019": ".,"}.items()
}
_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_ASCII |= dict.fromkeys((0xA0, 0x2009, 0x202F, 0x3000), ord(" ")) | dict.fromkeys((0x2013, 0x2212), ord("-"))

Cells = Sequence[str]


def in_ascii(text: str) -> str:
    """For full-width signs, unbreakable spaces and typeset minuses. NFKC would also read ten squared as 102."""
    return text if text.isascii() else text.translate(_ASCII)


def without_fences(text: str) -> str:
    """Text that is copied from a Markdown page may come with the fences of its block."""
    return _FENCE.sub("", text) if "```" in text else text


def check_line_count(text: str) -> None:
    if text.count("\n") > MAX_LINES:
        raise PlumbagoError(f"line {MAX_LINES + 1}: the file goes on past the limit of {MAX_LINES:,} lines")


def checked_rows(text: str) -> str:
    """The text, with as many lines as before."""
    check_line_count(text)
    if long := _LONG_LINE.search(text):
        line = text.count("\n", 0, long.start()) + 1
        raise PlumbagoError(f"line {line}: is longer than the limit of {MAX_LINE_CHARS:,} characters")
    return without_fences(text)


def are_units(cells: Iterable[str], units: Collection[str]) -> bool:
    found = {cell.strip(" ()[]-\u2013").lower() for cell in cells} - {""}
    return bool(found) and all(unit in units for unit in found)


def _ungrouped(columns: dict[str, Cells]) -> tuple[dict[str, Cells], bool]:
    """Without marks for thousands, and whether those are points. One 1,234.5 or 1.234,5 shows which they are."""
    both = [cell for cells in columns.values() for cell in cells if "," in cell and "." in cell]
    shown = [mark for mark in ",." if any(_GROUPED[mark].fullmatch(cell) for cell in both)]
    for mark in (*shown[:1], " ", "'", "\u2019"):
        columns = {
            name: [
                cell.replace(mark, "") if mark in cell and _GROUPED[mark].fullmatch(cell) else cell for cell in cells
            ]
            for name, cells in columns.items()
        }
    return columns, shown == ["."]


def _numbers(name: str, cells: Cells, lines: Sequence[int], decimal_comma: str) -> Floats:
    """`decimal_comma` says where the file first has one, if it does."""
    values = np.empty(len(cells))
    for index, text in enumerate(cells):
        try:
            values[index] = float(text.replace(",", ".").replace("_", "?"))
        except ValueError:
            fault = f"is {text[:40]!r}, which is not a number such as -12.5" if text else "is empty"
            raise PlumbagoError(f"line {lines[index]}: {name} {fault}") from None
        if decimal_comma and "." in text:
            raise PlumbagoError(
                f"line {lines[index]}: {name} is {text[:40]!r}, but {decimal_comma} has a comma; "
                "use one mark for decimals and none for thousands"
            )
    return values


def numbers_by_column(columns: dict[str, Cells], lines: Sequence[int], delimiter: str) -> dict[str, Floats]:
    """With decimal points or decimal commas, but not both."""
    if not any("_" in "".join(cells) for cells in columns.values()):
        with suppress(ValueError):  # the careful way below then finds the cause
            return {name: np.fromiter(map(float, cells), float, len(cells)) for name, cells in columns.items()}
    columns, has_point_groups = _ungrouped(
        {name: [in_ascii(cell).strip() for cell in cells] for name, cells in columns.items()}
    )
    commas = ((lines[row], name, cell) for name in columns for row, cell in enumerate(columns[name]) if "," in cell)
    line, name, cell = next(commas, (0, "", ""))
    is_doubtful = delimiter != ";" and not has_point_groups and MAY_BE_THOUSANDS.fullmatch(cell)
    if is_doubtful and all(MAY_BE_THOUSANDS.fullmatch(other) for *_, other in commas):
        raise PlumbagoError(
            f"line {line}: the comma in {name} {cell!r} may mark decimals or thousands; use a point or none"
        )
    first_comma = f"{cell[:40]!r} on line {line}" if cell else ""
    return {name: _numbers(name, columns[name], lines, first_comma) for name in columns}
