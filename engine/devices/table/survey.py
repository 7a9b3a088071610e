"""The steps of a calibration: first the pen against the table's own edge, then each projector against the pen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from plumbago.devices.samples import Point
from plumbago.devices.table.homography import UNIT_SQUARE
from plumbago.devices.table.homography_fit import BadPoints, Fit, fit_to_table
from plumbago.devices.table.table import Lights, Table
from plumbago.devices.table.targets import next_target
from plumbago.formats.tables import TableError, validated

LANDMARKS = {
    (0.0, 0.0): "the far left corner",
    (0.5, 0.0): "the middle of the far edge",
    (1.0, 0.0): "the far right corner",
    (1.0, 0.5): "the middle of the right edge",
    (1.0, 1.0): "the near right corner",
    (0.5, 1.0): "the middle of the near edge",
    (0.0, 1.0): "the near left corner",
    (0.0, 0.5): "the middle of the left edge",
}
TARGETS, LEAST_TARGETS = 12, 8
"""For each projector."""
SKIPS_TO_LEAVE_OUT = 5
SAME_PLACE = 0.004
"""Of the pen's surface."""


@dataclass
class Stage:
    """The measuring of one device. Its targets are from 0 to 1 across the table for the pen, or else the picture."""

    screen: str = ""  # the pen has none
    pixels: tuple[int, int] = (0, 0)
    answers: dict[Point, Point | None] = field(default_factory=dict)  # on the pen's surface; None if skipped
    again: list[Point] = field(default_factory=list)
    fit: Fit | None = None

    @property
    def touches(self) -> dict[Point, Point]:
        return {target: touch for target, touch in self.answers.items() if touch}

    @property
    def wanted(self) -> int:
        return TARGETS if self.screen else len(LANDMARKS)


def _footprint(fit: Fit) -> dict[str, object]:
    return {"corners_mm": fit.to_table(UNIT_SQUARE).round(3).tolist(), "residual_mm": round(fit.residual_mm, 3)}


class Survey:
    def __init__(self, size_mm: Point, screens: Sequence[tuple[str, tuple[int, int]]], lights: Lights) -> None:
        self.size_mm, self._screens, self._lights = size_mm, screens, lights
        self.start_again()

    def start_again(self) -> None:
        self.stages = [Stage(), *(Stage(*screen) for screen in self._screens)]
        self.step, self.complaint = 0, ""
        self.table: Table | None = None
        """Once all is measured."""
        self._latest: Point | None = None
        self.target = next(iter(LANDMARKS))

    @property
    def stage(self) -> Stage:
        return self.stages[self.step]

    def on_table_mm(self, surface: Point) -> Point | None:
        """Where the pen is, once that is known."""
        if not (fit := self.stages[0].fit):
            return None
        x_mm, y_mm = fit.to_table(surface).tolist()
        return x_mm, y_mm

    def is_rightward(self, first: Point, last: Point) -> bool:
        start, end = self.on_table_mm(first), self.on_table_mm(last)
        return bool(start and end and end[0] > start[0])

    def touch(self, surface: Point) -> None:
        earlier = [*self.stage.touches.values(), *filter(None, [self._latest])]
        if any(math.dist(surface, other) < SAME_PLACE for other in earlier):
            self.complaint = "That place has been touched already."
            self._latest = None  # it was no bounce if it comes again
        else:
            self._latest = surface
            self._answer(surface)

    def skip(self) -> None:
        if self.stage.screen:
            self._answer(None)
        else:
            self.complaint = (
                "All eight points are needed. If the pen cannot reach one, calibrate with a smaller --size."
            )

    def back(self) -> None:
        self.table, self.complaint, self._latest = None, "", None
        if self.step and not self.stage.answers:
            self.stage.again.clear()
            self.step -= 1
        if self.stage.answers:
            self.stage.fit, self.target = None, self.stage.answers.popitem()[0]
            self.stage.again.insert(0, self.target)

    def _answer(self, surface: Point | None) -> None:
        stage, self.complaint = self.stage, ""
        stage.answers[self.target] = surface
        stage.again = [target for target in stage.again if target != self.target]
        try:
            if stage.screen and len(stage.touches) in (4, LEAST_TARGETS):  # the next targets are placed by these
                self._fitted()
            self._move_on()
        except BadPoints as fault:
            self._refuse(fault)

    def _refuse(self, fault: BadPoints) -> None:
        stage, touched = self.stage, list(self.stage.touches)
        stage.again = [touched[index] for index in fault.culprits]
        stage.answers = {
            key: touch for key, touch in stage.answers.items() if fault.culprits and key not in stage.again
        }
        again = "Touch it again." if stage.screen else "Check its mark, and touch it again."
        remedy = again if fault.culprits else "This step starts again."
        self.complaint, self._latest = f"Refused: {fault}. {remedy}", None
        self._move_on()

    def _fitted(self) -> Fit:
        touches = self.stage.touches
        if self.stage.screen:
            return fit_to_table(np.array(list(touches)), np.array(list(map(self.on_table_mm, touches.values()))))
        return fit_to_table(np.array(list(touches.values())), np.array(list(touches)) * self.size_mm)

    def _next_target(self) -> Point | None:
        stage = self.stage
        if stage.again:
            return stage.again[0]
        if not stage.screen:
            return next((landmark for landmark in LANDMARKS if landmark not in stage.answers), None)
        if len(stage.touches) == TARGETS or (not stage.touches and len(stage.answers) == SKIPS_TO_LEAVE_OUT):
            return None
        answers = {target: touch and self.on_table_mm(touch) for target, touch in stage.answers.items()}
        return next_target(answers, stage.pixels, self.size_mm)

    def _move_on(self) -> None:
        while not (target := self._next_target()):
            if 0 < len(self.stage.touches) < LEAST_TARGETS:
                raise BadPoints(f"too little of the picture of {self.stage.screen} is on the table")
            self.stage.fit = self._fitted() if self.stage.touches else None
            if self.stage is self.stages[-1]:
                self._finish()
                return
            self.step += 1
        self.target = target

    def _finish(self) -> None:
        pen = _footprint(fit) if (fit := self.stages[0].fit) else None
        projectors = [
            {"screen": each.screen, "pixels": list(each.pixels), **_footprint(each.fit)}
            | self._lights.get(each.screen, {})
            for each in self.stages[1:]
            if each.fit
        ]
        try:
            self.table = validated(Table, {"size_mm": list(self.size_mm), "pen": pen, "projectors": projectors})
        except TableError as error:
            self.stages[1:] = [Stage(*screen) for screen in self._screens]
            self.step = 1
            self._move_on()
            self.complaint = (
                f"Refused: {error if projectors else 'every target was skipped'}. The projectors start again."
            )
