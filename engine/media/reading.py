"""Stroke files of any kind, as strokes that the pencil case can draw."""

import os
import warnings
from numbers import Integral
from pathlib import Path

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.inkml import read_inkml
from plumbago.formats.stroke import DEFAULT_PRESSURE, PRESSURE, Stroke, stroke_of
from plumbago.formats.stroke_csv import read_stroke_csv
from plumbago.media.tools import tool

CSV_SUFFIXES, INKML_SUFFIXES = (".csv", ".tsv", ".txt"), (".inkml", ".ink", ".xml")
STROKE_SUFFIXES = CSV_SUFFIXES + INKML_SUFFIXES


def _at_default_pressure(stroke: Stroke) -> Stroke:
    samples = stroke.samples.copy()
    samples[:, PRESSURE] = DEFAULT_PRESSURE
    return stroke_of(samples, stroke.style)


def read_strokes(path: str | os.PathLike[str], page: int | None = None) -> list[Stroke]:
    """The strokes of a file, in millimetres. `page` counts from 1, in a format that has pages."""
    path = Path(path)
    if page is not None:
        if isinstance(page, bool) or not isinstance(page, Integral) or page < 1:
            raise PlumbagoError(f"page must be a whole number from 1, not {page!r}")
        if path.suffix.lower() in STROKE_SUFFIXES:
            raise PlumbagoError(f"{path}: has no pages to choose from; Xournal++ and Quick Draw files have")
    if path.suffix.lower() in CSV_SUFFIXES:
        strokes = read_stroke_csv(path, lambda name: tool(name).name)
    elif path.suffix.lower() in INKML_SUFFIXES:
        strokes = read_inkml(path)
    else:
        raise PlumbagoError(f"{path}: a stroke file's name must end in one of {', '.join(STROKE_SUFFIXES)}")
    if not strokes:
        warnings.warn(f"{path}: holds no strokes", PlumbagoWarning, stacklevel=2)
    elif not any(stroke.samples[:, PRESSURE].any() for stroke in strokes):
        message = f"{path}: every pressure is 0, as from a device that cannot sense it; using {DEFAULT_PRESSURE}"
        warnings.warn(message, PlumbagoWarning, stacklevel=2)
        return [_at_default_pressure(stroke) for stroke in strokes]
    return strokes
