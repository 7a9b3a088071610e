"""What a picture's header may ask for. It is judged before a pixel is decoded."""

import math
import struct
from typing import Any

import tifffile

MAX_IMAGE_PIXELS = 150_000_000
MAX_DECODED_BYTES = 16 * MAX_IMAGE_PIXELS
"""Of all channels, parts and padding: four floats to each pixel of the largest picture."""
MAX_CHANNELS = 1024
MAX_TRUE_DPI = 60_000.0
"""Every format that we write can record it."""
SPARE_TILE_PIXELS = 4096**2
"""A tile may be this much larger than its picture."""

SHUT_FORMATS = ("EPS", "IPTC", "BUFR", "GRIB", "HDF5", "MPEG", "WMF")
"""Of Pillow's. EPS starts Ghostscript, IPTC may hold an EPS, and the rest are stubs."""

_PLAIN = "NONE LZW ADOBE_DEFLATE DEFLATE PACKBITS ZSTD LZMA CCITTRLE CCITTFAX3 CCITTFAX4"
_PLAIN_COMPRESSIONS = {tifffile.COMPRESSION[name] for name in _PLAIN.split()}
"""With any other a strip states its own size, which tifffile believes."""
_JPEG_2000_SIZE = b"\xff\x4f\xff\x51"


def check_size(width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise ValueError(f"it is {width}x{height}, and so has no pixels")
    if width * height > MAX_IMAGE_PIXELS:
        raise ValueError(f"{width}x{height} is more than the limit of {MAX_IMAGE_PIXELS:,} pixels")


def _decoded_bytes(size: tuple[int, int], tile: tuple[int, int], channels: int, value_bytes: int) -> int:
    check_size(*size)
    if channels > MAX_CHANNELS:
        raise ValueError(f"its {channels:,} channels are more than the limit of {MAX_CHANNELS:,}")
    if tile[0] * tile[1] > 4 * size[0] * size[1] + SPARE_TILE_PIXELS:
        raise ValueError("its tiles of {}x{} are far larger than its {}x{} pixels".format(*tile, *size))
    width, height = (-(-side // step) * step for side, step in zip(size, tile, strict=True))
    return width * height * channels * value_bytes


def _check_bytes(count: int) -> None:
    if count > MAX_DECODED_BYTES:
        raise ValueError(f"it unpacks to {count:,} bytes, more than the limit of {MAX_DECODED_BYTES:,}")


def check_tiff_page(page: Any) -> None:
    if page.imagedepth != 1 or page.tiledepth != 1:
        raise ValueError("it is a volume")
    if page.dtype is not None and page.dtype.kind == "c":
        raise ValueError("it holds complex numbers")
    size, tile = (page.imagewidth, page.imagelength), (page.tilewidth or 1, page.tilelength or 1)
    _check_bytes(_decoded_bytes(size, tile, page.samplesperpixel, 1 if page.dtype is None else page.dtype.itemsize))


def check_tiff_strips(page: Any) -> None:
    """Those that state their own size are first decoded into a buffer, which a codec will not outgrow."""
    if page.compression in _PLAIN_COMPRESSIONS:
        return
    decode, values = tifffile.TIFF.DECOMPRESSORS[page.compression], 2 * math.prod(page.chunks)  # some add alpha
    options = {"tables": page.jpegtables} if page.jpegtables else {}
    room = bytearray(values * page.dtype.itemsize)
    for strip, _ in page.parent.filehandle.read_segments(page.dataoffsets, page.databytecounts):
        if strip and "2000" in page.compression.name:  # its codec looks at the buffer last
            width, height, channels = struct.unpack_from(">8xII24xH", strip, strip.index(_JPEG_2000_SIZE))
            if width * height * channels > values:
                raise ValueError(f"a strip of {width}x{height} is larger than its picture")
        if strip:
            decode(strip, out=room, **options)


def check_exr_headers(headers: list[dict[str, Any]]) -> None:
    """The library decodes every channel of every part, though we use few."""
    total = 0
    for header in headers:
        if "deep" in str(header.get("type")):
            raise ValueError("it holds deep pixels")
        (left, top), (right, bottom) = (corner.tolist() for corner in header["dataWindow"])
        tile = (header["tiles"].xSize, header["tiles"].ySize) if "tiles" in header else (1, 1)
        total += _decoded_bytes((right - left + 1, bottom - top + 1), tile, len(header["channels"]), 4)
    _check_bytes(total)
