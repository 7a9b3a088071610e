"""What a picture file says before its pixels."""

from dataclasses import dataclass
from typing import Any

import numpy as np

BAND_ROWS = 256
"""Every band but a picture's last has this many."""
DTYPES: dict[int, np.dtype[Any]] = {8: np.dtype(np.uint8), 16: np.dtype(np.uint16), 32: np.dtype(np.float32)}


@dataclass(frozen=True)
class Header:
    width: int
    height: int
    channels: int  # grey, grey and alpha, RGB, or RGB and alpha
    depth: int = 8  # bits; 32 is floating point
    dpi: float | None = None
    record: str = ""  # how to make it again
    size_mm: tuple[float, float] | None = None  # of the sheet, which whole pixels only come near

    @property
    def has_alpha(self) -> bool:
        return self.channels in (2, 4)
