"""A picture that lies under the sheets, to be traced."""

import hashlib
import io
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from plumbago.checks import number_between
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.texture.window import Window
from plumbago.units import MM_PER_INCH

MAX_SIDE_PX = 8192
"""It is shown as one texture."""
MAX_REACH_MM = 1e8
PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".webp")


@dataclass(frozen=True, eq=False)
class Backdrop:
    png: bytes = field(repr=False)
    document: str = "the drawing"  # to blame, if it does not decode

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.png).hexdigest()

    @cached_property
    def image(self) -> Image.Image:
        try:
            return Image.open(io.BytesIO(self.png), formats=["PNG"]).convert("RGB")
        except (OSError, SyntaxError, ValueError) as error:
            raise PlumbagoError(f"{self.document}: is damaged: its underlay: {error}") from None

    @property
    def is_plausible(self) -> bool:
        """By its header, since decoding it would slow the opening of a document."""
        sides = (int.from_bytes(self.png[at : at + 4]) for at in (16, 20))
        is_one = self.png[12:16] == b"IHDR" and self.png.count(b"\0\0\0\rIHDR") == 1
        return is_one and all(0 < side <= MAX_SIDE_PX for side in sides)


@dataclass(frozen=True)
class Underlay:
    backdrop: Backdrop
    name: str
    centre_mm: tuple[float, float]
    width_mm: float
    true_width_mm: float | None  # by its dpi, if it has one
    opacity: float = 0.6
    visible: bool = True

    @classmethod
    def from_json(cls, facts: dict[str, Any], backdrop: Backdrop) -> "Underlay":
        true_mm = facts["true_width_mm"]
        x, y = (number_between("an underlay's place", at, -MAX_REACH_MM, MAX_REACH_MM) for at in facts["centre_mm"])
        return cls(
            backdrop,
            str(facts["name"]),
            (x, y),
            number_between("an underlay's width", facts["width_mm"], 0, MAX_REACH_MM),
            None if true_mm is None else number_between("an underlay's true width", true_mm, 0, MAX_REACH_MM),
            number_between("an underlay's opacity", facts["opacity"], 0, 1),
            bool(facts["visible"]),
        )

    def fitted(self, size_mm: tuple[float, float]) -> "Underlay":
        image = self.backdrop.image
        width_mm = min(size_mm[0], size_mm[1] * image.width / image.height)
        return replace(self, centre_mm=(size_mm[0] / 2, size_mm[1] / 2), width_mm=width_mm)

    def window(self, texels_per_mm: float) -> Window:
        """Where it lies on the sheet."""
        image, (x_mm, y_mm) = self.backdrop.image, self.centre_mm
        width = max(round(self.width_mm * texels_per_mm), 1)
        height = max(round(width * image.height / image.width), 1)
        return Window(round(x_mm * texels_per_mm - width / 2), round(y_mm * texels_per_mm - height / 2), width, height)

    def pixels(self, texels_per_mm: float, window: Window) -> Image.Image:
        """Its colours in a window of the sheet, with white around it."""
        image, whole = self.backdrop.image, self.window(texels_per_mm)
        picture = Image.new("RGB", (window.width, window.height), "white")
        left, top, width, height = window.shared_with(whole)
        if width:
            x0, x1 = ((x - whole.x) * image.width / whole.width for x in (left, left + width))
            y0, y1 = ((y - whole.y) * image.height / whole.height for y in (top, top + height))
            part = image.resize((width, height), Image.Resampling.BILINEAR, (x0, y0, x1, y1))
            picture.paste(part, (left - window.x, top - window.y))
        return picture

    def paled(self, strength: float, texels_per_mm: float, window: Window) -> Array:
        """As RGBA, where a strength of 0 is white."""
        levels = [round(255 - strength * (255 - level)) for level in range(256)] * 3
        return np.asarray(self.pixels(texels_per_mm, window).point(levels).convert("RGBA"))


def read_underlay(path: Path, size_mm: tuple[float, float]) -> Underlay:
    """At its true size if it states one that fits the sheet, so that a scanned plan keeps its scale; else fitted."""
    from plumbago.formats.images import MIN_TRUE_DPI, read_picture, white_of

    picture = read_picture(path)
    pixels = picture.pixels
    if pixels.dtype != np.uint8:
        pixels = (np.clip(np.nan_to_num(pixels / np.float32(white_of(pixels))), 0, 1) * 255 + 0.5).astype(np.uint8)
    source = Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels)
    source.thumbnail((MAX_SIDE_PX, MAX_SIDE_PX))
    image, encoded = Image.new("RGB" if pixels.shape[2] > 2 else "L", source.size, "white"), io.BytesIO()
    image.paste(source, mask=source if source.has_transparency_data else None)
    image.save(encoded, "PNG", compress_level=3)
    true_width_mm = picture.size[0] / picture.dpi[0] * MM_PER_INCH if picture.dpi[0] >= MIN_TRUE_DPI else None
    underlay = Underlay(Backdrop(encoded.getvalue()), path.name, (0, 0), 0, true_width_mm).fitted(size_mm)
    if true_width_mm and true_width_mm <= 1.01 * underlay.width_mm:
        return replace(underlay, width_mm=true_width_mm)
    return underlay
