"""Turns one to four scans of a sheet into a paper to keep."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

from plumbago.checks import checked_field, chosen_name, number_between
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.images import MIN_TRUE_DPI, Picture, read_picture, white_of
from plumbago.kernels.interface import Array
from plumbago.paper import scans
from plumbago.paper.aligning import MIN_SIDE, aligned, common_part
from plumbago.paper.forming import standardised
from plumbago.paper.paper import Paper
from plumbago.paper.relief import height_from, light_direction
from plumbago.texture.quilt.blocks import MIN_EXAMPLE_SIDE
from plumbago.units import texels_per_mm

LIGHTS_DEG = {"right": 0.0, "bottom": 90.0, "left": 180.0, "top": 270.0}
MAX_DPI = 1200.0
LONGEST_WAVE_MM = 14.0
RELIEF_UM_PER_TOOTH = 24.0


def _dpi_of(scan: Picture, given: float | None) -> list[float]:
    if given is not None:
        return [number_between("dpi", given, 50, 9600)] * 2
    if min(scan.dpi) < MIN_TRUE_DPI:
        message = f"{scan.name}: records no believable dpi; taking {scans.ASSUMED_SCAN_DPI:g}, which --dpi can correct"
        warnings.warn(message, PlumbagoWarning, stacklevel=2)
    return scans.scan_dpi(scan)


def _without_margins(scan: Picture) -> Picture:
    """The scanner's lid, or a cut-out's surroundings, would pass for a cliff that dwarfs the paper's tooth."""
    grey = checked_field(scan.name, scan.grey)
    smooth, usual = ndimage.uniform_filter(grey, 9), np.median(scans.middle(grey, min(grey.shape) // 2 + 1))
    spread = np.median(np.abs(scans.middle(smooth, min(grey.shape) // 2 + 1) - usual))
    foreign = np.abs(smooth - usual) > max(0.3 * abs(usual), 12 * spread)
    if scan.pixels.shape[2] in (2, 4):
        foreign |= scan.pixels[..., -1] < white_of(scan.pixels) / 2
    if not foreign.any():
        return scan
    kept = scan.pixels[common_part(~ndimage.maximum_filter(foreign, 9))]
    if kept.shape == scan.pixels.shape or not kept.size:
        return scan
    message = f"{scan.name}: its edges are not paper; using {kept.shape[1]}x{kept.shape[0]} of it"
    warnings.warn(message, PlumbagoWarning, stacklevel=2)
    return replace(scan, pixels=kept)


def _light_deg(light: str, grains: Sequence[Array]) -> float | None:
    try:
        return number_between("light", float(light), -360, 360) % 360
    except PlumbagoError:
        raise
    except ValueError:
        light = chosen_name("light", light, ["auto", "none", *LIGHTS_DEG])
    if light != "auto":
        return LIGHTS_DEG.get(light)
    found = light_direction(grains)
    if len(grains) == 1:
        return found
    return LIGHTS_DEG["left"] if found and found < 225 else LIGHTS_DEG["top"]  # a scanner's lamp lies along one side


def imported(
    paths: Sequence[Path], light: str = "auto", dpi: float | None = None, grammage_gsm: float = 160, tooth: float = 0.25
) -> tuple[Array, dict[str, Any]]:
    """Heights in deviations, and the facts for `write_paper`."""
    if not 1 <= len(paths) <= 4:
        raise PlumbagoError(f"a paper is made from one to four scans, not {len(paths)}")
    facts: dict[str, Any] = {"grammage_gsm": number_between("grammage", grammage_gsm, 20, 1000)}
    facts |= {"tooth": number_between("tooth", tooth, 0.02, 1), "relief_um": RELIEF_UM_PER_TOOTH * tooth}
    facts |= {"tint": Paper.tint, "mottle": 0.0}
    grains: list[Array] = []
    for path in paths:
        scan = read_picture(path) if light.lower() == "none" else _without_margins(read_picture(path))
        grey, own_dpi = checked_field(scan.name, scan.grey), _dpi_of(scan, dpi)
        kept_dpi = facts.setdefault("dpi", round(min(*own_dpi, MAX_DPI), 2))
        grain = scans.flattened(scans.resampled(grey, own_dpi, kept_dpi), kept_dpi)
        if min(grain.shape) < (least := MIN_SIDE if len(paths) > 1 else MIN_EXAMPLE_SIDE):
            raise PlumbagoError("{}: {}x{} is too small; each side needs {} pixels".format(path, *scan.size, least))
        facts |= {} if grains else scans.colour_of(scan, grain)
        grains.append(grain)

    light_deg = _light_deg(light, grains)
    if light_deg is None:
        if len(grains) > 1:
            raise PlumbagoError("several scans differ only by their light, so it cannot be none")
        return standardised(grains[0]), facts | {"description": f"{paths[0].name}, with brightness as height"}
    laid, lights_deg = aligned(grains, list(map(str, paths)), light_deg)
    heights = height_from(laid, lights_deg, LONGEST_WAVE_MM * texels_per_mm(facts["dpi"]))
    facts["mottle"] /= 2  # much of the scan's unevenness was shading, which the lamp will put back
    others = f" and {len(paths) - 1} more" * (len(paths) > 1)
    return standardised(heights), facts | {"description": f"{paths[0].name}{others}, lit from {light_deg:.0f} degrees"}
