"""Strokes to test with, and measurements of what they leave."""

from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from PIL import Image

import plumbago as pb
from plumbago.drawing import sweeping
from plumbago.drawing.live import LiveStroke
from plumbago.drawing.planes import OF_INK, deepened
from plumbago.drawing.underlay import read_underlay
from plumbago.formats.stroke import T_S, TIP_MODELS, stroke_of
from plumbago.kernels.interface import GRAPHITE, HEIGHT, LEAD, TILE, field_of
from plumbago.media import contact
from plumbago.media.tools import POINTS

CASES = {"graphite": ["9H", "HB", "8B", "eraser"]}
CASES["whole"] = ["8B", "coloured-pencil", "charcoal", "felt-pen", "highlighter", "kneaded-eraser", "stump", "finger"]


def line(x0, y0, x1, y1, pressure=0.5, **options):
    return pb.Stroke([x0, x1], [y0, y1], pressure, **options)


def wave(x0, x1, y, pressure=0.5, hz=240, speed_mm_s=200, amplitude_mm=1.5, **options):
    """A sine along x; `pressure` may be a function of the share done."""
    done = np.linspace(0, 1, round((x1 - x0) / speed_mm_s * hz) + 1)
    x = x0 + (x1 - x0) * done
    force = pressure(done) if callable(pressure) else pressure
    return pb.Stroke(x, y + amplitude_mm * np.sin(x / 6), force, t_s=(x - x0) / speed_mm_s, **options)


def patch(pressure, right_mm=40):
    """Shading over the usual sheet, from its left edge."""
    return [line(0, y, right_mm, y, pressure) for y in np.arange(0, 20, 0.3)]


def drawn(strokes, tool="2B", size=(40, 20), backend="cpu", **options):
    drawing = pb.Drawing(size=size, backend=backend, **options)
    drawing.draw(strokes, tool)
    return drawing


def layered(folder, **options):
    """Three sheets, of which the top one is hidden, over a picture; and one stroke undone."""
    y, x = np.indices((50, 80))
    Image.fromarray(np.dstack([3 * x, 5 * y, 255 * (x // 20 % 2)]).astype(np.uint8)).save(folder / "plan.png")
    easel = (drawing := drawn(wave(2, 38, 6), pb.tool("4B", width_mm=3), **options))._easel
    easel.arrange(replace(easel.sheet.arrangement, underlay=read_underlay(folder / "plan.png", (40, 20))))
    for stroke, changes in ((line(8, 2, 30, 18, 0.9), {"opacity": 0.8}), (line(30, 2, 25, 18), {"visible": False})):
        easel.add_layer()
        live(drawing, stroke, pb.tool("HB", width_mm=1.5))
        easel.arrange(easel.sheet.arrangement.changed(easel.layer, **changes))
    easel.layer = 1
    live(drawing, line(2, 15, 38, 15))
    drawing.undo()
    return drawing


def coloured(**options):
    """Every tool, on two sheets. Some tiles have graphite alone."""
    drawing = drawn(wave(2, 38, 6), pb.tool("4B", width_mm=3), **options)
    for index, name in enumerate(CASES["whole"]):
        if name == "highlighter":
            drawing._easel.add_layer()
            drawing.draw(wave(4, 25, 9), pb.tool("coloured-pencil", colour="white", width_mm=2))
        drawing.draw(line(3 + 2 * index, 2, 22 - index, 18, 0.8, t_s=[index, index + 1]), name)
    return drawing


def state(drawing):
    """Every byte of the marks on every layer."""
    sheet = drawing._easel.sheet
    tiles = np.arange(sheet.ground.rows * sheet.ground.columns)
    return sheet.arrangement, [sheet.tiles(key).read(tiles).tobytes() for key in sheet.arrangement.keys]


@contextmanager
def other_physics(monkeypatch):
    """Within this, leads wear twice as fast."""

    def nib_of(*arguments):
        nib = contact.nib_of(*arguments).copy()
        nib["abrasion"] *= 2
        return nib

    with monkeypatch.context() as patching:
        patching.setattr(sweeping, "nib_of", nib_of)
        yield


def scribble(random, size=(40, 20), case=CASES["graphite"]):
    """Any kind of stroke, with any tool of the case."""
    count = random.integers(1, 30)
    x, y = (random.uniform(0, size) + np.cumsum(random.normal(0, random.choice([0.3, 2]), (count, 2)), axis=0)).T
    tilt_x, tilt_y = random.uniform(-70, 70, 2) * random.integers(2)
    stroke = pb.Stroke(x, y, random.random(count), t_s=np.arange(count) / 100, tilt_x_deg=tilt_x, tilt_y_deg=tilt_y)
    name, point, tip = (str(random.choice(names)) for names in (case, list(POINTS), TIP_MODELS))
    tool = pb.tool(name, width_mm=float(random.choice([0.05, 0.7, 5])), point=point, tip=tip)
    if case == CASES["graphite"]:
        return stroke, tool
    colour = tuple(random.integers(0, 256, 3).tolist()) if tool.recipe.has_colour else None
    samples = np.repeat(stroke.samples, random.choice([1, 1, 1, 2], count), axis=0)  # with rests
    samples[:, T_S] = random.uniform(0, 9) + np.cumsum(random.choice([0.005, 0.01, 0.4], len(samples)))
    return stroke_of(samples), tool.changed(colour=colour, wears=tool.recipe.has_lead and bool(random.integers(2)))


def live(drawing, stroke, tool=None):
    """Draw it as a pen would."""
    in_hand = LiveStroke(drawing._easel, tool or pb.tool())
    for samples in np.array_split(stroke.samples, 3):
        in_hand.extend(samples)
    in_hand.lift()


def plane(drawing, index=GRAPHITE):
    """One plane of the whole of the layer in use. Those of pigment and of ink follow DENT."""
    sheet = drawing._easel.sheet
    rows, columns = sheet.ground.rows, sheet.ground.columns
    tiles = deepened(sheet.tiles(drawing._easel.layer).read(np.arange(rows * columns)), OF_INK.stop)[:, index - LEAD]
    values = tiles.reshape(rows, columns, TILE, TILE).swapaxes(1, 2).reshape(rows * TILE, columns * TILE)
    return values[: sheet.height, : sheet.width]


def heights(drawing):
    sheet = drawing._easel.sheet
    return field_of(sheet.surface.windows(np.zeros((1, 2), int), sheet.width, sheet.height)[0], HEIGHT)


def grey(drawing):
    return drawing.image().mean(axis=2)


def colour(drawing):
    """The mean of the middle of the usual sheet."""
    return part(drawing.image(), 10, 6, 30, 14).mean(axis=(0, 1))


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
