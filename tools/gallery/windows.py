"""Screenshots of the real windows, on a private X server. They use the tests' driver and their simulated table."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import plumbago as pb
from gallery.sheets import ROOT, picture_of, sheet_of, shrunk

SCREEN_PX = (1280, 800)
ZONED_CASCADE = """version = 1

[texture]
method = "cascade"
seed = 2
levels = "view"

[[texture.zones]]
outline = "470,130 800,260 850,560 560,600 380,860 190,680 170,260"
pattern = "spline"
points = "0,-0.48 0.13,-0.15 0.46,-0.14 0.2,0.08 0.28,0.39 0,0.21 -0.28,0.39 -0.2,0.08 -0.46,-0.14 -0.13,-0.15"
variance = 0.5
density = 1

[output]
colours = "ocean"
"""


@contextmanager
def _running(*arguments: object) -> Iterator[Any]:
    sys.path.append(str(ROOT / "tests"))
    from support.display import WindowProcess, x_server

    with x_server() as display:
        window = WindowProcess(display, Path(), *arguments)
        try:
            window.wait_until_open()
            yield window
        finally:
            window.process.kill()
            window.process.wait()


def _fill_screen(window: Any) -> None:
    window.resize(*SCREEN_PX)
    window.do("getwindowfocus", "windowmove", 0, 0)


def studio() -> Image.Image:
    with _running("draw", ROOT / "scenes/kingfisher.toml") as window:
        _fill_screen(window)
        window.keys("Return", "f", "c", "period")
        window.do("mousemove", 100, SCREEN_PX[1] - 10)
        return picture_of(window.screen())


def explorer() -> Image.Image:
    Path("stars.toml").write_text(ZONED_CASCADE, encoding="utf-8")
    with _running("explore", "stars.toml") as window:
        _fill_screen(window)
        window.keys("Home")
        window.click(760, 330)
        return picture_of(window.screen())


def _enlarged(scene: str, factor: float, corner_mm: tuple[float, float]) -> Iterator[pb.Stroke]:
    for stroke in pb.read_strokes(ROOT / f"scenes/{scene}.csv"):
        t_s, x_mm, y_mm, pressure, tilt_x_deg, tilt_y_deg = stroke.samples.T
        yield pb.Stroke(
            x_mm * factor + corner_mm[0],
            y_mm * factor + corner_mm[1],
            pressure,
            t_s=t_s,
            tilt_x_deg=tilt_x_deg,
            tilt_y_deg=tilt_y_deg,
            tool=stroke.tool,
            colour=stroke.colour,
            width_mm=(stroke.width_mm or 0.5) * factor,
        )


def table() -> Image.Image:
    sys.path.append(str(ROOT / "tests"))
    from plumbago.devices.table.table import write_table
    from support.rig import SIZE_MM, light_on, patch, true_table

    write_table(true_table(), Path("table.toml"))
    drawing = pb.Drawing(size=SIZE_MM, dpi=100)
    drawing.draw([*_enlarged("architect", 3.2, (290, 10)), *_enlarged("kingfisher", 2.3, (530, 395))])
    drawing.save("table.plumbago")
    with _running("draw", "table.plumbago", "--table", "table.toml") as window:
        window.keys("c")
        sent = window.screen()
    points_mm = patch(-20, -20, SIZE_MM[0] + 20, SIZE_MM[1] + 20, 1.0)
    light = np.dstack([light_on(sent[..., channel], points_mm) for channel in range(3)])
    seen = picture_of(246 * (light / np.percentile(light, 90)) ** (1 / 2.2))
    cells = {
        "what two projectors are sent": shrunk(picture_of(sent), 740),
        "their light on the table": shrunk(seen, 645),
    }
    return sheet_of(cells.items(), 2)
