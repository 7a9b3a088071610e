"""An outline: points in order, in the plane or in space."""

from typing import NamedTuple

import numpy as np

from plumbago.formats.contents import Floats

MAX_COORDINATE = 1e15


class Outline(NamedTuple):
    points: Floats  # (count, 2 or 3); a closed one does not repeat its first
    is_closed: bool
    is_in_mm: bool = False

    @property
    def path(self) -> Floats:
        """The points that a pen would pass."""
        return np.concatenate([self.points, self.points[:1]]) if self.is_closed else self.points
