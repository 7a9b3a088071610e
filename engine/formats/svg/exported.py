"""Plumbago's own SVG, which shows pressure by cutting each stroke into pieces of different opacity."""

from collections.abc import Iterator, Sequence

import numpy as np

from plumbago.formats.contents import Contents, Floats, drawable_width
from plumbago.formats.hand import LINE_PRESSURE, Hand, arcs_mm
from plumbago.formats.stroke import Style
from plumbago.formats.svg.paints import Pen

OPAQUE_PRESSURE, OPACITY_POWER = 1.08, 1.33
"""Fitted to a 2B pencil; the file does not say which one drew."""

Piece = tuple[Floats, Pen]


def _runs(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    run: list[Piece] = []
    for points, pen in pieces:
        if run:
            before, was = run[-1]
            if (was.tool, was.paint.colour) != (pen.tool, pen.paint.colour) or abs(before[-1] - points[0]).max() > 1e-6:
                yield run
                run = []
        run.append((points, pen))
    if run:
        yield run


def add_rejoined(pieces: Sequence[Piece], hand: Hand, contents: Contents) -> None:
    """Each run of pieces that go on from one another becomes one stroke."""
    for run in _runs(pieces):
        pens, points = [pen for _, pen in run], np.concatenate([run[0][0][:1], *(points[1:] for points, _ in run)])
        lengths_mm = np.array([arcs_mm(points)[-1] for points, _ in run]) + 1e-9
        middles_mm = np.cumsum(lengths_mm) - lengths_mm / 2
        opacities = np.interp(arcs_mm(points), middles_mm, [pen.paint.opacity for pen in pens])
        width_mm = drawable_width(float(np.average([pen.width_mm for pen in pens], weights=lengths_mm)))
        tool, is_eraser = pens[0].tool, pens[0].tool == "eraser"
        pressure = (
            LINE_PRESSURE if tool and not is_eraser else np.minimum(OPAQUE_PRESSURE * opacities**OPACITY_POWER, 1)
        )
        contents.add(hand.paced(points, pressure), Style(tool, None if is_eraser else pens[0].paint.colour, width_mm))
