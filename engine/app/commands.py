"""What the panel's buttons and the keys do, with the questions that must come first."""

from collections.abc import Callable
from functools import partial

from plumbago.app.dialogs import Answer, Dialog, Keys, NewSheet, Question, printable
from plumbago.app.file_commands import FileCommands
from plumbago.app.placing_dialog import Placing
from plumbago.app.timings import Timings
from plumbago.app.workspace import Workspace
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.storage import recovery
from plumbago.drawing.underlay import PICTURE_SUFFIXES
from plumbago.media.reading import STROKE_SUFFIXES
from plumbago.scene.choices import Choices

FLANK_TILT_DEG = 60.0
KEYS = {
    "Left drag": "Draw",
    "1 to 9, 0; wheel while drawing": "Pressure",
    "T": "Lay the flank down, or stand it up",
    "P; H, B": "Graphite; a harder or softer grade",
    "C, Shift+C": "Coloured pencil, charcoal",
    "I, Shift+I": "Felt pen, highlighter",
    "S, Shift+S": "Stump, finger",
    "E, Shift+E": "To the eraser and back; kneaded eraser",
    "N, Shift+N": "The next or previous tool",
    "Comma, full stop": "The previous or next colour",
    "W, K": "Let the point wear, or not; sharpen it",
    "Up, Down": "A wider or finer tip",
    "Middle drag, or Space and drag": "Pan; with Shift, turn",
    "Left, Right": "Turn by 15 degrees",
    "Wheel, +, -": "Zoom",
    "F, G": "Fit the sheet; see its grain at 100%",
    "Right drag, or L and drag": "Move the lamp",
    "Shift+L": "Put the lamp back",
    "Enter, Escape": "Finish or stop a replay",
    "Ctrl+Z, Ctrl+Y": "Undo, redo",
    "Ctrl+L": "Add a tracing sheet",
    "F3": "Show what frames cost",
    "Ctrl+N, O, R": "New sheet, open, replay",
    "Ctrl+S, E, Q": "Save (with Shift, as), export, quit",
}


class Commands(FileCommands):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self.timings = workspace, Timings()

    def ask(self, dialog: Dialog) -> None:
        self.dialog = dialog

    def new_sheet(self) -> None:
        workspace = self._workspace
        self.dialog = NewSheet(workspace.easel, lambda sheet: self._leave(partial(workspace.new_sheet, sheet)))

    def redraw(self) -> None:
        workspace = self._workspace
        self.dialog = NewSheet(workspace.easel, lambda sheet: self._leave(partial(workspace.redraw, sheet)), again=True)

    def choose_underlay(self) -> None:
        self.choose("Underlay", PICTURE_SUFFIXES, self._workspace.lay_under)

    def recover(self) -> None:
        """Asks about the latest."""
        orphans, orphan = self._workspace.orphans, self._workspace.orphans[0]

        def discard() -> None:
            orphans.remove(orphan)
            recovery.discard_unless_open(orphan.path)

        text = f"A drawing was left unsaved when Plumbago had to stop: {orphan.description}."
        answers: dict[str, Answer] = {"Recover": partial(self.open_path, orphan.path), "Discard": discard}
        self.dialog = Question("Recover a drawing", text, answers, ("Later", partial(orphans.remove, orphan)))

    @property
    def shortcuts(self) -> dict[str, Callable[[], object]]:
        return super().shortcuts | {"f3": self.timings.toggle}

    @property
    def history_shortcuts(self) -> dict[str, Callable[[], object]]:
        """Unlike the others, these must be left to a text box that is being typed in."""
        workspace = self._workspace
        redo = dict.fromkeys(("ctrl+shift+z", "ctrl+y"), workspace.redo)
        return {"ctrl+z": workspace.undo, **redo, "ctrl+l": self._add_layer}

    def _add_layer(self) -> None:
        if self._workspace.easel.can_add_layer:
            self._workspace.easel.add_layer()

    def replay(self) -> None:
        self.choose("Replay", STROKE_SUFFIXES, self._workspace.replay_file)

    def place_opened(self) -> None:
        workspace = self._workspace
        if (recording := workspace.recording) and recording.pages > 1:
            self.dialog = Placing(recording, "", workspace.open_again)
        else:
            workspace.open_again(fit=True, page=None)

    def ask_about_replay(self) -> None:
        """Strokes that were added to a drawing could not be moved afterwards, so this comes first."""
        workspace = self._workspace
        if recording := workspace.player.unplaced:
            path, workspace.player.unplaced = recording.path, None
            self.dialog = Placing(
                recording, workspace.notice, lambda fit, page: workspace.replay_file(path, Choices(fit=fit, page=page))
            )
            workspace.notice = ""

    def read_notice(self) -> None:
        self.dialog, self._workspace.notice = Question("Messages", printable(self._workspace.notice), {}), ""

    def help(self) -> None:
        self.dialog = Keys(KEYS)

    def reset_lamp(self) -> None:
        self._workspace.easel.lamp = Lamp()

    def swap_tilt(self) -> None:
        self._workspace.mouse.tilt_deg = 0.0 if self._workspace.mouse.tilt_deg else FLANK_TILT_DEG
