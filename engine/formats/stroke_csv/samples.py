"""The numbers of a stroke CSV, as the rows of strokes."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError
from plumbago.formats.stroke import COLUMNS, first_fault
from plumbago.formats.stroke_csv.table import ANGLES, RAW_PRESSURE, REQUIRED, Cells, Table

FULL_RAW_PRESSURE = 1024
_STYLUS_RANGES = {RAW_PRESSURE: (0, FULL_RAW_PRESSURE), ANGLES[0]: (-90, 90), ANGLES[1]: (-360, 360)}
MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")

Values = NDArray[np.float64]


def _numbers(name: str, cells: Cells, lines: tuple[int, ...], decimal_comma: str) -> Values:
    """`decimal_comma` says where the file first has one, if it does."""
    if not decimal_comma and "_" not in "".join(cells):
        with suppress(ValueError):  # the careful way below then finds the cause
            return np.array(list(map(float, cells)))
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        text = cell.strip().replace("\u2212", "-")
        try:
            if "," in text and "." in text:
                raise PlumbagoError(f"line {lines[index]}: {name} is {text!r}; write it without marks for thousands")
            if decimal_comma and "." in text:
                raise PlumbagoError(f"line {lines[index]}: {name} is {text!r}, but {decimal_comma} has a comma")
            if not text and name not in (*REQUIRED, RAW_PRESSURE):
                text = "0"
            values[index] = float(text.replace(",", ".").replace("_", "?"))
        except PlumbagoError:
            raise
        except ValueError:
            raise PlumbagoError(f"line {lines[index]}: {name} is {text[:40]!r}, which is not a number") from None
    return values


def numbers_by_column(columns: dict[str, Cells], lines: tuple[int, ...], delimiter: str) -> dict[str, Values]:
    """With decimal points or decimal commas, but not both."""
    suspects = [name for name in columns if "," in "".join(columns[name])]
    commas = [
        (line, name, cell) for name in suspects for line, cell in zip(lines, columns[name], strict=True) if "," in cell
    ]
    if commas and delimiter != ";" and all(MAY_BE_THOUSANDS.fullmatch(cell.strip()) for *_, cell in commas):
        line, name, cell = commas[0]
        raise PlumbagoError(
            f"line {line}: the comma in {name} {cell!r} may mark decimals or thousands; use a point or none"
        )
    first_comma = f"{commas[0][2]!r} on line {commas[0][0]}" if commas else ""
    return {name: _numbers(name, columns[name], lines, first_comma) for name in columns}


def _from_stylus(found: dict[str, Values], lines: tuple[int, ...]) -> dict[str, Values]:
    """The pen starts upright, leans by alpha toward +x, and is then turned by beta from +x toward +y."""
    for name, (low, high) in _STYLUS_RANGES.items():
        if name in found and len(rows := np.flatnonzero(~((found[name] >= low) & (found[name] <= high)))):
            raise PlumbagoError(
                f"line {lines[rows[0]]}: {name} is {found[name][rows[0]]:g}; it must be from {low} to {high}"
            )
    ours = {"pressure": found[RAW_PRESSURE] / FULL_RAW_PRESSURE} if RAW_PRESSURE in found else {}
    if ANGLES[0] in found:
        alpha, beta = (np.radians(found[name]) for name in ANGLES)
        for name, share in (("tilt_x_deg", np.cos(beta)), ("tilt_y_deg", np.sin(beta))):
            ours[name] = np.degrees(np.arctan2(np.sin(alpha) * share.round(15), np.cos(alpha)))
    return ours


def samples_in(table: Table, warn: Callable[[str], None]) -> Values:
    present = {name: table.columns[name] for name in (*COLUMNS, *_STYLUS_RANGES) if name in table.columns}
    found, samples = (
        numbers_by_column(present, table.lines, table.delimiter),
        np.zeros((len(table.lines), len(COLUMNS))),
    )
    pressures = found.get("pressure", np.empty(0))
    if ANGLES[0] in found and (pressures > 1).any() and (pressures == pressures.round()).all():
        warn(f"its pressures are whole numbers beside alpha and beta, so {FULL_RAW_PRESSURE} is taken as full")
        found[RAW_PRESSURE] = found.pop("pressure")
    found |= _from_stylus(found, table.lines)
    for name in found.keys() & COLUMNS:
        samples[:, COLUMNS.index(name)] = found[name]
    if fault := first_fault(samples):
        hint = f", or else its column be named {RAW_PRESSURE}" * fault[1].startswith("pressure")
        raise PlumbagoError(f"line {table.lines[fault[0]]}: {fault[1]}{hint}")
    return samples
