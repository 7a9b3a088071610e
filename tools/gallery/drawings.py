"""Pictures of the example scenes."""

from pathlib import Path

from PIL import Image

from gallery.sheets import made_by, sheet_of, shrunk

PAPERS = ("cartridge", "bristol", "tracing", "pastel", "watercolour", "canvas")


def _rendered(name: str) -> Image.Image:
    return made_by(f"demo {name} --no-show")


def scene(name: str, width_px: int) -> Image.Image:
    return shrunk(_rendered(name), width_px)


def detail() -> Image.Image:
    """At its full 300 dpi."""
    return _rendered("still-life").crop((760, 760, 1760, 1260))


def papers() -> Image.Image:
    return sheet_of([(paper, scene(f"grades-{paper}", 800)) for paper in PAPERS], 2)


def bracket() -> Image.Image:
    return made_by("curve sketch --dpi 170", Path(__file__).with_name("bracket.svg"))
