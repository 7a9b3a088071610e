"""Selections of multipliers and of finished pixels, to be added to any cascade. Outlines are in unzoomed pixels."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.images import Picture
from plumbago.formats.tables import validated
from plumbago.texture.base import MAIN, Texture
from plumbago.texture.cascade.multipliers import Multipliers
from plumbago.texture.cascade.outlines import closed_spline, points_in
from plumbago.texture.cascade.picture import Cascade
from plumbago.texture.cascade.settings import CascadeSettings, Patch, Zone
from plumbago.texture.window import Window

MAX_CUT_PIXELS = 2**26


def selected(settings: CascadeSettings, outline: Any) -> Zone:
    """The multipliers, of every size, whose centres are within the outline. It masks the zones that they lie in."""
    own = {name: getattr(settings, name) for name in (*Multipliers.model_fields, "seed", "period_px", "zones")}
    return validated(Zone, own | {"scale_px": settings.largest_px, "outline": outline})


def cut_out(texture: Texture, zoom: float, outline: Any) -> Patch:
    """The pixels within the outline, as they are at this zoom if the texture has detail to add."""
    magnified, points = texture.magnified(zoom), points_in(outline)
    scale, border = Fraction(zoom if magnified else 1), closed_spline(points)
    left, top = (math.floor(Fraction(edge) * scale) for edge in border.min(axis=0))
    right, bottom = (math.ceil(Fraction(edge) * scale) for edge in border.max(axis=0))
    if (right - left) * (bottom - top) > MAX_CUT_PIXELS:
        raise PlumbagoError(f"the selection is {right - left}x{bottom - top} pixels; the limit is {MAX_CUT_PIXELS:,}")
    pixels = (magnified or texture).window(Window(left, top, right - left, bottom - top), [MAIN])[MAIN]
    is_cascade, layer = isinstance(texture, Cascade), texture.layers[MAIN]
    values = pixels if is_cascade else layer.greys(pixels)[..., None]
    corner = np.array([float(left / scale), float(top / scale)])
    return Patch(
        picture=Picture("the selection", values),
        holds="values" if is_cascade else "greys",
        outline=(points - corner) * float(scale),
        at_px=tuple(corner),
        pixel_px=float(1 / scale),
    )
