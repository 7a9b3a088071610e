"""Pictures as users have them, read at their full depth."""

import logging
import sys
import threading
import warnings
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from plumbago.errors import PlumbagoError
from plumbago.formats.files import unreadable
from plumbago.formats.named_files import check_not_special
from plumbago.formats.picture_limits import (
    MAX_IMAGE_PIXELS,
    MAX_TRUE_DPI,
    SHUT_FORMATS,
    check_exr_headers,
    check_size,
    check_tiff_page,
    check_tiff_strips,
)
from plumbago.units import MM_PER_INCH

MIN_TRUE_DPI = 100.0
"""Programs write 72 or 96 when they do not know."""
LUMA = (0.2126, 0.7152, 0.0722)
_ORIENTATION_TAG = 274
_TIFF_MARKS, _EXR_MARK = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), b"v/1\x01"
_redirecting = threading.Lock()

Dpi = tuple[float, float]
Pixels = NDArray[Any]

for _library in ("tifffile", "imagecodecs"):
    logging.getLogger(_library).addHandler(logging.NullHandler())  # what matters is raised


def white_of(pixels: Pixels) -> int:
    return 1 if pixels.dtype.kind == "f" else int(np.iinfo(pixels.dtype).max)


def brightness(pixels: Pixels) -> NDArray[np.float32]:
    """Of (H, W, C) pixels, on their own scale."""
    if pixels.shape[2] < 3:
        return pixels[..., 0].astype(np.float32)
    red, green, blue = (pixels[..., channel] * np.float32(weight) for channel, weight in enumerate(LUMA))
    return np.asarray(red + green + blue, np.float32)


@dataclass(frozen=True, eq=False)
class Picture:
    name: str
    pixels: Pixels = field(repr=False)
    """(H, W, C) of uint8, uint16 or float32, upright. Channels are grey or RGB, and then alpha if there is any."""
    dpi: Dpi = (0.0, 0.0)  # 0 if unknown

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def grey(self) -> NDArray[np.float32]:
        """With white at 1."""
        return brightness(self.pixels) / np.float32(white_of(self.pixels))


def _at_usual_depth(pixels: Pixels, bits: int = 0) -> Pixels:
    bits = 1 if pixels.dtype.kind == "b" else bits or 8 * pixels.itemsize
    if pixels.dtype.kind not in "bu":
        with np.errstate(over="ignore", invalid="ignore"):
            return pixels.astype(np.float32, copy=False)
    if bits > 16:
        return np.asarray(pixels / (2**bits - 1), np.float32)
    depth = 8 if bits <= 8 else 16
    if bits != depth:
        pixels = np.rint(pixels.astype(np.float32) * ((2**depth - 1) / (2**bits - 1)))
    return pixels.astype(f"uint{depth}", copy=False)


def open_tiff(path: Path) -> tifffile.TiffFile:
    """For its first page. Of some microscopes' files tifffile would go through all, which may be endless."""
    check_not_special(path)
    return tifffile.TiffFile(path, is_lsm=False, is_ndpi=False, is_scanimage=False)


def _read_plain_tiff(path: Path) -> tuple[Pixels, Dpi, int] | None:
    """Grey and RGB; other kinds, and the usual JPEG, are left to Pillow."""
    with open_tiff(path) as tiff:
        page, kinds = tiff.pages.first, tifffile.PHOTOMETRIC
        check_tiff_page(page)
        is_plain = page.photometric in (kinds.MINISBLACK, kinds.MINISWHITE, kinds.RGB)
        is_jpeg = page.compression in (tifffile.COMPRESSION.JPEG, tifffile.COMPRESSION.OJPEG)
        if not is_plain or (is_jpeg and page.bitspersample == 8):
            return None
        if max(np.add(page.dataoffsets, page.databytecounts)) > tiff.filehandle.size:
            raise ValueError("the file is truncated")
        if page.dtype is None:
            raise ValueError(f"its samples of {page.bitspersample} bits are of no known kind")
        check_tiff_strips(page)
        pixels = _at_usual_depth(page.asarray(), page.bitspersample)
        pixels = np.moveaxis(pixels, 0, -1) if page.axes[0] == "S" else pixels
        colours = 3 if page.photometric == kinds.RGB else 1
        pixels = pixels.reshape(page.imagelength, page.imagewidth, -1)[..., : colours + 1]
        if page.photometric == kinds.MINISWHITE:
            pixels[..., 0] = white_of(pixels) - pixels[..., 0]
        per_inch = {2: 1.0, 3: MM_PER_INCH / 10}.get(page.resolutionunit, 0.0)
        dpi = page.resolution[0] * per_inch, page.resolution[1] * per_inch
        return pixels, dpi, int(page.tags.valueof(_ORIENTATION_TAG, 1))


