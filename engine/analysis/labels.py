"""Label pictures: each pixel holds the number of its class, and a palette gives that a colour."""

import colorsys
from pathlib import Path

import numpy as np
from PIL import Image

from plumbago.errors import PlumbagoError
from plumbago.formats.files import check_writable, replacing
from plumbago.kernels.interface import Array

FORMATS = {".png": "PNG", ".tif": "TIFF", ".tiff": "TIFF", ".bmp": "BMP"}
FIRST_COLOURS = "2f6db8 e8a33d 3f9b6d c8443c 8fcbe8 7b4fa3 f2e27a 30343f e79ac0 8a5a36"


def label_colours(count: int) -> Array:
    """(count, 3) uint8, all different."""
    later = [colorsys.hsv_to_rgb(at * 0.618034 % 1, 0.35 + at % 3 / 4, 0.95 - at % 4 / 8) for at in range(count)]
    first = np.frombuffer(bytes.fromhex(FIRST_COLOURS), np.uint8).reshape(-1, 3)
    return np.concatenate([first, np.rint(np.multiply(later, 255)).astype(np.uint8)])[:count]


def check_labels(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise PlumbagoError(f"{path}: a label picture's name must end in one of {', '.join(FORMATS)}")
    check_writable(path)


def write_labels(path: Path, labels: Array, count: int) -> None:
    image = Image.fromarray(labels)
    image.putpalette(label_colours(count).tobytes())
    with replacing(path) as pending:
        image.save(pending, FORMATS[path.suffix.lower()])
