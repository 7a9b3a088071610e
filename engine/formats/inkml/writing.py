"""Strokes as InkML that reads back to the very same numbers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TextIO
from xml.sax.saxutils import quoteattr

import numpy as np

from plumbago.formats.inkml.brushes import OURS, VERSION
from plumbago.formats.markup import NOT_IN_XML
from plumbago.formats.stroke import PRESSURE, T_S, TILT_X, TILT_Y, X_MM, Y_MM, Stroke, Style

_CHANNELS = {
    X_MM: 'name="X" units="mm"',
    Y_MM: 'name="Y" units="mm"',
    PRESSURE: 'name="F" min="0" max="1"',
    T_S: 'name="T" units="s"',
    TILT_X: 'name="OTx" units="deg"',
    TILT_Y: 'name="OTy" units="deg"',
}


class Brush(NamedTuple):
    """How other programs should show a style."""

    colour: str
    width_mm: float
    tip: str = "ellipse"
    operation: str = "copyPen"


def _decimal(value: float) -> str:
    return np.format_float_positional(value, trim="-") if "e" in (text := repr(value)) else text.removesuffix(".0")


def _property(name: str, value: object, units: str = "") -> str:
    text = quoteattr(_decimal(value) if isinstance(value, float) else NOT_IN_XML.sub("\ufffd", str(value)))
    return f'<brushProperty name="{name}" value={text}{units}/>'


def _properties(style: Style, brush: Brush) -> list[str]:
    return [
        *(_property(side, round(brush.width_mm, 3), ' units="mm"') for side in ("width", "height")),
        _property("color", brush.colour.upper()),
        _property("tip", brush.tip),
        _property("rasterOp", brush.operation),
        _property(f"{OURS}version", VERSION),
        *(_property(OURS + name, value) for name, value in style._asdict().items() if value is not None),
    ]


def write_inkml(file: TextIO, strokes: Sequence[Stroke], brushes: Mapping[Style, Brush]) -> None:
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n<ink xmlns="http://www.w3.org/2003/InkML">\n<definitions>\n')
    channels = "".join(f'\n    <channel {facts} type="decimal"/>' for facts in _CHANNELS.values())
    file.write(f'  <context xml:id="sheet"><traceFormat>{channels}\n  </traceFormat></context>\n')
    names = {style: f"brush{number}" for number, style in enumerate(brushes)}
    for style, brush in brushes.items():
        listed = "".join(f"\n    {line}" for line in _properties(style, brush))
        file.write(f'  <brush xml:id="{names[style]}">{listed}\n  </brush>\n')
    file.write("</definitions>\n")
    for stroke in strokes:
        points = ", ".join(" ".join(map(_decimal, row)) for row in stroke.samples[:, list(_CHANNELS)].tolist())
        file.write(f'<trace contextRef="#sheet" brushRef="#{names[stroke.style]}">{points}</trace>\n')
    file.write("</ink>\n")
