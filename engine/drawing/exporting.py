"""A drawing as a picture file."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from plumbago.drawing.lighting import Lamp
from plumbago.drawing.picture import lit_bands
from plumbago.drawing.sheet import Sheet
from plumbago.formats.export import check_export, encoded, format_of, write_picture
from plumbago.formats.export.header import Header


def export_sheet(sheet: Sheet, lamp: Lamp, path: Path, progress: Callable[[float], None] | None = None) -> None:
    kind = format_of(path)
    header = Header(sheet.width, sheet.height, 3, min(kind.DEPTHS), sheet.paper.dpi)
    check_export(path, header)
    bands = (band if header.depth == 8 else band / np.float32(255) for band in lit_bands(sheet, lamp, progress))
    write_picture(path, header, (chunk for band in bands for chunk in encoded(kind, band)))
