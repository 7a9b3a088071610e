"""Pictures to and from arrays."""

import warnings
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from plumbago.errors import PlumbagoError
from plumbago.formats.files import check_writable, replacing, unreadable
from plumbago.formats.png import write_png
from plumbago.units import MM_PER_INCH

EXPORT_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
MAX_JPEG_SIDE = 65500
MAX_IMAGE_PIXELS = 150_000_000
_ORIENTATION_TAG = 274
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

Dpi = tuple[float, float]


def _check_size(width: int, height: int) -> None:
    if width * height > MAX_IMAGE_PIXELS:
        raise ValueError(f"{width}x{height} is more than the limit of {MAX_IMAGE_PIXELS:,} pixels")


def _scaled(pixels: NDArray[Any], bits: int | None = None) -> NDArray[np.float32]:
    full = 1 if pixels.dtype.kind in "fb" else 2 ** (bits or 8 * pixels.itemsize) - 1
    return np.asarray(pixels, np.float32) / np.float32(full)


def _read_plain_tiff(path: Path) -> tuple[NDArray[np.float32], Dpi, int] | None:
    """Grey and RGB at their full depth; other kinds are left to Pillow."""
    with tifffile.TiffFile(path) as tiff:
        page, kinds = tiff.pages.first, tifffile.PHOTOMETRIC
        if page.photometric not in (kinds.MINISBLACK, kinds.MINISWHITE, kinds.RGB):
            return None
        _check_size(page.imagewidth, page.imagelength)
        pixels = _scaled(page.asarray(), page.bitspersample)
        pixels = np.moveaxis(pixels, 0, -1) if page.axes[0] == "S" else pixels
        per_inch = {2: 1.0, 3: MM_PER_INCH / 10}.get(page.resolutionunit, 0.0)
        dpi = page.resolution[0] * per_inch, page.resolution[1] * per_inch
        orientation = int(page.tags.valueof(_ORIENTATION_TAG, 1))
        return 1 - pixels if page.photometric == kinds.MINISWHITE else pixels, dpi, orientation


def _read_with_pillow(path: Path) -> tuple[NDArray[np.float32], Dpi, int]:
    with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning), Image.open(path) as image:
        _check_size(*image.size)
        image.load()
        if image.format == "PNG":  # Pillow would drop the low bytes of 16-bit colour
            pixels = imagecodecs.png_decode(path.read_bytes())
        else:
            pixels = np.asarray(image if image.mode in ("L", "F", "I;16", "RGB") else image.convert("RGB"))
        dpi = image.info.get("dpi", (0, 0))
        return _scaled(pixels), (float(dpi[0]), float(dpi[1])), image.getexif().get(_ORIENTATION_TAG, 1)


def read_image(path: Path) -> tuple[NDArray[np.float32], Dpi]:
    """Upright (H, W) grey or (H, W, 3) RGB with white at 1, without alpha; and the x and y dpi, 0 if unknown."""
    try:
        with path.open("rb") as file:
            is_tiff = file.read(4) in _TIFF_MARKS
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    try:
        pixels, dpi, orientation = (_read_plain_tiff(path) if is_tiff else None) or _read_with_pillow(path)
    except UnidentifiedImageError:
        raise PlumbagoError(f"{path}: is not a picture in a known format, such as PNG, JPEG or TIFF") from None
    except Exception as error:  # each decoder has errors of its own for a damaged file
        raise PlumbagoError(f"{path}: the picture cannot be read: {error}") from None
    if pixels.ndim == 3:
        pixels = pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., 0]
    if orientation in (5, 6, 7, 8):
        pixels, dpi = pixels.swapaxes(0, 1), (dpi[1], dpi[0])
    return pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1], dpi


def check_export(path: Path, width: int = 1, height: int = 1) -> None:
    if path.suffix.lower() not in EXPORT_SUFFIXES:
        raise PlumbagoError(f"{path}: a picture's name must end in one of {', '.join(EXPORT_SUFFIXES)}")
    if path.suffix.lower() in (".jpg", ".jpeg") and max(width, height) > MAX_JPEG_SIDE:
        raise PlumbagoError(f"{path}: JPEG holds {MAX_JPEG_SIDE} pixels a side, not {width}x{height}; use PNG or TIFF")
    check_writable(path)


def write_image(path: Path, pixels: NDArray[np.uint8], dpi: float) -> None:
    """Write (H, W, 3) sRGB in the format that the name's ending asks for, with its dpi."""
    check_export(path, pixels.shape[1], pixels.shape[0])
    with replacing(path) as pending:
        if path.suffix.lower() == ".png":
            write_png(pending, pixels, dpi)
        elif path.suffix.lower() in (".jpg", ".jpeg"):
            Image.fromarray(pixels).save(pending, "JPEG", quality=95, subsampling=0, dpi=(round(dpi), round(dpi)))
        else:
            options: dict[str, Any] = {"compression": "zlib", "compressionargs": {"level": 1}, "predictor": True}
            options |= {"resolution": (dpi, dpi), "resolutionunit": "inch", "bigtiff": pixels.nbytes > 2**31}
            tifffile.imwrite(pending, pixels, photometric="rgb", metadata=None, software="Plumbago", **options)
