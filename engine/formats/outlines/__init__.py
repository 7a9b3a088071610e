"""Outlines from text, SVG or a silhouette."""

from pathlib import Path

import numpy as np

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.contents import Contents, Floats, blaming
from plumbago.formats.files import read_text
from plumbago.formats.outlines.outline import Outline as Outline
from plumbago.formats.outlines.text import points_in

SVG_SUFFIXES = (".svg", ".svgz")
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".pbm", ".pgm", ".ppm", ".exr")
MAX_GAP_LEGS, MAX_GAP_SHARE = 2.0, 0.1
"""Ends join if they are no further apart than this many of the longest leg, and this share of the length."""


def _legs(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(np.diff(points, axis=0), axis=1))


def _ends_meet(points: Floats) -> bool:
    legs = _legs(points)
    return bool(np.linalg.norm(points[-1] - points[0]) <= min(MAX_GAP_LEGS * legs.max(), MAX_GAP_SHARE * legs.sum()))


def _longest_in_svg(path: Path) -> tuple[Floats, bool]:
    from plumbago.formats.svg import walk_svg  # its libraries are slow to import

    contents = Contents()
    walk, figures = walk_svg(path, contents)

    def merit(points: Floats) -> tuple[bool, float]:
        is_page = walk.page_mm is not None and len(points) <= 6 and (np.ptp(points, axis=0) > 0.99 * walk.page_mm).all()
        return not is_page, _legs(points).sum()

    found = [(points, bool(figure.fill and not figure.is_bare)) for figure in figures for points in figure.outlines]
    if not found:
        raise PlumbagoError(f"{path}: has no path or shape to take an outline from")
    if len(found) > 1:
        contents.note(f"took the longest of its {len(found)} outlines")
    for message in contents.warnings():
        warn(f"{path}: {message}")
    points, is_filled = max(found, key=lambda each: merit(each[0]))
    return points, is_filled or np.allclose(points[0], points[-1], 0, 1e-6)


def read_outline(path: Path, is_closed: bool | None = None) -> Outline:
    """Any name that is not an SVG's or a picture's is taken for text. `is_closed` overrules the file."""
    suffix, is_loop = path.suffix.lower(), None
    if suffix in SVG_SUFFIXES:
        points, is_loop = _longest_in_svg(path)
    elif suffix in PICTURE_SUFFIXES:
        from plumbago.formats.outlines.silhouette import edge_of_silhouette

        points = edge_of_silhouette(path)
    else:
        text = read_text(path)
        with blaming(path):
            points = points_in(text, lambda message: warn(f"{path}: {message}"))
    if not np.ptp(points, axis=0).max() > max(1e-12 * np.abs(points).max(), 1e-100):
        cause = "has only one point" if len(points) == 1 else f"all its {len(points)} points are in one place"
        raise PlumbagoError(f"{path}: {cause}, so there is no outline")
    if is_closed is None:
        is_closed = _ends_meet(points) if is_loop is None else is_loop
    if is_closed and np.linalg.norm(points[-1] - points[0]) <= 1e-9 * _legs(points).sum():
        points = points[:-1]
    if is_closed and len(np.unique(points, axis=0)) < 3:
        raise PlumbagoError(f"{path}: has only two different points, and a closed outline needs three")
    return Outline(points, is_closed, suffix in SVG_SUFFIXES)
