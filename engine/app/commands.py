"""What the panel's buttons and the keys do, with the questions that must come first."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from plumbago.app.dialogs import Answer, Dialog, Keys, NewSheet, Question
from plumbago.app.file_dialog import FileDialog
from plumbago.app.workspace import Workspace
from plumbago.drawing.document import SUFFIX
from plumbago.drawing.lighting import Lamp
from plumbago.formats.export import EXPORT_SUFFIXES
from plumbago.media.reading import STROKE_SUFFIXES
from plumbago.media.tools import MAX_WIDTH_MM, MIN_WIDTH_MM, grades
from plumbago.scene.opening import SUFFIXES

WIDTH_STEP = 1.25
FLANK_TILT_DEG = 60.0


class Commands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._folder = (workspace.path.parent if workspace.path else Path()).absolute()
        self.dialog: Dialog | None = None
        self.quitting = False

    def _choose(self, title: str, suffixes: tuple[str, ...], then: Callable[[Path], None], name: str = "") -> None:
        def chosen(path: Path) -> None:
            self._folder = path.parent
            then(path)

        self.dialog = FileDialog(title, self._folder, suffixes, chosen, name)

    def _leave_drawing(self, then: Callable[[], None]) -> None:
        if not self._workspace.unsaved:
            then()
            return
        answers: dict[str, Answer] = {"Save": partial(self.save, then), "Discard": then}
        self.dialog = Question("Unsaved drawing", f"{self._workspace.name} has changes that are not saved.", answers)

    def new_sheet(self) -> None:
        workspace = self._workspace
        self.dialog = NewSheet(workspace.easel, lambda sheet: self._leave_drawing(partial(workspace.new_sheet, sheet)))

    def open_path(self, path: Path) -> None:
        self._leave_drawing(partial(self._workspace.open, path))

    def open(self) -> None:
        self._choose("Open", SUFFIXES, self.open_path)

    def replay(self) -> None:
        self._choose("Replay", STROKE_SUFFIXES, self._workspace.replay_file)

    def save(self, then: Callable[[], None] = lambda: None) -> None:
        if self._workspace.path:
            self._workspace.save(self._workspace.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], None] = lambda: None) -> None:
        self._choose("Save", (SUFFIX,), partial(self._workspace.save, then=then), self._workspace.name + SUFFIX)

    def export(self) -> None:
        self._choose("Export", EXPORT_SUFFIXES, self._workspace.export, f"{self._workspace.name}.png")

    def quit(self) -> None:
        self._leave_drawing(lambda: setattr(self, "quitting", True))

    def help(self) -> None:
        self.dialog = Keys()

    def reset_lamp(self) -> None:
        self._workspace.easel.lamp = Lamp()

    def swap_tilt(self) -> None:
        self._workspace.mouse.tilt_deg = 0.0 if self._workspace.mouse.tilt_deg else FLANK_TILT_DEG

    def swap_eraser(self) -> None:
        self._workspace.erasing = not self._workspace.erasing

    def soften(self, steps: int) -> None:
        names, self._workspace.erasing = list(grades()), False
        rank = names.index(self._workspace.pencil.name) + steps
        self._workspace.change_tool(name=names[min(max(rank, 0), len(names) - 1)])

    def widen(self, steps: int) -> None:
        width_mm = self._workspace.tool.mark_width_mm * WIDTH_STEP**steps
        self._workspace.change_tool(width_mm=min(max(width_mm, MIN_WIDTH_MM), MAX_WIDTH_MM))
