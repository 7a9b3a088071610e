"""Stroke files of any kind, as strokes that the pencil case can draw."""

import os
import re
import warnings
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

from plumbago.checks import chosen_name
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.contents import Contents
from plumbago.formats.evemu import read_evemu
from plumbago.formats.files import read_text
from plumbago.formats.inkml import read_inkml
from plumbago.formats.quickdraw import read_quickdraw
from plumbago.formats.stroke import DEFAULT_PRESSURE, PRESSURE, Stroke, stroke_of, summary_of
from plumbago.formats.stroke_csv import read_stroke_csv
from plumbago.formats.xournal import read_xournal
from plumbago.media.tools import tool_names

CSV_SUFFIXES, INKML_SUFFIXES = (".csv", ".tsv", ".txt"), (".inkml", ".ink", ".xml")
SVG_SUFFIXES, XOURNAL_SUFFIXES = (".svg", ".svgz"), (".xopp", ".xoj")
QUICKDRAW_SUFFIXES, EVEMU_SUFFIXES = (".json", ".ndjson", ".jsonl"), (".evemu", ".events")
STROKE_SUFFIXES = CSV_SUFFIXES + INKML_SUFFIXES + SVG_SUFFIXES + XOURNAL_SUFFIXES + QUICKDRAW_SUFFIXES + EVEMU_SUFFIXES

_MEANINGS = {
    "samples": "as drawn, with those added for pressure, dashes and fills",
    "hatching": "of the strokes; they shade its fills",
    "fills": "each hatched as part of its stroke",
    "pages": "in the file; --page picks one",
}


def _at_default_pressure(stroke: Stroke) -> Stroke:
    samples = stroke.samples.copy()
    samples[:, PRESSURE] = DEFAULT_PRESSURE
    return stroke_of(samples, stroke.style)


def _suffix_of(path: Path) -> str:
    """A name that ends in .xml may be that of any of three formats."""
    suffix = path.suffix.lower()
    if suffix == ".xml" and (root := re.search(r"<(?:\w+:)?(ink|svg|xournal)[\s>]", read_text(path), re.I)):
        return {"svg": ".svg", "xournal": ".xopp"}.get(root[1].lower(), suffix)
    return suffix


def _found_in(path: Path, page: int | None) -> Contents:
    suffix = _suffix_of(path)
    if suffix not in STROKE_SUFFIXES:
        raise PlumbagoError(f"{path}: a stroke file's name must end in one of {', '.join(STROKE_SUFFIXES)}")
    if suffix in XOURNAL_SUFFIXES:
        return read_xournal(path, page)
    if suffix in QUICKDRAW_SUFFIXES:
        return read_quickdraw(path, page)
    if page is not None:
        raise PlumbagoError(f"{path}: has no pages to choose from; Xournal++ and Quick Draw files have")
    if suffix in SVG_SUFFIXES:
        from plumbago.formats.svg import read_svg  # its libraries are slow to import

        return read_svg(path)
    if suffix in EVEMU_SUFFIXES:
        return read_evemu(path)
    tool_name = partial(chosen_name, "tool", known=tool_names())
    return Contents(read_stroke_csv(path, tool_name)) if suffix in CSV_SUFFIXES else read_inkml(path, tool_name)


def contents_of(path: Path, page: int | None) -> Contents:
    if page is not None and (isinstance(page, bool) or not isinstance(page, Integral) or page < 1):
        raise PlumbagoError(f"page must be a whole number from 1, not {page!r}")
    contents = _found_in(path, page)
    if not contents.strokes:
        contents.note("holds no strokes" if page is None else f"page {page} holds no strokes")
    elif not any(stroke.samples[:, PRESSURE].any() for stroke in contents.strokes):
        contents.note(f"every pressure is 0, as from a device that cannot sense it; using {DEFAULT_PRESSURE}")
        contents.strokes = [_at_default_pressure(stroke) for stroke in contents.strokes]
    for message in contents.warnings():
        warnings.warn(f"{path}: {message}", PlumbagoWarning, stacklevel=3)
    return contents


def read_strokes(path: str | os.PathLike[str], page: int | None = None) -> list[Stroke]:
    """The strokes of a CSV, InkML, SVG, Xournal++, Quick Draw or evemu file, in millimetres.

    page: from 1, picks one page of a Xournal++ file or one drawing of a Quick Draw file; otherwise all are laid out.
    """
    return contents_of(Path(path), page).strokes


def summary_of_file(path: Path, page: int | None = None) -> dict[str, Any]:
    """What `plumbago strokes` prints. "points" are the file's own, where it has such."""
    contents = contents_of(path, page)
    drawn = summary_of(contents.strokes)
    summary = drawn | contents.counts
    if summary["points"] != drawn["points"]:
        summary["samples"] = drawn["points"]
    return summary | ({"skipped": dict(contents.skipped)} if contents.skipped else {})


def summary_text(summary: dict[str, Any]) -> str:
    return "\n".join(
        f"{name}: {value}" + (f" ({_MEANINGS[name]})" if name in _MEANINGS else "") for name, value in summary.items()
    )
