"""Asks how a stroke file is to lie on the sheet."""

from collections.abc import Callable
from functools import partial

from slimgui import imgui

from plumbago.app.dialogs import Answer, buttons, cancelled, printable, show_error
from plumbago.app.recording import Recording


class Placing:
    title = "Place the strokes"

    def __init__(self, recording: Recording, remarks: str, then: Callable[[bool, int | None], None]) -> None:
        """`then` is told whether to fit them, and which page."""
        self._pages, self._page = recording.pages, str(recording.choices.page or "")
        self._remarks, self._then = remarks or recording.path.name, then

    def show(self) -> Answer | None:
        imgui.text_wrapped(printable(self._remarks))
        if self._pages > 1:
            if imgui.is_window_appearing():
                imgui.set_keyboard_focus_here()
            hint = f"1 to {self._pages}, or empty for all"
            self._page = imgui.input_text_with_hint("Page", hint, self._page, imgui.InputTextFlags.AUTO_SELECT_ALL)[1]
        text = self._page.strip()
        is_valid = not text or (text.isdecimal() and len(text) < 12 and 1 <= int(text) <= self._pages)
        if not is_valid:
            show_error(f"The page must be from 1 to {self._pages}")
        chosen = buttons("Fit", "True size", "Cancel")
        if chosen == "Cancel":
            return cancelled
        return partial(self._then, chosen == "Fit", int(text) if text else None) if chosen and is_valid else None
