"""Strokes as a CSV that reads back to the very same numbers."""

import csv
from collections.abc import Sequence
from typing import TextIO

from plumbago.formats.stroke import COLUMNS, Stroke, Style


def write_stroke_csv(file: TextIO, strokes: Sequence[Stroke]) -> None:
    """Every row repeats its stroke's style, so that rows can be filtered. Columns with nothing to say are left out."""
    stated = [name for name in Style._fields if any(getattr(stroke.style, name) is not None for stroke in strokes)]
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["stroke", *COLUMNS, *stated])
    for number, stroke in enumerate(strokes):
        style = [getattr(stroke.style, name) for name in stated]
        writer.writerows([number, *sample, *style] for sample in stroke.samples.tolist())
