"""Opening, saving and quitting, with the questions that must come first."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from plumbago.app.dialogs import Answer, Dialog, Question
from plumbago.app.file_dialog import FileDialog
from plumbago.app.work import Work
from plumbago.drawing.storage.recovery import is_unnamed


class FileCommands:
    def __init__(self, work: Work) -> None:
        self.work = work
        self._folder = (work.path.parent if work.path else Path()).absolute()
        self.dialog: Dialog | None = None
        self.quitting = False

    def choose(self, title: str, suffixes: tuple[str, ...], then: Callable[[Path], None], name: str = "") -> None:
        def chosen(path: Path) -> None:
            self._folder = self._folder if is_unnamed(path) else path.parent
            then(path)

        self.dialog = FileDialog(title, self._folder, suffixes, chosen, name)

    def finish_typing(self) -> None:
        """Take what is in a box of the panel, as Enter would."""

    def _leave(self, then: Callable[[], None]) -> None:
        self.finish_typing()
        self.work.settle()
        if not self.work.unsaved:
            then()
            return
        answers: dict[str, Answer] = {"Save": partial(self.save, then), "Discard": then}
        self.dialog = Question(
            f"Unsaved {self.work.KIND}", f"{self.work.name} has changes that are not saved.", answers
        )

    def open_path(self, path: Path) -> None:
        self._leave(partial(self.work.open, path))

    def open(self) -> None:
        self.choose("Open", self.work.OPENED_SUFFIXES, self.open_path)

    def save(self, then: Callable[[], None] = lambda: None) -> None:
        if self.work.path and not self.work.is_displaced:
            self.work.save(self.work.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], None] = lambda: None) -> None:
        self.choose("Save", (self.work.SUFFIX,), partial(self.work.save, then=then), self.work.name + self.work.SUFFIX)

    def export(self) -> None:
        self.choose("Export", self.work.EXPORTED_SUFFIXES, self.work.export, f"{self.work.name}.png")

    def quit(self) -> None:
        self._leave(lambda: setattr(self, "quitting", True))

    @property
    def shortcuts(self) -> dict[str, Callable[[], object]]:
        return {
            "ctrl+o": self.open,
            "ctrl+s": self.save,
            "ctrl+shift+s": self.save_as,
            "ctrl+e": self.export,
            "ctrl+q": self.quit,
        }
