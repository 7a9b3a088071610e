"""Encapsulated PostScript, level 3. Each band is an image of its own, deflated. The record follows the last one."""

import base64
import math
from collections.abc import Iterable
from typing import BinaryIO

from isal import isal_zlib

from plumbago.formats.export.header import BAND_ROWS, Header
from plumbago.kernels.interface import Array
from plumbago.units import POINTS_PER_INCH

NAME, DEPTHS, ALPHA, MAX_SIDE = "EPS", (8,), False, 65535
LINE = 76

_PROLOGUE = """\
%!PS-Adobe-3.0 EPSF-3.0
%%Creator: Plumbago
%%BoundingBox: 0 0 {box}
%%HiResBoundingBox: 0 0 {exact_box}
%%LanguageLevel: 3
%%EndComments
save 4 dict begin
{scale:.9f} dup scale /Device{space} setcolorspace
/band {{
  /rows exch def /top exch def /text currentfile /ASCII85Decode filter def
  << /ImageType 1 /Width {width} /Height rows /BitsPerComponent 8 /Decode [{ranges}]
     /ImageMatrix [1 0 0 -1 0 top] /DataSource text /FlateDecode filter >> image
  text flushfile
}} bind def
"""


def encode(band: Array) -> list[bytes]:
    """A line begins with a space, so that none is taken for a comment."""
    data = isal_zlib.compress(band.tobytes())
    return [b" " + base64.a85encode(data, wrapcol=LINE).replace(b"\n", b"\n ") + b"~>\n"]


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    scale = POINTS_PER_INCH / (header.dpi or POINTS_PER_INCH)
    sides = header.width * scale, header.height * scale
    prologue = _PROLOGUE.format(
        box=" ".join(str(math.ceil(side - 1e-6)) for side in sides),
        exact_box=" ".join(f"{side:.4f}" for side in sides),
        scale=scale,
        space="Gray" if header.channels == 1 else "RGB",
        width=header.width,
        ranges=" ".join(["0 1"] * header.channels),
    )
    file.write(prologue.encode())
    for top, chunk in zip(range(header.height, 0, -BAND_ROWS), chunks, strict=True):
        file.write(f"{top} {min(top, BAND_ROWS)} band\n".encode() + chunk)
    file.write(b"end restore showpage\n%%Trailer\n")
    file.writelines(b"%" + line + b"\n" for line in header.record.encode().splitlines())
    file.write(b"%%EOF\n")
