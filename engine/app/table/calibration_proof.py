"""The last screen of a calibration, shown through the calibration itself: a grid to measure, and the findings."""

import textwrap

import numpy as np
from PIL import Image, ImageDraw

from plumbago.app.table.calibration_slides import AMBER, WHITE, Colour, font
from plumbago.devices.samples import Point
from plumbago.view.camera import Area
from plumbago.view.table_picture import TablePicture

SAVE, AGAIN = "Save", "Start again"
PAPER, RULING, INK, CARD, BUTTON = (235, 233, 226), (150, 150, 150), (40, 40, 40), (38, 38, 38), (70, 70, 70)
GRID_MM, TEXT_MM, LEAST_TEXT_PIXELS = 100, 8.0, 14
CARD_EM, LINE_LETTERS = 38, 74
INVITATION = "Touch anywhere: a cross should appear right under the pen."


class Proof:
    def __init__(self, picture: TablePicture, lines: list[tuple[str, Colour]]) -> None:
        self._picture, self._lines = picture, lines
        wanted = max(TEXT_MM, LEAST_TEXT_PIXELS * picture.coarsest_pixel_mm) * picture.px_per_mm
        self._em = min(wanted, picture.size[0] / (CARD_EM + 2), picture.size[1] / 28)
        self._stroke = max(round(picture.coarsest_pixel_mm * picture.px_per_mm), 1) | 1
        self._buttons: dict[str, Area] = {}
        self.crosses: list[Point] = []
        self.error = ""

    def button_at(self, place: Point) -> str | None:
        return next((label for label, area in self._buttons.items() if area.holds(place)), None)

    def _show_bar(self, image: Image.Image, centre: Point, size: Point, colour: Colour) -> None:
        """To a fraction of a pixel, which Pillow's own lines are not."""
        starts = [int(middle - side / 2) - 1 for middle, side in zip(centre, size, strict=True)]
        across, down = (
            np.clip(side / 2 + 0.5 - np.abs(start + np.arange(int(side) + 4) + 0.5 - middle), 0, 1)
            for start, middle, side in zip(starts, centre, size, strict=True)
        )
        image.paste(colour, (starts[0], starts[1]), Image.fromarray((down[:, None] * across * 255).astype(np.uint8)))

    def _show_grid(self, image: Image.Image) -> None:
        (width, height), em, drawing = image.size, self._em, ImageDraw.Draw(image)
        for along_mm in range(GRID_MM, int(max(self._picture.table.size_mm)), GRID_MM):
            x, y = self._picture.from_table((along_mm, along_mm)).tolist()
            self._show_bar(image, (x, height / 2), (self._stroke, height), RULING)
            self._show_bar(image, (width / 2, y), (width, self._stroke), RULING)
            drawing.text((x + em / 3, height - em / 2), f"{along_mm}", INK, font(em), "ls")
            drawing.text((em / 2, y - em / 3), f"{along_mm}", INK, font(em), "ls")

    def _show_card(self, image: Image.Image) -> None:
        em, drawing = self._em, ImageDraw.Draw(image)
        paragraphs = [*self._lines, (self.error, (255, 140, 120)) if self.error else (INVITATION, WHITE)]
        lines = [(line, colour) for text, colour in paragraphs for line in textwrap.wrap(text, LINE_LETTERS)]
        width, height = CARD_EM * em, (9 + 1.45 * len(lines)) * em
        wanted = (image.width - width) / 2, image.height - height - 3 * em
        left, top = self._picture.lit_place_near(wanted, (width, height))
        drawing.rounded_rectangle((left, top, left + width, top + height), em / 2, CARD)
        drawing.text((left + 1.5 * em, top + 1.1 * em), "The table is measured", WHITE, font(1.5 * em))
        for row, (line, colour) in enumerate(lines):
            drawing.text((left + 1.5 * em, top + (3.7 + 1.45 * row) * em), line, colour, font(em))
        for column, (label, fill, ink) in enumerate([(SAVE, AMBER, INK), (AGAIN, BUTTON, WHITE)]):
            x, y = round(left + (1.5 + 11 * column) * em), round(top + height - 4.3 * em)
            area = self._buttons[label] = Area(x, y, x + round(10 * em), y + round(3 * em))
            drawing.rounded_rectangle(area, em / 3, fill)
            drawing.text(area.centre, label, ink, font(1.2 * em), "mm")

    def image(self) -> Image.Image:
        image = Image.new("RGB", self._picture.size, PAPER)
        self._show_grid(image)
        self._show_card(image)
        for cross in self.crosses:
            for size in ((3 * self._em, self._stroke), (self._stroke, 3 * self._em)):
                self._show_bar(image, cross, size, (210, 40, 30))
        return image
