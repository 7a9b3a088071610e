"""What users can ask of a hypertexture."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from plumbago.errors import PlumbagoError
from plumbago.kernels import open_backend
from plumbago.texture.base import Settings, Texture
from plumbago.texture.colours import checked_colours
from plumbago.texture.hypertexture.presets import AS_SLAB, FOR_ANY_SLAB, PRESETS, Recipe
from plumbago.texture.hypertexture.shapes import shape_from


def _checked_shape(text: str) -> str:
    shape_from(text)
    return text


def _checked_background(value: Any) -> str:
    if not (found := re.fullmatch("none|#?([0-9a-f]{6})", str(value).strip().lower())):
        raise PlumbagoError(f'must be a colour such as #102040, or "none" for transparency, not {value!r}')
    return f"#{found[1]}" if found[1] else "none"


def _number(low: float, high: float, description: str) -> Any:
    return Field(default=None, ge=low, le=high, description=description)


def _recipe(values: Mapping[str, Any]) -> Recipe:
    preset, is_slab = values["preset"], values["slab"] or values["tileable"]
    given = {name: values[name] for name in Recipe._fields if values[name] is not None}
    return PRESETS[preset]._replace(**(FOR_ANY_SLAB | AS_SLAB.get(preset, {}) if is_slab else {}) | given)


class HypertextureSettings(Settings):
    AS_PAPER: ClassVar = {  # short, tangled fur, like felt
        "slab": True,
        "size": (768, 768),
        "scale_px": 48.0,
        "hairs": 16.0,
        "amplitude": 0.1,
        "frequency": 4.0,
        "curl": 0.5,
        "step": 0.012,
    }

    preset: Literal["fur", "fire", "eroded", "glass", "cloud", "plain"] = Field(
        default="fur", description="Gives every setting below that is left out."
    )
    slab: bool = Field(default=False, description="An endless layer seen from above, as any tileable one is.")
    shape: Annotated[str, AfterValidator(_checked_shape)] | None = Field(
        default=None, description="Solids joined by |, & and -, such as box(1.4) - sphere(0.9, at=(0, 0, 0.3))."
    )
    scale_px: float | None = _number(1, 2**31, "A unit of length; by default a third of an object's picture.")
    softness: float | None = _number(0.004, 2, "The depth of the soft region, and the length of hairs.")
    density: float | None = _number(0.25, 1000, "How much light the hard region stops in a unit of length.")
    modulation: Literal["noise", "turbulence"] | None = Field(default=None, description="What moves the surface.")
    amplitude: float | None = _number(-1, 1, "How far it moves. Turbulence gives ridges, or below 0 billows.")
    frequency: float | None = _number(0.1, 32, "Cells of the first octave in a unit of length.")
    octaves: int | None = _number(1, 8, "Each is twice as fine and half as strong.")
    stretch: float | None = _number(0.1, 10, "The noise's height over its width: strata below 1, tongues above.")
    rise: float | None = _number(0, 1, "How much calmer the noise is at the bottom than at the top.")
    curl: float | None = _number(0, 1, "How far a second noise bends the hairs, or else the first noise.")
    bias: float | None = _number(0.02, 0.98, "What a density of 1/2 becomes.")
    gain: float | None = _number(0.02, 0.98, "Above 1/2 it steepens the middle of the soft region.")
    hairs: float | None = _number(0, 200, "Turns the soft region to fur, with so many cells in a unit of length.")
    finish: Literal["matte", "glowing", "glass"] | None = Field(default=None, description="How it treats light.")
    refraction: float | None = _number(1, 2.5, "The index of the hard region of glass.")
    palette: Annotated[str, BeforeValidator(checked_colours)] | None = Field(
        default=None, description="A colour map's name, or #RRGGBB,#RRGGBB,... from thin to dense."
    )
    mottle: float | None = _number(0, 1, "How far colour follows the noise instead of the density.")
    background: Annotated[str, BeforeValidator(_checked_background)] | None = Field(
        default=None, description='The floor\'s colour as #RRGGBB, or "none" for transparency.'
    )
    turn_deg: float | None = _number(-360, 360, "Walks the eye round the object.")
    tilt_deg: float | None = _number(5, 90, "How steeply the eye looks down.")
    step: float | None = _number(0.001, 0.1, "Between samples on a ray. Longer is faster, and misses fine detail.")
    antialias: int | None = _number(1, 4, "Rays along each side of a pixel. Fewer are faster, and step hard edges.")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        unused = {}
        if values["slab"] or values["tileable"]:
            reason = "is for an object, and a slab or a tileable hypertexture has none"
            unused = dict.fromkeys(["shape", "turn_deg", "tilt_deg"], reason)
        recipe = _recipe(values)
        if recipe.finish != "glass":
            unused["refraction"] = "is only for the finish glass"
        if not recipe.amplitude:
            unused["rise"] = "has no effect while the amplitude is 0"
        if not recipe.amplitude and not recipe.mottle:
            names = ["modulation", "octaves", "stretch", *["curl"] * (not recipe.hairs)]
            names += ["frequency"] * (not recipe.hairs or not recipe.curl)
            unused |= dict.fromkeys(names, "has no effect while amplitude and mottle are 0")
        return unused

    @classmethod
    def implied(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        return _recipe(dict(values) | dict.fromkeys(Recipe._fields))._asdict()

    @property
    def recipe(self) -> Recipe:
        return _recipe(dict(self))

    def build(self, backend: str) -> Texture:
        from plumbago.texture.hypertexture.picture import Hypertexture  # it needs this class

        if backend != "auto":
            open_backend(backend)  # rays are marched on the processor, but one that cannot run is still a mistake
        return Hypertexture(self)
