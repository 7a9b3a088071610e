"""A sheet for each method. Most cells are captioned with the options that make them."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import plumbago as pb
from gallery.examples import cobbles, copper_and_lichen
from gallery.sheets import made_by, picture_of, sheet_of
from plumbago.bench.examples import Pixels

Cell = tuple[str, Image.Image]

CASCADES = {
    "the default": "--seed 2",
    "exponential ellipses": "--seed 2 --law exponential --pattern ellipse --angle-deg 20 --density 2.5 --colours sepia",
    "log-Poisson squares": "--law log-poisson --factor 0.85 --pattern square --angle-deg 0 --density 3 --colours ink",
    "a kernel from a formula": "--pattern kernel --formula cos(6*pi*r)*(1-2*r) --density 3 --colours ocean",
    "triangles": "--seed 5 --pattern polygon --density 4 --variance 0.05 --colours moss",
    "the default at a zoom of 2^40": "--seed 2 --zoom 2^40 --levels view --colours ember",
    "integration 0.45": "--seed 3 --pattern cosine --density 8 --integration 0.45 --levels view --colours sky",
    "integration 0.8, lit": (
        "--seed 4 --pattern bump --density 4 --integration 0.8 --levels view --colours terrain --maps preview"
    ),
}
MARKOV_PRESETS = "labyrinth clouds islands spots strata bark ripples hatching tooth plaid bricks circuits"
GRAINS = {
    "square grains": "--grain-shape square",
    "round grains": "--grain-shape round",
    "tall diamonds": "--grain-shape diamond --grain-height-px 24",
    "thinned blobs": "--grain-density 0.45",
    "smooth grains": "--grain-shape smooth",
}
HYPERTEXTURE_SEEDS = {"fur": 0, "fire": 1, "eroded": 0, "glass": 1}


def _texture(options: str, side: int, height: int | None = None) -> Image.Image:
    return made_by(f"texture {options} --size {side}x{height or side} --depth 8")


def _example(pixels: Pixels) -> Cell:
    """Left as example.png, for the cells that follow."""
    (picture := picture_of(pixels)).save("example.png")
    return "example", picture


def _learned(command: str, side: int) -> Cell:
    return command, _texture(f"{command} --from example.png", side)


def quilts_and_maps() -> Image.Image:
    _example(cobbles(320, 22))
    choices = ["--variant random", "--variant overlap", "--variant cut", "--maps normal", "--maps preview"]
    cells = [(f"quilt {each}", _texture(f"quilt --from example.png --block-px 64 {each}", 336)) for each in choices]
    return sheet_of([*cells, ("noise --maps preview", _texture("noise --maps preview", 336))], 3)


def cascades() -> Image.Image:
    return sheet_of([(caption, _texture(f"cascade {options}", 304)) for caption, options in CASCADES.items()], 4)


def wei_levoy() -> Image.Image:
    commands = ("wei-levoy --scales 1 --coherence 0", "wei-levoy --coherence 0", "wei-levoy")
    return sheet_of([_example(cobbles(128, 16)), *(_learned(command, 304) for command in commands)], 4)


def pyramids() -> Image.Image:
    commands = ("heeger-bergen", "heeger-bergen --pyramid laplacian", "de-bonet", "de-bonet --threshold 1")
    cells: list[Cell] = []
    for pixels in copper_and_lichen(192):
        cells += [_example(pixels), *(_learned(command, 256) for command in commands)]
    return sheet_of(cells, 1 + len(commands))


def _tinted(greys: NDArray[np.float32], dark: tuple[int, ...], light: tuple[int, ...]) -> Pixels:
    return np.asarray(dark + greys[..., None] * np.subtract(light, dark), np.uint8)


def markov() -> Image.Image:
    side = 160
    size = (side, side)
    cells = [(name, _texture(f"markov --preset {name} --grain-px 4", side)) for name in MARKOV_PRESETS.split()]
    cells += [(caption, _texture(f"markov {options}", side)) for caption, options in GRAINS.items()]
    land = _tinted(pb.synthesize("cross-jain", size=size), (20, 60, 10), (215, 220, 110))
    sea = _tinted(pb.synthesize("cross-jain", size=size, preset="streaks"), (20, 70, 140), (150, 215, 245))
    picture_of(land).save("land.png")
    picture_of(sea).save("sea.png")
    cells += [("a composition", _texture("markov --preset islands --grain-px 6 --dark land.png --light sea.png", side))]
    for name in ("mottle", "clusters", "twill", "labyrinth"):
        cells += [(f"cross-jain {name}", _texture(f"cross-jain --preset {name}", side))]
    grain = _tinted(pb.synthesize("noise", size=size, cell_px=5, octaves=3, gain=0.7), (70, 35, 10), (255, 235, 190))
    return sheet_of([*cells, _example(grain), ("cross-jain, fitted to it", _learned("cross-jain", side)[1])], 6)


def hypertexture() -> Image.Image:
    objects, slabs = [], []
    for preset, seed in HYPERTEXTURE_SEEDS.items():
        command = f"hypertexture --preset {preset}"
        objects.append((preset, _texture(f"{command} --seed {seed} --antialias 3", 336)))
        slabs.append(("", _texture(f"{command} --tileable --scale-px 130 --antialias 2", 336, 208)))
    return sheet_of(objects + slabs, len(objects))
