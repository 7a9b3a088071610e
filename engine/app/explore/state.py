"""Everything about a scene that can be undone, and the way to and from its file."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from plumbago.app.explore.form import Form
from plumbago.app.explore.navigator import View
from plumbago.drawing.lighting import Lamp
from plumbago.errors import PlumbagoError
from plumbago.formats.export import EXPORT_SUFFIXES
from plumbago.formats.names import MAX_PATH_CHARS, as_on_disk
from plumbago.formats.tables import SCENE_VERSION, TableFile, validated
from plumbago.scene.output import COLOURED_MAPS, OutputTable
from plumbago.scene.scene import LampTable, Scene, read_variants
from plumbago.scene.writing import with_leaves
from plumbago.texture.base import Settings

MAX_UNDONE = 500


@dataclass(frozen=True)
class State:
    form: Form  # with absolute paths, and without the view
    colours: str | None = None
    lamp: Lamp = field(default_factory=Lamp)
    output: OutputTable = field(default_factory=OutputTable)  # as it was opened
    sweep: dict[str, Any] = field(default_factory=dict)  # likewise, with Path objects for pictures

    @property
    def method(self) -> str:
        return str(self.form.values["method"])

    def scene(self, settings: Settings, view: View, takes_colours: bool) -> Scene:
        colours, maps = self.colours if takes_colours else None, self.output.maps
        if colours and maps and not COLOURED_MAPS.intersection(maps):
            maps = [*maps, "albedo"]
        output = validated(OutputTable, self.output.model_dump(exclude_none=True) | {"colours": colours, "maps": maps})
        lamp = LampTable(azimuth_deg=self.lamp.azimuth_deg, elevation_deg=self.lamp.elevation_deg)
        return Scene(texture=settings.with_view(float(view.zoom), view.centre), lamp=lamp, output=output)


def read_state(path: Path) -> tuple[State, View]:
    """Of a sweep, the first variant is shown."""
    scenes, folder, named = [scene for _, scene in read_variants(path)], path.parent.absolute(), set[str]()

    def absolute(name: str) -> str:
        named.add(name)
        return str(folder / name)

    def as_path_if_named(leaf: Any) -> Any:
        name = as_on_disk(folder, leaf) if isinstance(leaf, str) and len(leaf) <= MAX_PATH_CHARS else None
        return folder / name if name and name in named else leaf

    scene, *_ = [variant.with_paths(absolute) for variant in scenes]
    if not (settings := scene.texture):
        raise PlumbagoError(f"{path}: is a drawing, not a texture; open it with 'plumbago draw'")
    sweep = {} if path.suffix.lower() in EXPORT_SUFFIXES else TableFile.read(path, SCENE_VERSION).table.get("sweep", {})
    sweep = with_leaves(sweep, as_path_if_named)
    form = Form.of(settings.with_view(1.0, None))
    state = State(form, scene.output.colours, Lamp(**scene.lamp.model_dump()), scene.output, sweep)
    return state, View(Fraction(settings.view[0]), settings.view[1])


class History:
    def __init__(self, state: State) -> None:
        self.state = state
        self.before: list[State] = []
        self.after: list[State] = []
        self._gesture: object = None

    def change(self, state: State, gesture: object = None) -> None:
        """The changes of one gesture, such as a drag, are undone together."""
        if state != self.state:
            if gesture is None or gesture != self._gesture:
                self.before = [*self.before[1 - MAX_UNDONE :], self.state]
            self.state, self.after, self._gesture = state, [], gesture

    def end_gesture(self) -> None:
        self._gesture = None

    def _step(self, source: list[State], target: list[State]) -> None:
        if source:
            target.append(self.state)
            self.state, self._gesture = source.pop(), None

    def undo(self) -> None:
        self._step(self.before, self.after)

    def redo(self) -> None:
        self._step(self.after, self.before)
