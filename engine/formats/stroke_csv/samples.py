"""The numbers of a stroke CSV, as the rows of strokes."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError
from plumbago.formats.rows import numbers_by_column
from plumbago.formats.stroke import COLUMNS, first_fault
from plumbago.formats.stroke_csv.table import ANGLES, RAW_PRESSURE, REQUIRED, Table

FULL_RAW_PRESSURE = 1024
_STYLUS_RANGES = {RAW_PRESSURE: (0, FULL_RAW_PRESSURE), ANGLES[0]: (-90, 90), ANGLES[1]: (-360, 360)}

Values = NDArray[np.float64]


def _from_stylus(found: dict[str, Values], lines: Sequence[int]) -> dict[str, Values]:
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
    for name in present.keys() - {*REQUIRED, RAW_PRESSURE}:
        present[name] = [cell.strip() or "0" for cell in present[name]]
    found = numbers_by_column(present, table.lines, table.delimiter)
    samples = np.zeros((len(table.lines), len(COLUMNS)))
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
