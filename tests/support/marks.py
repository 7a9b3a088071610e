"""Strokes to test with, and measurements of what they leave."""

import numpy as np

import plumbago as pb
from plumbago.kernels.interface import GRAPHITE, HEIGHT, TILE, field_of


def line(x0, y0, x1, y1, pressure=0.5, **options):
    return pb.Stroke([x0, x1], [y0, y1], pressure, **options)


def wave(x0, x1, y, pressure=0.5, hz=240, speed_mm_s=200, amplitude_mm=1.5, **options):
    """A sine along x; `pressure` may be a function of the share done."""
    done = np.linspace(0, 1, round((x1 - x0) / speed_mm_s * hz) + 1)
    x = x0 + (x1 - x0) * done
    force = pressure(done) if callable(pressure) else pressure
    return pb.Stroke(x, y + amplitude_mm * np.sin(x / 6), force, t_s=(x - x0) / speed_mm_s, **options)


def drawn(strokes, tool="2B", size=(40, 20), backend="cpu", **options):
    drawing = pb.Drawing(size=size, backend=backend, **options)
    drawing.draw(strokes, tool)
    return drawing


def plane(drawing, index=GRAPHITE):
    """One plane of the whole sheet."""
    sheet = drawing._easel.sheet
    values = np.zeros(np.multiply(sheet.slots.shape, TILE), np.float32)
    for tile, (x, y) in zip(sheet.touched(), sheet.origins(sheet.touched()), strict=True):
        values[y : y + TILE, x : x + TILE] = sheet.backend.to_host(sheet.pool.tile(sheet.slots.flat[tile]))[index]
    return values[: sheet.height, : sheet.width]


def heights(drawing):
    sheet = drawing._easel.sheet
    return field_of(sheet.surface.windows(np.zeros((1, 2), int), sheet.width, sheet.height)[0], HEIGHT)


def grey(drawing):
    return drawing.image().mean(axis=2)


def darkness(drawing):
    """The share of the blank sheet's light that each pixel of the exported picture has lost."""
    sheet = drawing._easel.sheet
    blank = pb.Drawing(sheet.paper, sheet.size_mm, sheet.paper.dpi, sheet.seed, "cpu")
    return 1 - grey(drawing) / grey(blank)


def part(picture, x0, y0, x1, y1, dpi=300):
    """A rectangle given in millimetres."""
    left, top, right, bottom = (round(mm * dpi / 25.4) for mm in (x0, y0, x1, y1))
    return picture[top:bottom, left:right]


def correlation(one, other):
    return np.corrcoef(np.ravel(one), np.ravel(other))[0, 1]
