"""Strokes as SVG. Its lines have one width and one opacity, so a stroke is cut into pieces where those change."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TextIO
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import NDArray

from plumbago.formats.markup import NOT_IN_XML

DRY, WET, RUBBED = "dry", "wet", "rubbed"
OPACITY_STEP, WIDTH_RATIO = 0.05, 1.15
"""A piece ends where its stroke has changed by this much."""
MAX_MASKS = 60
"""In a layer. Each nests all that went before it, and XML parsers limit the depth."""
PAPER_CLASS = "plumbago-paper"
"""Of rectangles that stand for paper, which are not to be hatched when the file is read again."""

Floats = NDArray[np.float64]


class Line(NamedTuple):
    """With a width and an opacity for each leg between its places. A leg of no opacity is a gap."""

    places_mm: Floats
    widths_mm: Floats
    opacities: Floats
    colour: str
    kind: str  # WET multiplies what is under it. RUBBED takes away what is DRY
    is_flat: bool  # at its ends


class Overlay(NamedTuple):
    name: str
    opacity: float
    veil: float
    lines: Sequence[Line]


def _pieces(line: Line) -> Iterator[tuple[Floats, float, float]]:
    """Its places, width and opacity. Cuts fall in the middle of a leg, where flat ends meet without a wedge."""
    places, widths, opacities = line.places_mm, line.widths_mm.tolist(), line.opacities.tolist()
    firsts = [0]
    for leg, (width, opacity) in enumerate(zip(widths, opacities, strict=True)):
        was = opacities[firsts[-1]]
        if (
            bool(was) != bool(opacity)
            or abs(opacity - was) > OPACITY_STEP
            or not 1 / WIDTH_RATIO < width / widths[firsts[-1]] < WIDTH_RATIO
        ):
            firsts.append(leg)
    for first, end in itertools.pairwise([*firsts, len(widths)]):
        if opacities[first]:
            goes_on = end < len(widths) and opacities[end] > 0
            piece = places[first : end + 1 + goes_on].copy()
            if goes_on:
                piece[-1] = places[end : end + 2].mean(axis=0)
            if first and opacities[first - 1]:
                piece[0] = places[first : first + 2].mean(axis=0)
            yield piece, sum(widths[first:end]) / (end - first), sum(opacities[first:end]) / (end - first)


def _element(line: Line, colour: str) -> str:
    pieces = list(_pieces(line))
    shared = f' stroke="{colour}"' + ' style="mix-blend-mode:multiply"' * (line.kind == WET)
    is_dot = not np.ptp(line.places_mm, axis=0).any()
    if not is_dot and (line.is_flat or (len(pieces) > 1 and line.kind != WET)):  # round ends would overlap, and darken
        shared += ' stroke-linecap="butt"'
    paths = [
        f' d="M{" ".join(f"{value:.10g}" for value in places.round(3).ravel().tolist())}"'
        f' stroke-width="{width_mm:.3g}" stroke-opacity="{opacity:.2g}"'
        for places, width_mm, opacity in pieces
    ]
    if len(paths) > 1:
        return f"<g{shared}>{''.join(f'<path{path}/>' for path in paths)}</g>\n"
    return "".join(f"<path{shared}{path}/>\n" for path in paths)


def _write_marks(file: TextIO, lines: Sequence[Line], name: str, extent: str, tint: str) -> None:
    """Ink goes on top, since nothing erases it. The earliest erasing, if masks run out, is painted as paper."""
    dry = itertools.dropwhile(lambda line: line.kind == RUBBED, (line for line in lines if line.kind != WET))
    runs = [list(run) for _, run in itertools.groupby(dry, lambda line: line.kind)]
    masked = [place for place, run in enumerate(runs) if run[0].kind == RUBBED][-MAX_MASKS:]
    for place in reversed(masked):
        rubbed = "".join(_element(line, "#000") for line in runs[place])
        file.write(f'<mask id="{name}-{place}" maskUnits="userSpaceOnUse" {extent}><rect {extent} fill="#fff"/>\n')
        file.write(f'{rubbed}</mask>\n<g mask="url(#{name}-{place})">\n')
    for place, run in enumerate(runs):
        if place in masked:
            file.write("</g>\n")
        else:
            file.writelines(_element(line, tint if line.kind == RUBBED else line.colour) for line in run)
    file.writelines(_element(line, line.colour) for line in lines if line.kind == WET)


def write_svg(file: TextIO, size_mm: tuple[float, float], tint: str, overlays: Sequence[Overlay]) -> None:
    """Units are millimetres. The overlays, from the lowest, are layers to Inkscape."""
    width, height = (f"{side:.10g}" for side in size_mm)
    extent = f'x="0" y="0" width="{width}" height="{height}"'
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" version="1.1"'
        f' xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm"'
        f' viewBox="0 0 {width} {height}" fill="none" stroke-linecap="round" stroke-linejoin="round">\n'
        f'<rect class="{PAPER_CLASS}" {extent} fill="{tint}"/>\n'
    )
    for number, overlay in enumerate(overlays, 1):
        label = quoteattr(NOT_IN_XML.sub(" ", overlay.name))
        faded = f' opacity="{overlay.opacity:.3g}"' * (overlay.opacity < 1)
        file.write(f'<g id="layer{number}" inkscape:groupmode="layer" inkscape:label={label}{faded}>\n')
        if overlay.veil and number > 1:
            file.write(f'<rect class="{PAPER_CLASS}" {extent} fill="{tint}" opacity="{overlay.veil:.3g}"/>\n')
        _write_marks(file, overlay.lines, f"erased{number}", extent, tint)
        file.write("</g>\n")
    file.write("</svg>\n")
