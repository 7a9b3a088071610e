"""Sheet sizes and resolutions."""

import re
from typing import TypeAlias

import numpy as np

from plumbago.checks import number_between
from plumbago.errors import PlumbagoError
from plumbago.units import texels_per_mm

Size: TypeAlias = str | tuple[float, float]

A_SIZES_MM = {
    "A0": (841, 1189),
    "A1": (594, 841),
    "A2": (420, 594),
    "A3": (297, 420),
    "A4": (210, 297),
    "A5": (148, 210),
    "A6": (105, 148),
}
MIN_SIDE_MM, MAX_SIDE_MM = 1.0, 3000.0
MIN_DPI, MAX_DPI = 50.0, 1200.0

_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d\d?\D)")  # before three digits it may mark thousands
_NUMBER = r"(\d+\.?\d*|\.\d+)"


def size_in_mm(size: Size) -> tuple[float, float]:
    """Width and height from "A4", "120x80mm" or a pair of numbers."""
    sides: object = size.tolist() if isinstance(size, np.ndarray) else size
    if isinstance(size, str):
        text = _DECIMAL_COMMA.sub(".", size.strip().lower())
        written = re.fullmatch(rf"{_NUMBER}\s*[x\u00d7]\s*{_NUMBER}\s*mm", text)
        sides = tuple(map(float, written.groups())) if written else A_SIZES_MM.get(size.strip().upper())
    if not isinstance(sides, tuple | list) or len(sides) != 2:
        raise PlumbagoError(f"size must be A0 to A6, or width by height such as 297x210mm, not {size!r}")
    width, height = (number_between("a sheet's side in mm", side, MIN_SIDE_MM, MAX_SIDE_MM) for side in sides)
    return width, height


def checked_dpi(dpi: object) -> float:
    return number_between("dpi", dpi, MIN_DPI, MAX_DPI)


def size_in_texels(size_mm: tuple[float, float], dpi: float) -> tuple[int, int]:
    return round(size_mm[0] * texels_per_mm(dpi)), round(size_mm[1] * texels_per_mm(dpi))
