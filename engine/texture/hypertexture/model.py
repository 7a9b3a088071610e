"""All that the kernel knows of a hypertexture, as one record, and how a recipe becomes one."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import least, magnitude, most, where_positive
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import outlined
from plumbago.texture.colours import STEPS as STEPS
from plumbago.texture.colours import colour_table
from plumbago.texture.hypertexture import lattices, shapes
from plumbago.texture.hypertexture.presets import Recipe
from plumbago.texture.hypertexture.vectors import Lanes, Triple, filled

MATTE, GLOWING, GLASS = range(3)
STRATA = 3
SCRATCH_VECTORS = 2 * (STRATA + shapes.MAX_TERMS)
CURL_FREQUENCY, CHECKS_PER_UNIT = 1.3, 1.6
SURFACE_EXTINCTION = 400.0
"""Of glass, for its height and its outline."""
_NUMBERS = (
    "softness amplitude first_weight rise_at_0 rise_per_unit curl hairs mottle caution step extinction absorption "
    "refraction free_path lift scatter skin deepest relief dimming check_sharpness"
)
MODEL = np.dtype(
    [
        *((name, "i8") for name in ("curve", "palette", "stack", "strata")),  # addresses
        *((name, "i4") for name in ("term_count", "octaves", "turbulent", "finish", "has_floor")),
        *((name, "f4") for name in _NUMBERS.split()),
        *((name, "f4", 3) for name in ("low", "high", "eye", "right", "down", "way", "lamp", "rim")),
        *((name, "f4", 3) for name in ("background", "firelight", "comb")),
        ("axes", lattices.AXIS, 3 * lattices.LATTICES),
        ("terms", shapes.TERM, shapes.MAX_TERMS),
    ]
)


def biased(values: Array, bias: float) -> Array:
    """Keeps 0 and 1, and takes 1/2 to `bias`."""
    return np.asarray(values ** math.log(bias, 0.5))


def gained(values: Array, gain: float) -> Array:
    """Keeps 0, 1/2 and 1, and takes 3/4 to (1 + gain) / 2."""
    half = biased(1 - np.abs(2 * values - 1), 1 - gain) / 2
    return np.where(values < 0.5, half, 1 - half)


def _unit(vector: Any) -> Array:
    return np.asarray(np.divide(vector, np.linalg.norm(vector)))


def linear(srgb: Array) -> Array:
    return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4).astype(np.float32)


@outlined
def span_in_box(model: Any, start: Triple, way: Triple, margin: float) -> tuple[Lanes, Lanes]:
    """The depths at which a ray enters and leaves the box that holds all density."""
    enters, leaves = filled(-1e9), filled(1e9)
    for axis in range(3):
        per_unit = 1.0 / where_positive(magnitude(way[axis]) - 1e-9, way[axis], filled(1e-9))
        one = (model.low[axis] - margin - start[axis]) * per_unit
        other = (model.high[axis] + margin - start[axis]) * per_unit
        enters, leaves = most(enters, least(one, other)), least(leaves, most(one, other))
    return enters, leaves


class Volume:
    """`record` points into the tables here, so it is good for as long as this is kept."""

    def __init__(self, recipe: Recipe, seed: int, is_slab: bool, period: tuple[float, float] | None) -> None:
        self.record = np.zeros(1, MODEL)
        self._curve = gained(biased(np.linspace(0, 1, STEPS), recipe.bias), recipe.gain).astype(np.float32)
        self._palette = linear(colour_table(recipe.palette))
        shape = shapes.slab() if is_slab else shapes.shape_from(recipe.shape)
        self.record["terms"][0, : len(shape.terms)] = shape.terms
        self._set(curve=self._curve.ctypes.data, palette=self._palette.ctypes.data, term_count=len(shape.terms))
        self._set(softness=recipe.softness, step=recipe.step, curl=recipe.curl, hairs=recipe.hairs)
        bottom, top = self._frame(recipe, shape, is_slab)
        self._modulate(recipe, seed, period, bottom, top)
        self._finish(recipe, is_slab)

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            self.record[name] = value

    def _frame(self, recipe: Recipe, shape: shapes.Shape, is_slab: bool) -> tuple[float, float]:
        """Sets the box, the eye and the lamps. Returns the heights of the floor and of the shape's top."""
        reach = recipe.softness / 2 + abs(recipe.amplitude)
        turn, tilt = np.radians((0, 90) if is_slab else (recipe.turn_deg, recipe.tilt_deg))
        right, ahead, up = np.array([[np.cos(turn), -np.sin(turn), 0], [np.sin(turn), np.cos(turn), 0], [0, 0, 1]])
        way, down = (
            (ahead * np.cos(tilt) - up * np.sin(tilt)).round(12),
            (-ahead * np.sin(tilt) - up * np.cos(tilt)).round(12),
        )
        if is_slab:
            low, high = np.array([-1e8, -1e8, -reach - 0.05 - (recipe.finish == "glass")]), np.array([1e8, 1e8, reach])
            deepest, relief, lamp, rim = reach + 0.05, 2 * reach + 0.05, (-0.55, 0.55, 0.6), (0.8, -0.3, 0.5)
        else:
            low, high = shape.box + np.array([[-1], [1]]) * (math.sqrt(3) * reach + 1e-3)  # a corner reaches farthest
            low[2] = shape.box[0, 2] - recipe.softness / 2
            relief = np.abs(way) @ (high - low)
            deepest = way @ (low + high) / 2 + relief / 2
            lamp, rim = -0.7 * right - 0.35 * ahead + 0.62 * up, 0.85 * right + 0.3 * ahead + 0.45 * up
        self._set(low=low, high=high, right=right, down=down, way=way, deepest=deepest, relief=relief)
        self._set(comb=(-0.35, 0.6, 0) if is_slab else (0, 0, 0.5))
        self._set(lamp=_unit(lamp), rim=_unit(rim), dimming=0 if is_slab else 0.12)
        return low[2], shape.box[1, 2]

    def _modulate(
        self, recipe: Recipe, seed: int, period: tuple[float, float] | None, bottom: float, top: float
    ) -> None:
        frequencies = [CURL_FREQUENCY * recipe.frequency, recipe.hairs, CHECKS_PER_UNIT]
        per_unit = np.outer([*frequencies, *recipe.frequency * 2.0 ** np.arange(lattices.MAX_OCTAVES)], np.ones(3))
        per_unit[lattices.FIRST_OCTAVE :, 2] /= recipe.stretch
        self.lattices = lattices.Lattices(seed, per_unit, period)
        is_turbulent, weights = recipe.modulation == "turbulence", 0.5 ** np.arange(recipe.octaves)
        weights *= (2.3 if is_turbulent else 1.4) / np.linalg.norm(weights)  # so that either deviates by about 0.4
        slopes = self.lattices.per_unit.max(axis=1) * lattices.STEEPEST
        slope = np.linalg.norm(weights * slopes[lattices.FIRST_OCTAVE :][: recipe.octaves])
        slope *= 1 + recipe.curl * slopes[lattices.CURL] * (not recipe.hairs) / 2
        rise = recipe.rise / (top - bottom)
        self._set(amplitude=recipe.amplitude, mottle=recipe.mottle, first_weight=weights[0], turbulent=is_turbulent)
        self._set(octaves=recipe.octaves * bool(recipe.amplitude or recipe.mottle))
        self._set(
            rise_per_unit=rise, rise_at_0=1 - rise * top, caution=1 / (1 + abs(recipe.amplitude) * (slope + rise))
        )

    def _finish(self, recipe: Recipe, is_slab: bool) -> None:
        finish = ("matte", "glowing", "glass").index(recipe.finish)
        self._set(finish=finish, absorption=recipe.density, refraction=recipe.refraction, free_path=1 / recipe.density)
        self._set(extinction=SURFACE_EXTINCTION if finish == GLASS else recipe.density)
        # The longer light's path in the soft region, the less there is of a surface to face the lamp.
        skin = math.sqrt(recipe.softness / recipe.density)
        scatter = 0.25 if recipe.hairs else 0.85 * skin**2 / (skin**2 + 0.04**2)
        self._set(scatter=scatter, lift=0.004 if recipe.hairs else min(1.5 * skin, 0.03), skin=0.02)
        background = "#b0b0b0" if recipe.background == "none" else recipe.background
        self._set(background=linear(np.array(list(bytes.fromhex(background[1:]))) / 255))
        self._set(has_floor=recipe.background != "none", firelight=self._palette[STEPS // 3] * (0 if is_slab else 0.3))
