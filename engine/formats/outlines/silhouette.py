"""The edge of the largest shape in a picture."""

from pathlib import Path

import numpy as np
from contourpy import contour_generator
from scipy import ndimage

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.contents import Floats
from plumbago.formats.images import read_picture

MIN_PIXELS, NOTABLE_SHARE, PADDING_PX = 9, 0.02, 3
BLUR_PX = 0.7
"""Takes the stairs out of a hard edge."""


def _threshold(values: np.ndarray) -> float:
    """Half way between the means of the two sides that it makes."""
    level = float(values.min() + values.max()) / 2
    for _ in range(8):
        level = float(values[values > level].mean() + values[values <= level].mean()) / 2
    return level


def edge_of_silhouette(path: Path) -> Floats:
    """In pixels from the top left corner, to a fraction of one. The ground is what most of the border shows."""
    picture = read_picture(path)
    has_cutout = picture.pixels.shape[2] in (2, 4) and np.ptp(picture.pixels[..., -1]) > 0
    values = np.nan_to_num(picture.pixels[..., -1] if has_cutout else picture.grey, posinf=0, neginf=0)
    if not np.ptp(values):
        raise PlumbagoError(f"{path}: is all one shade, so it shows no silhouette")
    shades = (values - values.min()).astype(np.float32) / np.float32(np.ptp(values))
    shades -= _threshold(shades)
    if not has_cutout and np.median(np.concatenate([shades[0], shades[-1], shades[:, 0], shades[:, -1]])) > 0:
        shades = -shades
    ground = float(shades.min())
    shades = ndimage.gaussian_filter(np.pad(shades, PADDING_PX, constant_values=ground), BLUR_PX)
    labels, _ = ndimage.label(shades > 0)
    areas = np.bincount(labels.ravel(), minlength=2)[1:]
    if areas.max() < MIN_PIXELS:
        raise PlumbagoError(f"{path}: shows only specks, and a silhouette needs at least {MIN_PIXELS} pixels")
    if (count := np.count_nonzero(areas > NOTABLE_SHARE * areas.max())) > 1:
        warn(f"{path}: took the largest of its {count} shapes")
    inside = ndimage.binary_fill_holes(labels == areas.argmax() + 1)
    borders = [PADDING_PX, -1 - PADDING_PX]
    if inside[borders].any() or inside[:, borders].any():
        warn(f"{path}: the shape runs off the picture, whose border then stands for its edge")
    signed = np.maximum(np.abs(shades), 1e-6) * np.where(inside, 1, -1)
    edges = [np.asarray(edge, np.float64) for edge in contour_generator(z=signed, line_type="Separate").lines(0)]
    return max(edges, key=len) - (PADDING_PX - 0.5)
