"""The same model on height fields: one IFS subdivides along the rows, and then down the columns."""

from collections.abc import Sequence

import numpy as np

from plumbago.curves import bands
from plumbago.curves.fitting import blocks_of, fit_to_blocks
from plumbago.curves.ifs import Ifs
from plumbago.formats.contents import Floats

FITTED_LEVELS, FITTED_SIDE = 3, 512


def fit_field(heights: Floats) -> Ifs:
    """To the profiles of a field of at least 32 a side, in both directions."""
    smooth, part = Ifs.polynomial(), heights[:FITTED_SIDE, :FITTED_SIDE]
    return fit_to_blocks(np.vstack([blocks_of(way, smooth.points_at(FITTED_LEVELS)) for way in (part, part.T)]), smooth)


def amplify_field(heights: Floats, ifs: Ifs, gains: Sequence[float]) -> Floats:
    """With a gain for each level, from the finest."""
    return bands.amplified(heights, ifs, gains, bands.MIRRORED, (0, 1))


def transfer_field(heights: Floats, texture: Floats, ifs: Ifs, gains: Sequence[float]) -> Floats:
    """The heights with the texture's finest levels, each times its gain. A smaller texture is mirrored to size."""
    rows, columns = heights.shape
    part = texture[:rows, :columns]
    part = np.pad(part, [(0, rows - part.shape[0]), (0, columns - part.shape[1])], **bands.MIRRORED)
    none = [0.0] * len(gains)
    return amplify_field(heights - part, ifs, none) + amplify_field(part, ifs, gains)
