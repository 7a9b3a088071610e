"""Whole recipes, of which settings replace parts."""

from typing import Any, NamedTuple


class Recipe(NamedTuple):
    """The settings of the same names say what each is. The defaults are the preset `plain`, but for its antialias."""

    shape: str = "box(1.4) - sphere(0.88) | sphere(0.5)"
    softness: float = 0.012
    density: float = 600.0
    modulation: str = "noise"
    amplitude: float = 0.0
    frequency: float = 2.0
    octaves: int = 4
    stretch: float = 1.0
    rise: float = 0.0
    curl: float = 0.0
    bias: float = 0.5
    gain: float = 0.5
    hairs: float = 0.0
    finish: str = "matte"
    refraction: float = 1.5
    palette: str = "#d9d2c5,#d9d2c5"
    mottle: float = 0.0
    background: str = "#8d949c"
    turn_deg: float = 30.0
    tilt_deg: float = 25.0
    step: float = 0.006
    antialias: int = 1


PRESETS = {
    "fur": Recipe(
        shape="torus(0.74, 0.62, turn=(48, 0, -15))",
        softness=0.34,
        density=200.0,
        frequency=2.0,
        octaves=1,
        curl=0.2,
        hairs=100.0,
        palette="#fff6e2,#f0c890,#cf8436,#8a4218,#3a1c0e",
        mottle=0.45,
        background="#66808c",
    ),
    "fire": Recipe(
        shape="sphere(0.58, at=(0, 0, -0.55)) | cone(0.55, 1.5, at=(0, 0, 0.25))",
        softness=0.3,
        density=3.0,
        modulation="turbulence",
        amplitude=0.45,
        frequency=2.4,
        stretch=2.4,
        rise=0.65,
        curl=0.22,
        finish="glowing",
        palette="#200200,#b02000,#ff7818,#ffd070,#d06014,#602006",
        background="#0c0a10",
        tilt_deg=12.0,
        step=0.016,
    ),
    "eroded": Recipe(
        shape="box(2.2, 0.8, 1.9, noise=0.45) & sphere(1.3, at=(0, 0, -0.2)) - sphere(0.7, at=(0, 0, -0.4), noise=-1)",
        amplitude=0.16,
        frequency=1.2,
        octaves=6,
        stretch=0.25,
        curl=0.12,
        palette="#6a3826,#a5603a,#cc9260,#e0c198,#eadfc6",
        mottle=0.9,
        background="#7d8c9b",
        tilt_deg=16.0,
        turn_deg=-24.0,
    ),
    "glass": Recipe(
        shape="sphere(0.92, at=(-0.15, 0.1, 0.05)) | sphere(0.3, at=(0.62, -1.05, -0.58), noise=0)",
        softness=0.012,
        density=0.85,
        amplitude=0.06,
        frequency=1.8,
        octaves=1,
        finish="glass",
        palette="#48d0e0,#48d0e0",
        background="#fff6e8",
        tilt_deg=35.0,
        step=0.004,
        antialias=3,
    ),
    "cloud": Recipe(
        shape="sphere(0.65) | sphere(0.45, at=(-0.7, 0.3, -0.2)) | sphere(0.48, at=(0.65, -0.35, -0.15))",
        softness=0.2,
        density=18.0,
        modulation="turbulence",
        amplitude=-0.2,
        octaves=5,
        palette="#f4f4f4,#f4f4f4",
        background="#5b8cc8",
        step=0.012,
    ),
    "plain": Recipe(antialias=2),
}
AS_SLAB: dict[str, dict[str, Any]] = {
    "fur": {"amplitude": 0.06, "frequency": 1.2, "curl": 0.3, "hairs": 70.0, "step": 0.004},
    "fire": {
        "softness": 0.1,
        "density": 14.0,
        "amplitude": 0.15,
        "frequency": 1.4,
        "octaves": 5,
        "rise": 0.0,
        "mottle": 1.0,
        "palette": "#0c0200,#180400,#300802,#601004,#b03408,#ff9830",
    },
    "eroded": {"modulation": "turbulence", "amplitude": 0.16, "frequency": 1.2, "stretch": 0.8, "curl": 0.0},
    "glass": {"density": 0.3, "palette": "#00b8e8,#00b8e8", "amplitude": 0.07, "frequency": 2.6},
    "cloud": {"amplitude": -0.4, "frequency": 1.1, "density": 30.0},
    "plain": {"amplitude": 0.1},
}
"""What a preset changes when it is seen from above."""
FOR_ANY_SLAB: dict[str, Any] = {"antialias": 1}
"""It has no outline to be stepped, and glass does not reflect within it."""
