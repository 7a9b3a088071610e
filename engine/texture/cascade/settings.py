"""What users can ask of a cascade."""

import math
import re
from collections.abc import Callable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from plumbago.checks import checked_seed
from plumbago.errors import PlumbagoError
from plumbago.formats.tables import Table
from plumbago.texture.base import DEFAULT_SIZE, MAX_ZOOM, MIN_ZOOM, PictureInput, Settings, Size, Texture
from plumbago.texture.cascade.multipliers import Multipliers
from plumbago.texture.cascade.outlines import MAX_NUMBER, Pair, Points, numbers_in, points_in, with_decimal_points
from plumbago.texture.cascade.patterns import shape_of

USUAL_SCALE_PX, LEAST_FINEST_PX = 256.0, 0.25
MAX_ZONES, MAX_PATCHES, MAX_PERIODS = 256, 1024, 2
_BY_MOUSE: dict[str, Any] = {"editor": "mouse"}
_BY_CAMERA: dict[str, Any] = {"editor": "view"}
_DECIMALS = Context(prec=40, Emin=-40)  # enough to place a pixel at any zoom


class Zone(Multipliers):
    """Where the multipliers whose centres are within an outline are replaced by others."""

    seed: Annotated[int, BeforeValidator(checked_seed)] | None = None
    outline: Points = Field(json_schema_extra=_BY_MOUSE)
    offset_px: Pair = Field(default=(0.0, 0.0), json_schema_extra=_BY_MOUSE)
    period_px: Size | None = Field(default=None, json_schema_extra=_BY_MOUSE)
    zones: list["Zone"] = Field(default=[], json_schema_extra=_BY_MOUSE)


class Patch(Table):
    """Finished pixels, laid over the field."""

    picture: PictureInput
    holds: Literal["greys", "values"] = "greys"
    outline: Points | None = None
    at_px: Pair = (0.0, 0.0)
    pixel_px: float = Field(default=1.0, ge=float(1 / MAX_ZOOM), le=float(1 / MIN_ZOOM))
    mode: Literal["replace", "add", "multiply"] = "replace"


def _checked_zoom(value: Any) -> Any:
    power = re.fullmatch(r"\s*2\s*(?:\^|\*\*)\s*(-?\d{1,2}(?:\.\d+)?)\s*", value) if isinstance(value, str) else None
    zoom = 2.0 ** float(power[1]) if power else value
    if isinstance(zoom, str) or (isinstance(zoom, int | float) and not MIN_ZOOM <= zoom <= MAX_ZOOM):
        raise PlumbagoError(f"must be a number or a power of two, from 2^-16 to 2^48, not {value!r}")
    return zoom


def _checked_centre(value: Any) -> str:
    """Decimal text, because a float cannot tell the pixels of a deep zoom apart."""
    value = with_decimal_points(value).replace(";", " ") if isinstance(value, str) else value
    parts = value if hasattr(value, "__len__") and not isinstance(value, str) else str(value).replace(",", " ").split()
    try:
        numbers = [
            _DECIMALS.divide(*part.as_integer_ratio())
            if isinstance(part, float | Fraction)
            else _DECIMALS.plus(Decimal(str(part)))
            for part in parts
        ]
        if len(numbers) == 2 and all(abs(number) <= Decimal.from_float(MAX_NUMBER) for number in numbers):
            return ",".join(f"{number:f}" for number in numbers)
    except (ArithmeticError, TypeError, ValueError):
        pass
    raise PlumbagoError(f"must be x,y in unzoomed pixels, not {value!r:.80}")


def _checked_levels(value: Any) -> Any:
    if isinstance(value, str) and value == "view":
        return value
    black, white = numbers_in(value, 'black,white or "view"', 2).tolist()
    if not white > black + 1e-7 * abs(black) + 1e-35:
        raise PlumbagoError(f"must have white above black, not {black:g},{white:g}")
    return black, white


def zones_within(parent: "Zone | CascadeSettings") -> Iterator[tuple[str, Zone]]:
    """Nested ones too, each with its place among the settings."""
    for number, zone in enumerate(parent.zones, 1):
        yield f"zones[{number}]", zone
        yield from ((f"zones[{number}].{place}", nested) for place, nested in zones_within(zone))


def _count_zones(parent: Any) -> int:
    zones = parent.get("zones") if isinstance(parent, dict) else getattr(parent, "zones", None)
    return sum(1 + _count_zones(zone) for zone in zones) if isinstance(zones, list) else 0


