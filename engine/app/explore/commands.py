"""What the panel's buttons and the keys do, where a dialog comes into it."""

from collections.abc import Callable
from pathlib import Path

from plumbago.app.dialogs import Keys, Question, printable
from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.fields import Kind, controls_of
from plumbago.app.explore.form_panel import FormPanel
from plumbago.app.file_commands import FileCommands

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".exr", ".bmp", ".webp", ".gif", ".pgm", ".ppm")
KEYS = {
    "Drag": "Pan, or turn the surface",
    "Wheel, +, -": "Zoom",
    "Right or Shift drag; B and drag": "Zoom into a box, or move the lamp",
    "Backspace, Home": "Back; the whole picture",
    "G": "One pixel to a pixel",
    "Tab": "The surface, or the flat picture",
    "L": "Fit levels",
    "N": "The next seed",
    "Z": "Draw a zone",
    "M, P": "Select multipliers, or pixels",
    "Ctrl+V": "Insert the selection",
    "Enter, Escape": "Close the outline, or give it up",
    "Delete": "Remove the picked zone or patch",
    "Ctrl+Z, Ctrl+Y": "Undo, redo",
    "Ctrl+D": "Draw on this",
    "Ctrl+O, S, E, Q": "Open, save, export, quit",
}


class Commands(FileCommands):
    def __init__(self, exploration: Exploration) -> None:
        super().__init__(exploration)
        self._exploration, self.forms = exploration, FormPanel(self.choose_picture)
        exploration.ask_to_replace = self._ask_to_replace

    def _ask_to_replace(self, paths: list[Path], replace: Callable[[], None]) -> None:
        names = printable(", ".join(path.name for path in paths))
        self.dialog = Question("Export", f"An earlier export would be lost: {names}", {"Replace": replace})

    def finish_typing(self) -> None:
        self.forms.finish_typing()

    def choose_picture(self, role: str, then: Callable[[Path], None]) -> None:
        self.choose(f"Choose the {role}", PICTURE_SUFFIXES, then)

    def choose_method(self, method: str) -> None:
        """One that cannot go without a picture asks for it."""
        exploration = self._exploration
        exploration.choose_method(method)
        form = exploration.state.form
        first = next((control for control in controls_of(form.model) if control.name in form.model.PICTURES), None)
        if first and not exploration.builder.settings and not form.values[first.name]:
            is_list, name = first.kind is Kind.PICTURE_LIST, first.name
            self.choose_picture(
                first.label.lower(),
                lambda path: exploration.set_values(**{name: [str(path)] if is_list else str(path)}),
            )

    def next_seed(self) -> None:
        seed = self._exploration.state.form.values["seed"]
        self._exploration.set_values(seed=(seed + 1) % 2**64 if isinstance(seed, int) else 0)

    def help(self) -> None:
        self.dialog = Keys(KEYS)
