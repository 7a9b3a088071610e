"""What a projector shows while the table is measured. Nothing is corrected yet, so all is in its own pixels."""

import math
import textwrap
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from plumbago.devices.samples import Point
from plumbago.devices.table.survey import LANDMARKS, Survey

Colour = tuple[int, int, int]

WHITE, GREY, DIM, AMBER, RED = (240, 240, 240), (165, 165, 165), (75, 75, 75), (240, 180, 64), (255, 140, 120)
GROUND = (28, 28, 30)
"""Not black, so that the picture's reach can be seen."""
TEXT_SHARE = 1 / 36
LINE_LETTERS = 76


@cache
def font(size_px: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(max(size_px, 6))


def _stamp(slide: Image.Image, centre: Point, reach: float, colour: Colour, rings: Point, cross: float = 0) -> None:
    """A ring between two radii, and cross hairs of a half width. Pillow's own shapes have ragged edges."""
    left, top = (math.floor(middle - reach) - 1 for middle in centre)
    steps = np.arange(2 * math.ceil(reach) + 4) + 0.5
    x, y = np.abs(left + steps - centre[0]), np.abs(top + steps - centre[1])[:, None]
    radius = np.hypot(x, y)
    cover = np.minimum(radius - rings[0], rings[1] - radius)
    if cross:
        cover = np.maximum(cover, np.minimum(cross - np.minimum(x, y), reach - radius))
    slide.paste(colour, (left, top), Image.fromarray((np.clip(cover + 0.5, 0, 1) * 255).astype(np.uint8)))


def _disc(slide: Image.Image, centre: Point, radius: float, colour: Colour) -> None:
    _stamp(slide, centre, radius, colour, (-1, radius))


def _show_target(slide: Image.Image, centre: Point, em: float) -> None:
    _stamp(slide, centre, 1.5 * em, AMBER, (1.3 * em, 1.5 * em))
    _stamp(slide, centre, 1.3 * em, WHITE, (0.45 * em, 0.45 * em + 1), cross=0.5)


def _show_text(slide: Image.Image, top: float, em: float, paragraphs: list[tuple[str, float, Colour]]) -> None:
    drawing = ImageDraw.Draw(slide)
    for text, size, colour in paragraphs:
        for line in (line for part in text.splitlines() for line in textwrap.wrap(part, round(LINE_LETTERS / size))):
            drawing.text((slide.width / 2, top), line, colour, font(size * em), "ma")
            top += 1.3 * size * em
        top += 0.4 * em


def _show_plan(slide: Image.Image, survey: Survey, em: float) -> float:
    """The table from above, with the point to touch. Returns where it ends."""
    size = np.multiply(survey.size_mm, min(20 * em / survey.size_mm[0], 10 * em / survey.size_mm[1]))
    corner = np.array([slide.width / 2 - size[0] / 2, slide.height / 2 - 2.5 * em - size[1]])
    drawing = ImageDraw.Draw(slide)
    drawing.rectangle([*corner, *(corner + size)], (48, 48, 50), GREY, max(round(em / 12), 1))
    drawing.text(tuple(corner + size / 2), "{:g} x {:g} mm".format(*survey.size_mm), GREY, font(em), "mm")
    drawing.text((slide.width / 2, corner[1] + size[1] + 1.1 * em), "you sit here", GREY, font(0.85 * em), "ma")
    for landmark in LANDMARKS:
        x, y = (corner + size * landmark).tolist()
        _disc(slide, (x, y), 0.35 * em, WHITE if landmark in survey.stage.answers else DIM)
        if landmark == survey.target:
            _disc(slide, (x, y), 0.6 * em, AMBER)
    return float(corner[1] + size[1] + 3 * em)


def progress_of(survey: Survey) -> str:
    stage = survey.stage
    return f"{stage.screen or 'Pen'}: touch {len(stage.touches) + 1} of {stage.wanted}"


def slide_for(survey: Survey, projector: int, size: tuple[int, int]) -> Image.Image:
    """`projector` counts from 1. Only one speaks at a time, since their pictures may overlap."""
    if projector != max(survey.step, 1):
        return Image.new("RGB", size, (0, 0, 0) if survey.step else GROUND)
    slide, em = Image.new("RGB", size, GROUND), min(size[1], size[0] / 1.2) * TEXT_SHARE
    if survey.step:
        x, y = np.multiply(survey.target, size).tolist()
        top = size[1] / 2 + (4 * em if survey.target[1] < 0.5 else -12 * em)
        order = "Touch the centre of the target"
        hint = "If it is off the table, swipe right (Space) to skip it.\nSwipe left (Backspace) to go back."
        for done in survey.stage.touches:
            _disc(slide, (done[0] * size[0], done[1] * size[1]), 0.2 * em, DIM)
        _show_target(slide, (x, y), em)
    else:
        top = _show_plan(slide, survey, em)
        order = f"Touch {LANDMARKS[survey.target]} of the table"
        hint = "Touch the real table's mark; this is only a plan.\nSwipe (Backspace) to go back. Escape gives up."
    note = (survey.complaint, 1.0, RED) if survey.complaint else (hint, 1.0, GREY)
    _show_text(slide, top, em, [(order, 1.6, WHITE), (progress_of(survey), 1.0, GREY), note])
    return slide
