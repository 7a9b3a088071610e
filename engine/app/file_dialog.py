"""Chooses a file to read or write. glfw has no way to ask the system for its own dialog."""

import os
import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path

from slimgui import imgui

from plumbago.app.dialogs import Answer, buttons, cancelled, printable, show_error
from plumbago.errors import PlumbagoError
from plumbago.formats.files import check_writable, unreadable

MAX_LISTED = 2000
SUFFIX_LETTERS = 80
"""To a line; imgui would break one after a full stop."""


class FileDialog:
    def __init__(
        self, title: str, folder: Path, suffixes: tuple[str, ...], then: Callable[[Path], None], name: str = ""
    ) -> None:
        """Suggesting a name makes it a dialog for writing."""
        self.title, self._suffixes, self._then = title, suffixes, then
        self._name = self._suggested = printable(name)
        self._writing, self._just_entered = bool(name), False
        self._replacing: Path | None = None
        self._enter(folder)

    def _enter(self, folder: Path) -> None:
        self._folder, self._error, self._refocus = Path(os.path.normpath(folder)), "", True
        found = []
        try:
            found = [(not os.path.isdir(path), path.name) for path in self._folder.iterdir()]  # noqa: PTH112 - never raises
        except OSError as error:
            self._error = str(unreadable(self._folder, error))
        names = [
            name if is_file else f"{name}/"
            for is_file, name in sorted(found, key=lambda entry: (entry[0], entry[1].lower()))
            if not name.startswith(".") and (not is_file or name.lower().endswith(self._suffixes))
        ]
        self._entries = ["../", *names[:MAX_LISTED]]

    def _accept(self) -> Answer | None:
        path = self._folder / Path(self._name.strip()).expanduser()
        if path.is_dir():
            self._name = self._suggested
            self._enter(path)
            return None
        if not self._writing:
            path.stat()
            return partial(self._then, path)
        if not path.suffix[1:].isalpha():  # as in "study v1.2"
            path = path.with_name(path.name + self._suffixes[0])
        if path.suffix.lower() not in self._suffixes:
            raise PlumbagoError(f"the name must end in {', '.join(self._suffixes)}")
        check_writable(path)
        if path.exists() and path != self._replacing:
            self._replacing = path
            raise PlumbagoError(f"{path.name} exists. Replace it?")
        return partial(self._then, path)

    def _show_entries(self) -> bool:
        """Says whether a file was double-clicked."""
        opened = False
        imgui.begin_child("entries", (0, 14 * imgui.get_font_size()), imgui.ChildFlags.BORDERS)
        second_click = imgui.is_mouse_double_clicked(imgui.MouseButton.LEFT)
        for index, entry in enumerate(self._entries):
            imgui.selectable(f"##{index}", entry == self._name)
            clicked = imgui.is_item_clicked()
            imgui.same_line(imgui.get_style().window_padding[0])
            imgui.text(printable(entry))  # not as the label, where ## is special
            if not clicked or (second_click and self._just_entered):
                continue
            self._just_entered = entry.endswith("/")
            if self._just_entered:
                self._enter(self._folder / entry)
            else:
                self._name, self._replacing, self._error, opened = printable(entry), None, "", second_click
        imgui.end_child()
        return opened

    def show(self) -> Answer | None:
        imgui.text_wrapped(printable(str(self._folder)))
        opened = self._show_entries()
        if self._refocus and not imgui.is_mouse_down(imgui.MouseButton.LEFT):
            imgui.set_keyboard_focus_here()
            self._refocus = False
        imgui.set_next_item_width(-1)
        edited, self._name = imgui.input_text("##name", self._name, imgui.InputTextFlags.AUTO_SELECT_ALL)
        if edited:
            self._replacing, self._error = None, ""
        if self._error:
            show_error(printable(self._error))
        else:
            imgui.text_disabled(textwrap.fill("  ".join(self._suffixes), SUFFIX_LETTERS))
        chosen = buttons("Replace" if self._replacing else self.title.split()[0], "Cancel")
        if chosen == "Cancel":
            return cancelled
        try:
            return self._accept() if chosen or opened else None
        except (PlumbagoError, RuntimeError) as error:  # the latter is for the ~ of an unknown user
            self._error = str(error)
        except OSError as error:
            self._error = f"{self._name}: {error.strerror}"
        self._refocus = True
        return None
