"""The window's questions. One is shown at a time, in the middle."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from slimgui import imgui

from plumbago.app.jobs import Job
from plumbago.checks import checked_seed
from plumbago.drawing.easel import Easel
from plumbago.drawing.sizes import A_SIZES_MM, checked_dpi, size_in_mm, size_in_texels
from plumbago.errors import PlumbagoError
from plumbago.formats.files import is_file
from plumbago.paper.catalogue import recipes
from plumbago.paper.library import own_papers

WIDTH_EM = 34
ERROR_SRGB = (1.0, 0.6, 0.52, 1.0)

Answer = Callable[[], object]
"""What to do once the dialog has closed."""


class Dialog(Protocol):
    title: str

    def show(self) -> Answer | None:
        """Lay out one frame. Returns an answer when the user has given one."""


def printable(text: str) -> str:
    """A file's name may hold bytes that are not text in any encoding."""
    return text.encode(errors="replace").decode()


def show_modal(dialog: Dialog) -> Answer | None:
    width, height = imgui.get_io().display_size
    imgui.set_next_window_pos((width / 2, height / 2), imgui.Cond.ALWAYS, (0.5, 0.5))
    imgui.set_next_window_size((min(WIDTH_EM * imgui.get_font_size(), width), 0))
    name = printable(dialog.title)
    if not imgui.is_popup_open(name):
        imgui.open_popup(name)
    if not imgui.begin_popup_modal(name, flags=imgui.WindowFlags.NO_RESIZE | imgui.WindowFlags.NO_MOVE)[0]:
        return None
    if answer := dialog.show():
        imgui.close_current_popup()
    imgui.end_popup()
    return answer


def cancelled() -> None:
    """The answer that does nothing."""


def show_error(message: str) -> None:
    imgui.push_style_color(imgui.Col.TEXT, ERROR_SRGB)
    imgui.text_wrapped(message)
    imgui.pop_style_color()


def buttons(*labels: str) -> str | None:
    """A row of buttons, and the one chosen. Enter is the first, Escape the last, and D is Discard."""
    chosen = None
    imgui.spacing()
    for label in labels:
        chosen = label if imgui.button(label, (6.5 * imgui.get_font_size(), 0)) else chosen
        imgui.same_line()
    imgui.new_line()
    if imgui.is_window_appearing():  # the key that closed the previous dialog
        return None
    if any(imgui.is_key_pressed(key, False) for key in (imgui.Key.KEY_ENTER, imgui.Key.KEY_KEYPAD_ENTER)):
        return labels[0]
    if "Discard" in labels and imgui.is_key_pressed(imgui.Key.KEY_D, False):
        return "Discard"
    return labels[-1] if imgui.is_key_pressed(imgui.Key.KEY_ESCAPE, False) else chosen


class Question:
    def __init__(
        self, title: str, text: str, answers: dict[str, Answer], way_out: tuple[str, Answer] | None = None
    ) -> None:
        self.title, self._text = title, text
        self._answers = answers | dict([way_out or ("Cancel" if answers else "Close", cancelled)])

    def show(self) -> Answer | None:
        imgui.text_wrapped(self._text)
        return self._answers.get(buttons(*self._answers) or "")


class Keys:
    title = "Mouse and keys"

    def __init__(self, effects: dict[str, str]) -> None:
        self._effects = effects

    def show(self) -> Answer | None:
        for keys, effect in self._effects.items():
            imgui.text(keys)
            imgui.same_line(15 * imgui.get_font_size())
            imgui.text_disabled(effect)
        return cancelled if buttons("Close") else None


class Waiting:
    def __init__(self, job: Job) -> None:
        self.title, self.job = job.label, job

    def show(self) -> Answer | None:
        # A negative share asks for a bar that only shows life.
        imgui.progress_bar(self.job.share_done or -imgui.get_time(), overlay="")
        if buttons("Cancel"):
            self.job.cancel()
        return None


class NewSheet:
    def __init__(self, like: Easel, then: Callable[[dict[str, Any]], None], again: bool = False) -> None:
        """`again` asks for a sheet to draw the same strokes on."""
        self.title, self._verb = ("Draw it again on", "Draw") if again else ("New sheet", "Create")
        sheet, self._then, self._model = like.sheet, then, like.model
        self._papers = {name: recipe["description"] for name, recipe in recipes().items()}
        self._papers |= dict.fromkeys(own_papers(), "Imported")
        self._own = sheet.paper.name if again and sheet.paper.name not in self._papers else None
        self._papers |= {self._own: "This drawing's own"} if self._own else {}
        self._paper = sheet.paper.name if sheet.paper.name in self._papers else next(iter(self._papers))
        named = (name for name, size in A_SIZES_MM.items() if size == tuple(sheet.size_mm))
        self._size = next(named, "{:g}x{:g}mm".format(*sheet.size_mm))
        self._dpi, self._seed, self._scan = f"{sheet.paper.dpi:g}", str(sheet.seed), ""

    def _sheet(self) -> dict[str, Any]:
        try:
            dpi, seed = float(self._dpi), int(self._seed)
        except ValueError:
            raise PlumbagoError("dpi must be a number, and seed a whole number") from None
        sheet = {"size": size_in_mm(self._size), "dpi": checked_dpi(dpi), "seed": checked_seed(seed)}
        scan = os.path.expanduser(self._scan.strip())  # noqa: PTH111 - this one leaves an unknown ~name alone
        if scan and not is_file(Path(scan)):
            raise PlumbagoError(f"there is no file {printable(scan)}")
        if self._paper == self._own and not scan:
            return sheet
        return sheet | {"paper": Path(scan) if scan else self._paper, "model": self._model}

    def _show_papers(self) -> None:
        for name, description in self._papers.items():
            if imgui.radio_button(printable(name), name == self._paper and not self._scan):
                self._paper, self._scan = name, ""
            imgui.same_line(max(8.2 * imgui.get_font_size(), imgui.get_item_rect_size()[0] + 2 * imgui.get_font_size()))
            imgui.text_disabled(description)

    def _show_sizes(self) -> None:
        for name in A_SIZES_MM:
            self._size = name if imgui.button(name) else self._size
            imgui.same_line()
        if imgui.button("Turn"):
            try:
                self._size = "{1:g}x{0:g}mm".format(*size_in_mm(self._size))
            except PlumbagoError:
                return  # the dialog already shows why

    def show(self) -> Answer | None:
        self._show_papers()
        imgui.separator()
        self._show_sizes()
        if imgui.is_window_appearing():
            imgui.set_keyboard_focus_here()
        self._size = imgui.input_text("Size", self._size)[1]
        self._dpi = imgui.input_text("Dots per inch", self._dpi)[1]
        self._seed = imgui.input_text("Seed", self._seed)[1]
        self._scan = imgui.input_text_with_hint("Own paper", "the path of a scan", self._scan)[1]
        try:
            sheet = self._sheet()
            imgui.text_disabled("{} x {} pixels".format(*size_in_texels(sheet["size"], sheet["dpi"])))
        except PlumbagoError as error:
            sheet = {}
            show_error(str(error))
        chosen = buttons(self._verb, "Cancel")
        return cancelled if chosen == "Cancel" else partial(self._then, sheet) if chosen and sheet else None
