"""The scene that the window holds, and what can be done to it. Nothing here needs OpenGL."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from plumbago.app.explore.building import Builder, hearing_warnings
from plumbago.app.explore.form import Form
from plumbago.app.explore.handover import draw_on
from plumbago.app.explore.navigator import Navigator, Subject, View, saves_its_view
from plumbago.app.explore.sampling import levels_in
from plumbago.app.explore.state import History, State, read_state
from plumbago.app.jobs import Job
from plumbago.app.work import Work
from plumbago.batch import jobs as batch
from plumbago.batch.parts import Parts
from plumbago.drawing.easel import Progress
from plumbago.errors import PlumbagoError
from plumbago.formats.export import EXPORT_SUFFIXES
from plumbago.formats.files import is_file
from plumbago.scene.opening import SCENE_SUFFIX
from plumbago.scene.scene import Scene
from plumbago.scene.writing import pictures_filed, write_scene
from plumbago.texture.base import Settings, window_within
from plumbago.texture.methods import settings_of

FIRST_METHOD = "cascade"


class _TakenError(Exception):
    """Its arguments are the files that are in the way."""


def _export(scene: Scene, path: Path, backend: str, replacing: bool, progress: Progress) -> list[Path]:
    with hearing_warnings(), pictures_filed(scene, path) as filed:  # the panel shows those warnings already
        job = batch.Job(filed, path.parent, path, backend)
        if path not in job.paths.values():  # several maps, whose names the user has not seen
            job.check_replaceable(path.with_suffix(SCENE_SUFFIX))
            if not replacing and (taken := list(filter(is_file, job.paths.values()))):
                raise _TakenError(*taken)
        try:
            job.run(batch.run_here, progress)
        except Exception:
            Parts(path, job.order.digest).remove()
            raise
    return list(job.paths.values())


class Exploration(Work):
    KIND, SUFFIX, OPENED_SUFFIXES = "scene", SCENE_SUFFIX, (SCENE_SUFFIX, *EXPORT_SUFFIXES)

    def __init__(self, source: Path | None, backend: str) -> None:
        super().__init__()
        self.builder, self.navigator, self._backend = Builder(backend), Navigator(), backend
        self.view_problem = ""
        """Why what is in view cannot be made, though the settings are good."""
        self.ask_to_replace: Callable[[list[Path], Callable[[], None]], None] = lambda *_: None
        """Gets the files that an export would replace, and the way to go ahead."""
        blank = State(Form.blank(settings_of(FIRST_METHOD), method=FIRST_METHOD)), View()
        self._adopt(source, *(read_state(source) if source else blank))

    def _adopt(self, source: Path | None, state: State, view: View) -> None:
        self.name = source.stem if source else "Untitled"
        self.path = source if source and source.suffix.lower() not in EXPORT_SUFFIXES else None
        self.history, self._forms = History(state), dict[str, Form]()
        self.navigator.start_afresh({state.method: view})
        self._requested: object = None
        self._request()
        self._kept = self._saved_part()

    @property
    def state(self) -> State:
        return self.history.state

    @property
    def problem(self) -> str:
        return self.builder.problem or self.view_problem

    @property
    def colours(self) -> str | None:
        """Those that the picture is shown in."""
        return self.state.colours if self.builder.built and self.builder.built.takes_colours else None

    def _view_of(self, state: State) -> View:
        return self.navigator.views.get(state.method, View())

    def _saved_part(self) -> tuple[State, View]:
        return self.state, self._view_of(self.state) if self._framed else View()

    @property
    def unsaved(self) -> bool:
        return self._saved_part() != self._kept

    def _changed(self) -> None:
        """At once, so that a job which starts before the next frame finds the settings checked."""
        self.notice = ""
        self._request()

    def change(self, gesture: object = None, **parts: Any) -> None:
        self.history.change(replace(self.state, **parts), gesture)
        self._changed()

    def undo(self) -> None:
        self.history.undo()
        self._changed()

    def redo(self) -> None:
        self.history.redo()
        self._changed()

    def set_values(self, gesture: object = None, **values: Any) -> None:
        self.change(gesture, form=self.state.form.changed(**values))

    def choose_method(self, method: str) -> None:
        """Each method's settings are kept while another is tried. One without an example takes the last one's."""
        form = self._forms[self.state.method] = self.state.form
        common = {name: form.values[name] for name in Settings.model_fields} | {"method": method}
        new = self._forms.get(method) or Form.blank(settings_of(method), **common)
        if (example := form.values.get("example")) and new.model.NEEDS_EXAMPLE and not new.values["example"]:
            first = example[0] if isinstance(example, list) else example
            new = new.changed(example=[first] if isinstance(new.values["example"], list) else first)
        self.change(form=new)

    def _request(self) -> None:
        """A texture serves every view, unless its levels follow the view."""
        form = self.state.form
        view = self._view_of(self.state) if form.values.get("levels") == "view" else View()
        if (form, view) != self._requested:
            self._requested = form, view
            self.builder.request(form, view)
            if settings := self.builder.settings:
                self._framed, self._last_valid = saves_its_view(settings), (self.state, settings)

    def advance(self) -> None:
        """Take what other threads have finished, and start what is due."""
        self._end_job_if_done()
        self._request()
        self.builder.worker.deliver()
        if built := self.builder.built:
            method, size, part = built.settings.method, built.texture.size, self.state.output.window
            self.navigator.subject = Subject(method, size, built.adds_detail, built.framed, part)

    def _scene_of(self, state: State, settings: Settings) -> Scene:
        built = self.builder.built
        takes_colours = not built or built.settings.method != state.method or built.takes_colours
        return state.scene(settings, self._view_of(state), takes_colours)

    def start(self, label: str, work: Callable[[Progress], Any], then: Callable[[Any], None], **options: Any) -> None:
        self.job, self.notice = Job(label, work, then, **options), ""
        self.job.start()

    def _unmended(self) -> PlumbagoError:
        return PlumbagoError(f"Mend the settings first: {self.builder.problem}")

    def settings(self) -> Settings:
        if not self.builder.settings:
            raise self._unmended()
        return self.builder.settings

    def scene(self) -> Scene:
        if (part := self.state.output.window) and self.builder.built:
            window_within(part, self.builder.built.texture.size)
        return self._scene_of(self.state, self.settings())

    def open(self, path: Path) -> None:
        def read(_: Progress) -> tuple[State, View]:
            with hearing_warnings():  # they come again when it is built
                return read_state(path)

        self.start(f"Opening {path.name}", read, lambda found: self._adopt(path, *found))

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        def write(_: Progress) -> None:
            with hearing_warnings():
                write_scene(path, self.scene(), self.state.sweep)

        def saved(_: None) -> None:
            self.path, self.name, self.notice, self._kept = path, path.stem, f"Saved {path.name}", part
            then()

        part = self._saved_part()
        self.start(f"Saving {path.name}", write, saved, cancellable=False)

    def export(self, path: Path, replacing: bool = False) -> None:
        def write(progress: Progress) -> Callable[[], None]:
            try:
                paths = _export(self.scene(), path, self._backend, replacing, progress)
            except _TakenError as taken:
                return partial(self.ask_to_replace, list(taken.args), partial(self.export, path, replacing=True))
            return partial(self.note, f"Exported {', '.join(made.name for made in paths)}")

        self.start(f"Exporting {path.name}", write, lambda tell: tell())

    def _write_rescued(self, path: Path) -> None:
        """A sweep that no longer suits the settings is still in the file that was opened."""
        state, settings = self._last_valid
        try:
            write_scene(path, self._scene_of(state, settings), state.sweep)
        except PlumbagoError:
            write_scene(path, self._scene_of(state, settings), {})

    @property
    def has_levels(self) -> bool:
        return "levels" in self.state.form.values.keys() - self.state.form.hidden

    def reset_levels(self) -> None:
        self.set_values(levels=Form.blank(self.state.form.model).values["levels"])

    def fit_levels(self) -> None:
        if self.has_levels and (built := self.builder.built):
            box, finest = self.navigator.seen, self.navigator.picture_zoom
            self.start(
                "Measuring the view",
                lambda progress: levels_in(built, box, finest, progress),
                lambda levels: self.set_values(levels=levels),
                harmless=True,
            )

    def draw_on_this(self) -> None:
        def ended(status: int) -> None:
            self.notice = "The drawing window failed; the terminal says why" if status else ""
            self.builder.worker.wake()

        def hand_over(_: Progress) -> None:
            if self.builder.problem:
                raise self._unmended()
            if self.view_problem:
                raise PlumbagoError(self.view_problem)
            with hearing_warnings():
                draw_on(self.scene(), self.name, self._backend, ended)

        notice = "A drawing window is opening, with this for its paper"
        self.start("Making the paper", hand_over, lambda _: self.note(notice), cancellable=False)