class CascadeSettings(Multipliers, Settings):
    AS_PAPER: ClassVar = {"pattern": "bump", "density": 2.0, "scale_px": 24.0, "integration": 0.4}

    octaves: int | None = Field(
        default=None, ge=1, le=32, description="Halvings from the largest to the finest; by default, down to a pixel."
    )
    integration: float = Field(default=0.0, ge=0, le=2, description="H: fractional integration, for smooth relief.")
    tone: Literal["log", "linear"] = Field(default="log", description="How values become greys and heights.")
    levels: Annotated[tuple[float, float] | Literal["view"], BeforeValidator(_checked_levels)] | None = Field(
        default=None, description='BLACK,WHITE as values, or "view" to fit this one; by default the same at any zoom.'
    )
    zoom: Annotated[float, BeforeValidator(_checked_zoom)] = Field(
        default=1.0, description="Up to 2^48; finer multipliers are added to match.", json_schema_extra=_BY_CAMERA
    )
    centre_px: Annotated[str, BeforeValidator(_checked_centre)] | None = Field(
        default=None, description="X,Y of the view, unzoomed; by default the middle.", json_schema_extra=_BY_CAMERA
    )
    zones: list[Zone] = Field(default=[], json_schema_extra=_BY_MOUSE)
    patches: list[Patch] = Field(default=[], json_schema_extra=_BY_MOUSE)

    @property
    def period_px(self) -> tuple[int, int] | None:
        return (self.size or DEFAULT_SIZE) if self.tileable else None

    @property
    def largest_px(self) -> float:
        return scale_of(self, max(USUAL_SCALE_PX, 2.0 ** min(self.octaves or 0, 31)), None)

    @property
    def finest_px(self) -> float:
        return self.largest_px / 2.0**self.octaves if self.octaves else min(self.largest_px / 2, 1.0)

    @model_validator(mode="before")
    @classmethod
    def _with_few_enough_insets(cls, table: Any) -> Any:
        """Counted first, since each takes a while to check."""
        if (count := _count_zones(table)) > MAX_ZONES:
            raise PlumbagoError(f"there are {count} zones; the limit is {MAX_ZONES}")
        patches = table.get("patches") if isinstance(table, dict) else None
        if isinstance(patches, list) and len(patches) > MAX_PATCHES:
            raise PlumbagoError(f"there are {len(patches)} patches; the limit is {MAX_PATCHES}")
        return table

    @model_validator(mode="after")
    def _without_contradiction(self) -> Self:
        if self.finest_px < LEAST_FINEST_PX:
            raise PlumbagoError(
                f"{self.octaves} octaves below {self.largest_px:g} pixels end at {self.finest_px:.2g} of a pixel, and "
                f"the limit is {LEAST_FINEST_PX}; ask for fewer, or a larger scale_px, or zoom in"
            )
        if self.tone == "log" and isinstance(self.levels, tuple) and self.levels[0] <= 0:
            raise PlumbagoError("levels must be above 0 when the tone is log; for black at 0, make it linear")
        _check_tiling(self, "", None)
        return self

    @property
    def view(self) -> tuple[float, tuple[Fraction, Fraction] | None]:
        if not self.centre_px:
            return self.zoom, None
        x, y = map(Fraction, self.centre_px.split(","))
        return self.zoom, (x, y)

    def with_view(self, zoom: float, centre_px: tuple[Fraction, Fraction] | None) -> Self:
        centre = centre_px and _checked_centre(centre_px)
        return self.model_copy(update={"zoom": float(_checked_zoom(zoom)), "centre_px": centre})

    def with_pictures(self, change: Callable[[str, Any], Any]) -> Self:
        patches = [patch.model_copy(update={"picture": change("patch", patch.picture)}) for patch in self.patches]
        return self.model_copy(update={"patches": patches})

    def build(self, backend: str) -> Texture:
        from plumbago.texture.cascade.picture import cascade_of  # it needs these classes

        return cascade_of(self, backend)


def _largest_that_tiles(multipliers: Multipliers, period_px: tuple[int, int] | None) -> float:
    """A multiplier that overlapped its own copy would count twice, and raise the mean."""
    return math.floor(min(period_px) / max(2 * shape_of(multipliers).reach, 1) + 1e-6) if period_px else math.inf


def scale_of(zone: Zone | CascadeSettings, around_px: float, period_px: tuple[int, int] | None) -> float:
    """Its own, or else as much of that around it as fits the period of what it lies in."""
    limits = (_largest_that_tiles(zone, period) for period in (period_px, zone.period_px))
    return zone.scale_px or max(min(around_px, *limits), 1.0)


def _check_tiling(zone: Zone | CascadeSettings, place: str, period_px: tuple[int, int] | None) -> None:
    for period in (period_px, zone.period_px):
        if zone.scale_px and zone.scale_px > (limit := max(_largest_that_tiles(zone, period), 1)):
            raise PlumbagoError(
                f"{place}scale_px may be {limit} at most in a texture that tiles, not {zone.scale_px:g}"
            )
    for number, nested in enumerate(zone.zones, 1):
        width, height = extent = np.ptp(points_in(nested.outline), axis=0)
        if zone.period_px and (extent > np.multiply(zone.period_px, MAX_PERIODS)).any():
            raise PlumbagoError(
                f"{place}zones[{number}] is {width:.0f}x{height:.0f}, which would wrap more than twice round a "
                f"{zone.period_px[0]}x{zone.period_px[1]} tile; make it smaller, or the texture larger"
            )
        _check_tiling(nested, f"{place}zones[{number}].", period_px or zone.period_px)
