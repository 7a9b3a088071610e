"""Lays scans of one sheet, turned on the glass by hand, over the first.

Two scans lit from different sides look unalike. But the slope of each toward the other's lamp is the same curvature
of the paper, so those are what is compared.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy import fft, ndimage

from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.paper.relief import slope_along
from plumbago.paper.scans import middle

SKEWS_DEG = np.arange(-4, 4.1, 0.5)
PATCH, SEARCHED = 160, 1400
MIN_PEAK = 7.0
"""In deviations of the correlation; chance gives about 5."""
MIN_SIDE = 96


def _shift(patch: Array, field_spectrum: Array, shape: tuple[int, ...]) -> tuple[float, Array]:
    """Where the patch's corner lies in a field, as row and column, and how sure that is."""
    product = field_spectrum * np.conj(fft.rfft2(patch, shape))
    likeness = fft.irfft2(product / (np.abs(product) ** 0.75 + 1e-20), shape)  # whitened, or ribs would match anywhere
    peak = np.array(np.unravel_index(likeness.argmax(), shape))
    height, fractions = likeness[tuple(peak)], []
    for step in np.eye(2, dtype=int):
        before, after = likeness[tuple((peak - step) % shape)], likeness[tuple((peak + step) % shape)]
        fractions.append((after - before) / max(2 * (2 * height - before - after), 1e-20))
    return float(height / max(likeness.std(), 1e-20)), peak + fractions


def _sampled(field: Array, mapping: Array, corner: Sequence[float], shape: Sequence[int], order: int = 1) -> Array:
    """`mapping` is 2 x 3, and takes a row, a column and 1 to the place to read."""
    return np.asarray(
        ndimage.affine_transform(field, mapping[:, :2], mapping @ [*corner, 1], tuple(shape), order=order)
    )


def _roughly(first: Array, other: Array) -> tuple[float, Array]:
    """From a patch in the middle of the first: how sure the match is, and the mapping from there to the other."""
    searched, side = middle(other, SEARCHED), min(PATCH, min(first.shape) // 2)
    spectrum, inset = fft.rfft2(searched), np.subtract(other.shape, searched.shape) // 2
    centre, found = np.divide(first.shape, 2), []
    for skew in np.radians(SKEWS_DEG):
        turn = np.array([[math.cos(skew), -math.sin(skew)], [math.sin(skew), math.cos(skew)]])
        patch = _sampled(first, np.column_stack([turn, centre]), (-side / 2, -side / 2), (side, side))
        sureness, corner = _shift(patch, spectrum, searched.shape)
        found.append((sureness, np.column_stack([turn.T, inset + corner + side / 2 - turn.T @ centre])))
    return max(found, key=lambda match: match[0])


def _refined(first: Array, other: Array, mapping: Array) -> Array:
    """From patches all over the first. It also takes up a scanner's slight difference of scale between its axes."""
    side, places, matches = min(PATCH, min(first.shape) // 3), [], []
    for corner in itertools.product(*(np.linspace(0, length - side, 7).astype(int).tolist() for length in first.shape)):
        seen = _sampled(other, mapping, corner, (side, side))
        sureness, shift = _shift(first[corner[0] :, corner[1] :][:side, :side], fft.rfft2(seen), seen.shape)
        if sureness > MIN_PEAK and seen.all():
            places.append([*np.add(corner, side / 2), 1])
            matches.append(mapping @ [*(places[-1][:2] + (shift + side / 2) % side - side / 2), 1])
    if len(places) < 4 or np.linalg.matrix_rank(places) < 3:
        return mapping
    return np.asarray(np.linalg.lstsq(np.array(places), np.array(matches))[0].T)


def common_part(inside: Array) -> tuple[slice, slice]:
    """A large rectangle that is all inside: the side with the most outside is trimmed until none has any."""
    box = [0, len(inside), 0, inside.shape[1]]
    while box[0] < box[1] and box[2] < box[3]:
        part = inside[box[0] : box[1], box[2] : box[3]]
        shares = [edge.mean() for edge in (part[0], part[-1], part[:, 0], part[:, -1])]
        if min(shares) == 1:
            break
        worst = int(np.argmin(shares))
        box[worst] += -1 if worst % 2 else 1
    return np.s_[box[0] : box[1], box[2] : box[3]]


def aligned(scans: Sequence[Array], names: Sequence[str], light_deg: float) -> tuple[list[Array], list[float]]:
    """The part that all scans share, as the first sees it, and where each one's lamp then stands."""
    first, laid, lights_deg, inside = scans[0], [scans[0]], [light_deg], np.ones(scans[0].shape, bool)
    for scan, name in zip(scans[1:], names[1:], strict=True):
        trials = []
        for quarters in (1, 2, 3):
            turned, turned_light_deg = np.rot90(scan, quarters), (light_deg - 90 * quarters) % 360
            curvatures = slope_along(first, turned_light_deg), slope_along(turned, light_deg)
            trials.append((*_roughly(*curvatures), curvatures, turned, turned_light_deg))
        sureness, mapping, curvatures, turned, turned_light_deg = max(trials, key=lambda trial: trial[0])
        if sureness < MIN_PEAK:
            raise PlumbagoError(
                f"{name}: does not match {names[0]}; scan the same part of one sheet, turned by a quarter or a half "
                "to within 4 degrees, or say where the light comes from"
            )
        if turned_light_deg in lights_deg:
            raise PlumbagoError(f"{name}: is turned the same way as {names[lights_deg.index(turned_light_deg)]}")
        for _ in range(2):
            mapping = _refined(*curvatures, mapping)
        laid.append(_sampled(turned, mapping, (0, 0), first.shape, order=3))
        lights_deg.append(turned_light_deg)
        inside &= _sampled(np.ones(turned.shape, np.uint8), mapping, (0, 0), first.shape, order=0) > 0
    part = common_part(inside)
    if min(first[part].shape) < MIN_SIDE // 2:
        raise PlumbagoError(f"{', '.join(names)}: have too little of the sheet in common")
    return [scan[part] for scan in laid], lights_deg
