"""A simulated A0 table: two skewed projectors and a crooked digitiser. It shares no sums with the product."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from plumbago.devices.table.survey import Survey
from plumbago.devices.table.table import Table

SIZE_MM = (1189.0, 841.0)
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def mapping(sources, targets):
    rows = []
    for (x, y), (u, v) in zip(sources, targets, strict=True):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y]]
    matrix = np.append(np.linalg.solve(rows, np.ravel(targets)), 1).reshape(3, 3)

    def mapped(points):
        lifted = np.asarray(points, float) @ matrix[:, :2].T + matrix[:, 2]
        return lifted[..., :2] / lifted[..., 2:]

    return mapped


PEN_CORNERS_MM = [(-40, -25), (1222, -38), (1235, 872), (-28, 880)]
PEN_AT = mapping(PEN_CORNERS_MM, SQUARE)


def pen_at(point_mm):
    return tuple(PEN_AT(point_mm).tolist())


def on_table(point_mm):
    return bool((np.asarray(point_mm) >= 0).all() and (np.asarray(point_mm) <= SIZE_MM).all())


@dataclass
class Beamer:
    pixels: tuple
    left: int
    corners_mm: list
    gamma: float = 2.2
    lumens: float = 1.0

    @property
    def screen(self):
        return "{}x{}+{}+0".format(*self.pixels, self.left)

    def to_table(self, points_px):
        return mapping(np.multiply(SQUARE, self.pixels), self.corners_mm)(points_px)

    def to_px(self, points_mm):
        return mapping(self.corners_mm, np.multiply(SQUARE, self.pixels))(points_mm)

    def picture_in(self, screenshot):
        return screenshot[: self.pixels[1], self.left : self.left + self.pixels[0]]

    def light(self, screenshot, points_mm):
        """Each pixel's light, spread over the patch of table that it lands on."""
        at = self.to_px(points_mm)
        right, down = (self.to_px(points_mm + step) - at for step in np.eye(2) * 0.01)
        pixels_per_mm2 = np.abs(right[..., 0] * down[..., 1] - right[..., 1] * down[..., 0]) / 0.01**2
        low = np.clip(at.reshape(-1, 2).min(axis=0) - 2, 0, np.subtract(self.pixels, 1)).astype(int)
        high = np.maximum(at.reshape(-1, 2).max(axis=0) + 2, 1).astype(int)
        emitted = (self.picture_in(screenshot)[low[1] : high[1], low[0] : high[0]] / 255) ** self.gamma
        landed = ndimage.map_coordinates(
            emitted, np.moveaxis(at - low - 0.5, -1, 0)[::-1], order=1, mode="grid-constant"
        )
        return landed * pixels_per_mm2 * self.lumens / np.prod(self.pixels)


BEAMERS = [
    Beamer((640, 800), 0, [(-25, -30), (690, -75), (720, 905), (-60, 870)]),
    Beamer((600, 760), 660, [(1290, 930), (470, 885), (560, -20), (1215, -45)]),  # upside down, and more skewed
]


def light_on(screenshot, points_mm, beamers=BEAMERS):
    return sum(beamer.light(screenshot, points_mm) for beamer in beamers)


def patch(left, top, right, bottom, step):
    return np.stack(np.meshgrid(np.arange(left, right, step), np.arange(top, bottom, step)), axis=-1).astype(float)


def true_table(beamers=BEAMERS):
    projectors = [
        {"screen": each.screen, "pixels": list(each.pixels), "corners_mm": np.array(each.corners_mm).tolist()}
        | {"gamma": each.gamma, "brightness": each.lumens}
        for each in beamers
    ]
    pen = {"corners_mm": np.array(PEN_CORNERS_MM).tolist()}
    return Table.model_validate({"size_mm": list(SIZE_MM), "pen": pen, "projectors": projectors})


class Surveyor:
    """Answers a survey without any window."""

    def __init__(self, beamers=BEAMERS, shake_mm=0.0, seed=0):
        self.survey = Survey(SIZE_MM, [(beamer.screen, beamer.pixels) for beamer in beamers], {})
        self._beamers, self._shake_mm, self._random, self.skips = beamers, shake_mm, np.random.default_rng(seed), 0

    @property
    def target_mm(self):
        if not self.survey.step:
            return np.multiply(self.survey.target, SIZE_MM)
        beamer = self._beamers[self.survey.step - 1]
        return beamer.to_table(np.multiply(self.survey.target, beamer.pixels))

    def answer(self, off_mm=(0, 0)):
        if on_table(self.target_mm):
            self.survey.touch(pen_at(self.target_mm + off_mm + self._random.normal(0, self._shake_mm, 2)))
        else:
            self.skips += 1
            self.survey.skip()

    def go_on(self, count=200):
        """Until it is done or complains."""
        for _ in range(count):
            self.answer()
            if self.survey.table or self.survey.complaint:
                break
        return self.survey.table


def unevenness(screenshot, box_mm, beamers=BEAMERS):
    """The range of the light over its mean, in squares of 6 mm, which average out the paper's own grain."""
    light = light_on(screenshot, patch(*box_mm, 1.5), beamers)
    rows, columns = len(light) // 4, len(light[0]) // 4
    squares = light[: 4 * rows, : 4 * columns].reshape(rows, 4, columns, 4).mean(axis=(1, 3))
    return np.ptp(squares) / squares.mean()


def mark_near(blank, marked, point_mm, beamers=BEAMERS):
    """The centre of what has darkened the table within 10 mm of a point."""
    points_mm = patch(-10, -10, 10, 10, 0.25) + point_mm
    before, after = (light_on(screenshot, points_mm, beamers) for screenshot in (blank, marked))
    darkening = 1 - after / before
    assert darkening.max() > 0.15, f"there is no mark near {point_mm}"
    return np.average(points_mm.reshape(-1, 2), axis=0, weights=darkening.ravel())