def _read_exr(path: Path) -> tuple[Pixels, Dpi, int]:
    import OpenEXR

    check_exr_headers(headers := [part.header for part in OpenEXR.File(str(path), header_only=True).parts])
    with _redirecting, redirect_stdout(sys.stderr):  # of a damaged part it prints a warning, and leaves the part out
        file = OpenEXR.File(str(path), separate_channels=True)
    if len(file.parts) < max(len(headers), 1):
        raise ValueError("it is damaged or truncated")
    channels = file.channels()
    names = ["R", "G", "B"] if set("RGB") <= set(channels) else ["Y" if "Y" in channels else max(channels)]
    names += ["A"] * ("A" in channels and names != ["A"])
    return np.stack([channels[name].pixels for name in names], axis=-1).astype(np.float32), (0, 0), 1


def _opened(path: Path) -> Image.Image:
    with suppress(UnidentifiedImageError):
        return Image.open(path, formats=("PNG", "JPEG"))
    Image.init()  # imports the reader of every format, which takes a while
    formats = [name for name in Image.ID if name not in SHUT_FORMATS]
    return Image.open(path, formats=sorted(formats, key=lambda name: not Image.OPEN[name][1]))  # unmarked ones last


def _read_with_pillow(path: Path) -> tuple[Pixels, Dpi, int]:
    with warnings.catch_warnings(action="ignore"), _opened(path) as image:
        check_size(*image.size)
        image.load()
        check_size(*image.size)  # an icon may hold a picture of another size
        if image.format == "PNG":  # Pillow would drop the low bytes of 16-bit colour
            pixels = imagecodecs.png_decode(path.read_bytes())
        elif image.mode == "I":  # as a 16-bit PGM opens
            pixels = np.asarray(image).astype(np.uint16)
        elif image.mode in ("1", "L", "LA", "F", "I;16", "I;16B", "RGB", "RGBA"):
            pixels = np.asarray(image)
        else:
            pixels = np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))
        if image.mode == "P" and pixels.shape[2] == 3 and not np.ptp(pixels, axis=2).any():
            pixels = pixels[..., 0]  # a palette of greys
        dpi = image.info.get("dpi", (0, 0))
        return _at_usual_depth(pixels), (float(dpi[0]), float(dpi[1])), image.getexif().get(_ORIENTATION_TAG, 1)


def read_picture(path: Path) -> Picture:
    check_not_special(path)
    try:
        with path.open("rb") as file:
            mark = file.read(4)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    try:
        special = _read_plain_tiff(path) if mark in _TIFF_MARKS else _read_exr(path) if mark == _EXR_MARK else None
        pixels, dpi, orientation = special or _read_with_pillow(path)
    except UnidentifiedImageError:
        raise PlumbagoError(f"{path}: is not a picture in a known format, such as PNG, JPEG or TIFF") from None
    except Image.DecompressionBombError:
        raise PlumbagoError(f"{path}: the picture has more than the limit of {MAX_IMAGE_PIXELS:,} pixels") from None
    except Exception as error:  # each decoder has errors of its own for a damaged file
        raise PlumbagoError(f"{path}: the picture cannot be read: {str(error) or type(error).__name__}") from None
    dpi = dpi if all(0 <= each <= MAX_TRUE_DPI for each in dpi) else (0.0, 0.0)
    pixels = np.atleast_3d(pixels)
    if pixels.shape[2] in (2, 4) and (pixels[..., -1] == white_of(pixels)).all():
        pixels = pixels[..., :-1]
    if orientation in (5, 6, 7, 8):
        pixels, dpi = pixels.swapaxes(0, 1), (dpi[1], dpi[0])
    pixels = pixels[:: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]
    return Picture(str(path), np.ascontiguousarray(pixels), dpi)


def picture_from(name: str, values: Any) -> Picture:
    """From a program's (H, W) or (H, W, C) array."""
    if isinstance(values, Image.Image) and values.mode in ("P", "CMYK"):
        values = values.convert("RGB")
    try:
        pixels = np.asarray(values)
    except ValueError:
        raise PlumbagoError(f"{name} must be an array of numbers, but its rows differ in length") from None
    if pixels.ndim not in (2, 3) or pixels.dtype.kind not in "biuf" or not pixels.size or pixels.shape[2:] > (4,):
        raise PlumbagoError(f"{name} must be a 2-D array, or have up to 4 channels, not {pixels.dtype} {pixels.shape}")
    with np.errstate(over="ignore"):
        kept = pixels if pixels.dtype in (np.uint8, np.uint16) else pixels.astype(np.float32)
    return Picture(name, np.ascontiguousarray(np.atleast_3d(kept)))
