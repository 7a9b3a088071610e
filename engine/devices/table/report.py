"""What a finished calibration has to say about itself."""

import numpy as np

from plumbago.devices.table.homography import scaling
from plumbago.devices.table.light import light_range, pixel_range_mm
from plumbago.devices.table.survey import Stage, Survey
from plumbago.devices.table.table import Projector, Table

GOOD_MM = 1.0
MOST_STRETCH = 1.6
"""A keystone of 45 degrees stretches a pixel by 1.4; taking an A size's short edge for its long one, by 2."""
UNSEEN = "No residual shows a wrong --size: lay a rule on the grid, which is in mm."


def _residual_line(stage: Stage) -> str:
    if not (fit := stage.fit):
        return f"{stage.screen}: left out, as none of its targets was touched"
    return (
        f"{stage.screen or 'Pen'}: residual {fit.residual_mm:.2f} mm over {len(fit.misses_mm)} touches, "
        f"at worst {fit.misses_mm.max():.2f} mm"
    )


def findings(survey: Survey, table: Table) -> list[str]:
    (finest_mm, coarsest_mm), (dimmest, brightest) = pixel_range_mm(table), light_range(table)
    return [
        *map(_residual_line, survey.stages),
        f"{table.is_lit(table.grid_mm).mean():.0%} of the table is lit, with pixels of {finest_mm:.2f} to "
        f"{coarsest_mm:.2f} mm",
        f"For even light, the brightest part is dimmed to {dimmest / brightest:.0%}",
    ]


def _stretch(projector: Projector) -> float:
    from_pixels = scaling(np.divide(1, projector.pixels)).then(projector.to_table)
    return float(np.linalg.cond(from_pixels.slope(np.divide(projector.pixels, 2))))


def doubts(table: Table) -> list[str]:
    found = []
    if max(device.residual_mm for device in (table.pen, *table.projectors)) > GOOD_MM:
        found.append(f"A residual is over {GOOD_MM:g} mm: look for a bowed table, a bent picture or hasty touches.")
    if min(map(_stretch, table.projectors)) > MOST_STRETCH:
        width_mm, depth_mm = table.size_mm
        found.append(f"Pixels come out far from square: is the table {width_mm:g} mm wide and {depth_mm:g} mm deep?")
    return found
