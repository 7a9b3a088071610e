"""OpenRaster, the layered format that Krita and MyPaint share: a zip of PNGs, each written as its rows arrive."""

import itertools
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO, cast
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from plumbago.errors import PlumbagoError, unknown_name
from plumbago.formats.export import encoded, png
from plumbago.formats.export.header import BAND_ROWS, Header
from plumbago.formats.markup import NOT_IN_XML
from plumbago.kernels.interface import Array
from plumbago.profiling import span
from plumbago.replacing import replacing

SUFFIX = ".ora"
COMPOSITES = ("src-over", "multiply", "screen")
THUMBNAIL_PX = 256


@dataclass(frozen=True)
class Layer:
    name: str
    width: int
    height: int
    blocks: Iterable[Array]
    """Its rows from the top, as (rows, width, 3 or 4) uint8 with straight alpha. Read once, a block at a time."""
    x: int = 0
    y: int = 0
    opacity: float = 1.0
    visible: bool = True
    composite: str = "src-over"


class _Thumbnail:
    def __init__(self, width: int, height: int) -> None:
        scale = min(THUMBNAIL_PX / max(width, height), 1)
        self.width, self.height = (max(round(side * scale), 1) for side in (width, height))
        self._row_of = (2 * np.arange(height) + 1) * self.height // (2 * height)  # by each row's middle
        self._sums, self._rows_seen = np.zeros((self.height, self.width, 4)), 0

    def add(self, block: Array) -> None:
        for top in range(0, len(block), BAND_ROWS):
            band = Image.fromarray(block[top : top + BAND_ROWS])
            narrow = band.resize((self.width, band.height), Image.Resampling.BOX).convert("RGBA").convert("RGBa")
            np.add.at(self._sums, self._row_of[self._rows_seen :][: band.height], np.asarray(narrow, float))
            self._rows_seen += band.height

    def layer(self) -> Layer:
        means = (self._sums / np.bincount(self._row_of)[:, None, None]).round().astype(np.uint8)
        picture = Image.frombytes("RGBa", (self.width, self.height), means.tobytes()).convert("RGBA")
        return Layer("thumbnail", self.width, self.height, [np.asarray(picture)])


def _checked(layer: Layer) -> Layer:
    """A layer with no area becomes one clear pixel, since a PNG cannot be empty."""
    if layer.composite not in COMPOSITES:
        raise unknown_name("composite operation", layer.composite, COMPOSITES)
    if not 0 <= layer.opacity <= 1:
        raise PlumbagoError(f"layer {layer.name!r}: opacity must be from 0 to 1, not {layer.opacity}")
    if min(layer.width, layer.height) < 0:
        raise PlumbagoError(f"layer {layer.name!r}: cannot be {layer.width}x{layer.height} pixels")
    if layer.width and layer.height:
        return layer
    return replace(layer, width=1, height=1, blocks=[np.zeros((1, 1, 4), np.uint8)])


def _checked_blocks(layer: Layer) -> Iterator[Array]:
    rows, channels = 0, (3, 4)
    for block in layer.blocks:
        if block.dtype != np.uint8 or block.shape[1:] not in [(layer.width, count) for count in channels]:
            raise PlumbagoError(
                f"layer {layer.name!r}: rows must be {layer.width} pixels of uint8, all RGB or all RGBA, "
                f"not {block.dtype} {block.shape}"
            )
        rows, channels = rows + len(block), (block.shape[2], block.shape[2])
        yield block
    if rows != layer.height:
        raise PlumbagoError(f"layer {layer.name!r}: has {rows} rows, not {layer.height}")


def _stack(size: tuple[int, int], dpi: float, layers: dict[str, Layer]) -> bytes:
    """The resolution must be whole here; each PNG has it exactly."""
    resolution = str(max(round(dpi), 1))
    image = ElementTree.Element(
        "image", version="0.0.5", w=str(size[0]), h=str(size[1]), xres=resolution, yres=resolution
    )
    stack = ElementTree.SubElement(image, "stack")
    for source, layer in reversed(layers.items()):  # the first is on top
        attributes = {
            "name": NOT_IN_XML.sub("\ufffd", layer.name),
            "src": source,
            "x": str(layer.x),
            "y": str(layer.y),
            "opacity": f"{layer.opacity:.6f}",
            "visibility": "visible" if layer.visible else "hidden",
            "composite-op": f"svg:{layer.composite}",
        }
        ElementTree.SubElement(stack, "layer", attributes)
    return bytes(ElementTree.tostring(image, "UTF-8", xml_declaration=True))


def _entry(name: str) -> zipfile.ZipInfo:
    """Stored as it is, with the same date and mode on every system."""
    entry = zipfile.ZipInfo(name)
    entry.create_system, entry.external_attr = 3, 0o100644 << 16
    return entry


def _write_png(
    archive: zipfile.ZipFile, name: str, layer: Layer, dpi: float | None, thumbnail: _Thumbnail | None = None
) -> None:
    def chunks_of(block: Array) -> list[bytes]:
        if thumbnail:
            thumbnail.add(block)
        return encoded(png, block)

    with span("layer", entry=name):
        blocks, entry = _checked_blocks(layer), _entry(name)
        first = next(blocks)
        header = Header(layer.width, layer.height, first.shape[2], dpi=dpi)
        entry.file_size = (layer.width * header.channels + 1) * layer.height  # zip64 only if this might need it
        chunks = itertools.chain.from_iterable(map(chunks_of, itertools.chain([first], blocks)))
        with archive.open(entry, "w") as file:
            png.assemble(cast(BinaryIO, file), header, chunks)


def write_openraster(
    path: Path, size: tuple[int, int], dpi: float, layers: Sequence[Layer], merged: Iterable[Array]
) -> None:
    """`size` is in pixels. `layers` run from the bottom up, and `merged` is the blocks of the flattened picture."""
    if min(size) < 1 or not 0 < dpi < np.inf:
        raise PlumbagoError(f"{path}: a picture cannot be {size[0]}x{size[1]} pixels at {dpi:g} dpi")
    sources = {f"data/layer-{index}.png": _checked(layer) for index, layer in enumerate(layers)}
    if not sources:
        raise PlumbagoError(f"{path}: OpenRaster needs at least one layer")
    thumbnail = _Thumbnail(*size)
    with replacing(path) as pending, zipfile.ZipFile(pending, "w") as archive:
        archive.writestr(_entry("mimetype"), "image/openraster")
        archive.writestr(_entry("stack.xml"), _stack(size, dpi, sources))
        for source, layer in sources.items():
            _write_png(archive, source, layer, dpi)
        _write_png(archive, "mergedimage.png", Layer("merged", *size, merged), dpi, thumbnail)
        _write_png(archive, "Thumbnails/thumbnail.png", thumbnail.layer(), None)
