"""Fits a device to the table from touches, or says what is wrong with them."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from plumbago.devices.table.homography import UNIT_SQUARE, Homography, closest, is_convex, through, turning
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array

SAME_PLACE = 0.01
THINNEST = 0.04
"""Both are shares of how far the points spread."""
WILD_MM, WILD_RATIO = 4.0, 8.0
"""A touch is wild if the others put it this far away, and this many times farther than they miss by themselves."""
WITNESSES = 6
"""It takes this many other touches to call one wild."""
MAX_RESIDUAL_MM = 5.0


class BadPoints(PlumbagoError):
    def __init__(self, message: str, culprits: tuple[int, ...] = ()) -> None:
        """Without culprits, any of the points may be at fault."""
        super().__init__(message)
        self.culprits = culprits


@dataclass(frozen=True)
class Fit:
    to_table: Homography
    misses_mm: Array

    @property
    def residual_mm(self) -> float:
        """The typical miss. Four points are spent on the fit itself, and would make it look better than it is."""
        return float(np.sqrt((self.misses_mm**2).sum() / max(len(self.misses_mm) - 4, 1)))


def _misses_mm(to_table: Homography, places: Array, table_mm: Array) -> Array:
    return np.asarray(np.linalg.norm(to_table(places) - table_mm, axis=1))


def _spread(points: Array) -> float:
    return float(np.linalg.norm(np.ptp(points, axis=0)))


def spans_a_plane(points: Array, thinnest: float = THINNEST) -> bool:
    """Not if all of them, or all but one, lie on a line."""
    count = len(points)
    if count < 3:
        return True
    sets = points[np.array(list(combinations(range(count), max(count - 1, 3))))]
    along, across = np.linalg.svd(sets - sets.mean(axis=1, keepdims=True), compute_uv=False).T
    return bool((across > thinnest * along).all())


def _check_spread(points: Array) -> None:
    for first, second in combinations(range(len(points)), 2):
        if np.linalg.norm(points[first] - points[second]) <= SAME_PLACE * _spread(points):
            raise BadPoints("two touches are in the same place", (first, second))
    if not spans_a_plane(points):
        raise BadPoints("the touches lie on one line")


def _is_folded(places: Array, table_mm: Array) -> bool:
    """A homography turns every triangle over, or none."""
    triples = np.array(list(combinations(range(len(places)), 3))).T
    before, after = (turning(*points[triples]) / _spread(points) ** 2 for points in (places, table_mm))
    clear = np.minimum(np.abs(before), np.abs(after)) > THINNEST / 4
    return len(set(np.sign(before * after)[clear])) > 1


def _check_for_wild(places: Array, table_mm: Array, count: int) -> None:
    """Tries the fit without each `count` of the points. The more ways there are, the more evidence it takes."""
    if len(places) - count < WITNESSES + 2 * (count - 1):
        return
    verdicts = []
    for suspects in combinations(range(len(places)), count):
        others = np.delete(np.arange(len(places)), suspects)
        if spans_a_plane(places[others]) and spans_a_plane(table_mm[others]):
            rough = through(places[others], table_mm[others])
            misses_mm = _misses_mm(rough, places, table_mm)
            verdicts.append((Fit(rough, misses_mm[others]).residual_mm, suspects, misses_mm[list(suspects)].min()))
    residual_mm, suspects, miss_mm = min(verdicts, default=(np.inf, (), 0.0))
    if residual_mm <= MAX_RESIDUAL_MM and miss_mm > count * max(WILD_MM, WILD_RATIO * residual_mm):
        which = f"a touch is {miss_mm:.0f} mm" if count == 1 else f"two touches are {miss_mm:.0f} mm or more"
        raise BadPoints(f"{which} from where the others point", suspects)


def fit_to_table(places: Array, table_mm: Array) -> Fit:
    """`places` are in the device's own square, from 0 to 1. Raises BadPoints."""
    if len(places) < 4:
        raise BadPoints(f"{len(places)} touches are too few")
    _check_spread(places)
    _check_spread(table_mm)
    _check_for_wild(places, table_mm, 1)
    if _is_folded(places, table_mm):
        raise BadPoints("the touches cross over, as if the table were folded; they may be out of order")
    to_table = closest(places, table_mm)
    fit = Fit(to_table, _misses_mm(to_table, places, table_mm))
    if fit.misses_mm.max() > WILD_MM / 2:
        _check_for_wild(places, table_mm, 2)
    if not fit.residual_mm <= MAX_RESIDUAL_MM:
        raise BadPoints(f"the touches disagree by {fit.residual_mm:.0f} mm; something is bent, or has moved")
    if (to_table.depth(UNIT_SQUARE) <= 0).any() or not is_convex(to_table(UNIT_SQUARE)):
        raise BadPoints("the touches put part of the device beyond the table's horizon")
    return fit
