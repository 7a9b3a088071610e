"""The windows of 'plumbago calibrate', and what touches and keys do in them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import glfw
from PIL import Image

from plumbago.app.interrupts import on_interrupt
from plumbago.app.table.calibration_proof import AGAIN, SAVE, Proof
from plumbago.app.table.calibration_slides import AMBER, GREY, WHITE, progress_of, slide_for
from plumbago.devices.sources import MergedPens
from plumbago.devices.table.report import UNSEEN, doubts, findings
from plumbago.devices.table.survey import Survey
from plumbago.devices.table.table import Table, text_of, write_table
from plumbago.devices.table.touches import Touch, Touches
from plumbago.errors import PlumbagoError
from plumbago.view.camera import Area
from plumbago.view.events import wait_for_events, wake
from plumbago.view.projectors import Projectors
from plumbago.view.table_picture import TablePicture


def _upload(image: Image.Image, texture: Any) -> None:
    texture.write(image.convert("RGBA").tobytes("raw", "RGBA", 0, -1))


class Calibrator:
    def __init__(self, projectors: Projectors, survey: Survey, output: Path, say: Callable[[str], None]) -> None:
        self._projectors, self._survey, self._output, self._say = projectors, survey, output, say
        self._touches = Touches()
        self._picture: TablePicture | None = None
        self._proof: Proof | None = None
        self._stale, self._stopped, self._saved = True, False, False
        for handle in projectors.handles:
            glfw.set_input_mode(handle, glfw.CURSOR, glfw.CURSOR_HIDDEN)  # it would be taken for the target
            glfw.set_key_callback(handle, self._keyed)
            glfw.set_window_close_callback(handle, self._stop)
            glfw.set_window_refresh_callback(handle, self._exposed)
            glfw.set_framebuffer_size_callback(handle, self._exposed)

    def _stop(self, *_: object) -> None:
        self._stopped = True

    def _exposed(self, *_: object) -> None:
        self._stale = True

    def _save(self) -> None:
        if self._proof and self._survey.table:
            try:
                write_table(self._survey.table, self._output)
                self._saved = True
            except PlumbagoError as error:  # the measurements are kept for another try
                self._proof.error = f"{error}. Mend that, and touch Save again."
                self._say(f"{self._proof.error} Or keep this by hand:\n{text_of(self._survey.table)}")

    def _keyed(self, _: Any, key: int, scancode: int, action: int, mods: int) -> None:
        effects: dict[int, Callable[[], None]] = {glfw.KEY_ESCAPE: self._stop, glfw.KEY_BACKSPACE: self._survey.back}
        if self._survey.table:
            effects |= dict.fromkeys((glfw.KEY_ENTER, glfw.KEY_KP_ENTER), self._save)
        else:
            effects[glfw.KEY_SPACE] = self._survey.skip
        if action == glfw.PRESS and key in effects:
            effects[key]()
            self._follow_survey()

    def _touched(self, touch: Touch) -> None:
        survey = self._survey
        if self._proof and self._picture:
            x, y = self._picture.from_pen(touch.place).tolist()
            if label := self._proof.button_at((x, y)):
                {SAVE: self._save, AGAIN: survey.start_again}[label]()
            else:
                self._proof.crosses.append((x, y))
        elif not touch.is_swipe:
            survey.touch(touch.place)
        elif survey.step and survey.is_rightward(touch.first, touch.last):
            survey.skip()
        else:
            survey.back()
        self._follow_survey()

    def _prove(self, table: Table) -> None:
        outlets = {outlet.screen.name: outlet for outlet in self._projectors.outlets}
        gl = self._projectors.window.gl
        self._picture = TablePicture(gl, table, [outlets[projector.screen] for projector in table.projectors])
        lines = [(line, WHITE) for line in findings(self._survey, table)]
        lines += [*((line, AMBER) for line in doubts(table)), (UNSEEN, GREY)]
        self._proof = Proof(self._picture, lines)
        for line, _ in lines:
            self._say(line)

    def _follow_survey(self) -> None:
        survey, self._stale = self._survey, True
        if survey.complaint:
            self._say(survey.complaint)
        if self._picture and self._picture.table is not survey.table:
            self._picture.release()
            self._picture = self._proof = None
        if survey.table and not self._picture:
            self._prove(survey.table)

    def _paint(self) -> None:
        self._stale = False
        for number, outlet in enumerate(self._projectors.outlets, 1):
            outlet.follow_size()
            if self._proof:
                outlet.target.clear(0, 0, 0, 1)  # it may have been left out
            else:
                _upload(slide_for(self._survey, number, outlet.image.size), outlet.image)
        if self._proof and self._picture:
            _upload(self._proof.image(), self._picture.image)
            self._picture.project([Area(0, 0, *self._picture.size)])
        self._projectors.swap(self._projectors.outlets)
        for handle in self._projectors.handles:
            glfw.set_window_title(handle, f"{'Measured' if self._proof else progress_of(self._survey)} - Plumbago")

    def run(self, pens: MergedPens) -> bool:
        """Says whether the file was written."""
        self._projectors.show()
        with on_interrupt(self._stop, wake):
            while not (self._saved or self._stopped):
                if self._stale:
                    self._paint()
                wait_for_events()
                for news in self._projectors.follow_monitors():
                    self._say(f"warning: {news}")
                for touch in self._touches.ended_by(pens.take()):
                    self._touched(touch)
        return self._saved
