"""A drawing as a picture file: flat, or in its layers as OpenRaster."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from plumbago.drawing.exchanging import STROKE_EXPORT_SUFFIXES
from plumbago.drawing.layered import export_layers
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.picture import lit_bands
from plumbago.drawing.sheet import Sheet
from plumbago.errors import PlumbagoError
from plumbago.formats import openraster
from plumbago.formats.export import EXPORT_SUFFIXES, check_export, encoded, format_of, write_picture
from plumbago.formats.export.header import Header
from plumbago.formats.files import check_writable

PICTURE_SUFFIXES = (*EXPORT_SUFFIXES, openraster.SUFFIX)
DRAWING_SUFFIXES = (*PICTURE_SUFFIXES, *STROKE_EXPORT_SUFFIXES)

Progress = Callable[[float], None]


def check_drawing_export(path: Path) -> None:
    if path.suffix.lower() not in DRAWING_SUFFIXES:
        pictures, strokes = ", ".join(PICTURE_SUFFIXES), ", ".join(STROKE_EXPORT_SUFFIXES)
        raise PlumbagoError(f"{path}: a picture's name must end in one of {pictures}; and that of strokes in {strokes}")
    check_writable(path)


def export_sheet(sheet: Sheet, lamp: Lamp, path: Path, progress: Progress | None = None) -> None:
    check_drawing_export(path)
    if path.suffix.lower() == openraster.SUFFIX:
        export_layers(sheet, lamp, path, progress or (lambda _: None))
        return
    kind = format_of(path)
    header = Header(sheet.width, sheet.height, 3, min(kind.DEPTHS), sheet.paper.dpi, size_mm=sheet.size_mm)
    check_export(path, header)
    bands = (band if header.depth == 8 else band / np.float32(255) for band in lit_bands(sheet, lamp, progress))
    write_picture(path, header, (chunk for band in bands for chunk in encoded(kind, band)))
