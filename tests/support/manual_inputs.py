"""The files that the manual's examples take for granted."""

from pathlib import Path

import numpy as np
from PIL import Image

import plumbago as pb
from plumbago.devices.table.table import write_table
from support.curves import gear, write_rows
from support.patterns import grain, pebbles, stripes
from support.rig import true_table
from support.textures import blobs

DRAWING = '<path d="M10 10H90V60H10Z" fill="none" stroke="black"/>'
OVAL = '<ellipse cx="50" cy="35" rx="40" ry="20" fill="none" stroke="black"/>'
NOTEBOOK_PAGE = """<page width="200" height="200"><layer>
<stroke tool="pen" color="#000000ff" width="1.4">20 20 90 60 160 30</stroke></layer></page>"""


def _strokes(path):
    """Four slow, shaky lines that name no tool, in the format of the path."""
    x_mm, shake = np.linspace(5, 95, 400), blobs(400, 12)
    lines = [np.c_[2 * row + x_mm / 60, x_mm, 10 + 15 * row + 0.2 * shake[100 * row]] for row in range(4)]
    if path.suffix == ".inkml":
        traces = (", ".join(f"{x:.3f} {y:.3f}" for _, x, y in line) for line in lines)
        path.write_text(
            f"<ink xmlns='http://www.w3.org/2003/InkML'><trace>{'</trace><trace>'.join(traces)}</trace></ink>"
        )
    elif path.suffix == ".csv":
        rows = (f"{number},{t},{x},{y},0.6\n" for number, line in enumerate(lines) for t, x, y in line)
        path.write_text("stroke,t_s,x_mm,y_mm,pressure\n" + "".join(rows))
    else:
        drawing = pb.Drawing(size=(100, 70))
        drawing.draw([pb.Stroke(x, y, t_s=t) for t, x, y in map(np.transpose, lines)])
        drawing.save(path)


def _svg(body):
    opening = '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="70mm" viewBox="0 0 100 70">'
    return lambda path: path.write_text(f"{opening}{body}</svg>")


def _picture(path, greys):
    Image.fromarray(np.rint(np.clip(greys, 0, 1) * 255).astype(np.uint8)).save(path)


def _texture(path):
    _picture(path, pebbles(128))


def _scan(quarters):
    """Lit from the top."""

    def make(path):
        slopes = np.gradient(np.rot90(blobs(256, 1.6), quarters), axis=0)
        Image.fromarray(np.clip(190 + 30 * slopes, 0, 255).astype(np.uint8)).save(path, dpi=(600, 600))

    return make


def _silhouette(path):
    y, x = np.mgrid[-128:128, -128:128]
    _picture(path, (np.hypot(x, y) > 100 + 5 * np.sin(16 * np.arctan2(y, x))).astype(float))


def _classes(path):
    path.mkdir()
    for name, values in {"grain": grain(), "stripes": stripes(), "pebbles": pebbles()}.items():
        _picture(path / f"{name}.png", values)


_TEXTURES = "copper cracks example gravel lichen moss one result sand scan two"
INPUTS = {
    **dict.fromkeys(
        ["sketch.inkml", "my-hand.inkml", "sketch.csv", "outline.csv", "study.plumbago", "house.plumbago"], _strokes
    ),
    **dict.fromkeys(["logo.svg", "plan.svg", "sketch.svg", "sky.svg"], _svg(DRAWING)),
    **dict.fromkeys(["gravel.jpg", *(f"{name}.png" for name in _TEXTURES.split())], _texture),
    **dict.fromkeys(["scan.tif", "upright.tif"], _scan(0)),
    "turned.tif": _scan(1),
    "plain.svg": _svg(OVAL),
    "leaf.csv": lambda path: write_rows(path, gear(256)),
    "leaf.png": _silhouette,
    "notes.xopp": lambda path: path.write_text(f"<xournal>{NOTEBOOK_PAGE * 3}</xournal>"),
    "collage.png": lambda path: _picture(path, np.block([[grain(), stripes()], [stripes(degrees=90), pebbles()]])),
    "papers/": _classes,
    "table.toml": lambda path: write_table(true_table(), path),
}


def provide(words):
    """In the present folder, unless an earlier example has made it."""
    for name in set(words) & set(INPUTS):
        if not Path(name).exists():
            INPUTS[name](Path(name))
