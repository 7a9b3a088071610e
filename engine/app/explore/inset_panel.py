"""The panel's part for the mouse's tools, and for the zone or patch that is picked."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from slimgui import imgui

from plumbago.app.explore.fields import controls_of
from plumbago.app.explore.form import Form
from plumbago.app.explore.form_panel import Change, FormPanel
from plumbago.app.explore.insets import Inset
from plumbago.app.explore.layout import choice, labelled
from plumbago.app.explore.pattern_editor import PatternEditor
from plumbago.app.explore.toolbox import Tool, Toolbox
from plumbago.app.widgets import actions
from plumbago.texture.cascade.multipliers import Multipliers
from plumbago.texture.cascade.settings import Patch

WHOLE = "the whole texture"
_BUTTONS = (
    {"Draw a zone": Tool.ZONE, "Insert the selection": Tool.INSERT},
    {"Select multipliers": Tool.MULTIPLIERS, "Select pixels": Tool.PIXELS},
)


class InsetPanel:
    def __init__(self, toolbox: Toolbox, take: Callable[[Tool], None], forms: FormPanel) -> None:
        self._toolbox, self._take, self._forms, self._pattern = toolbox, take, forms, PatternEditor()

    def show_tools(self) -> None:
        toolbox = self._toolbox
        imgui.separator_text("Zones and selections")
        for buttons in _BUTTONS:
            lit = next((label for label, tool in buttons.items() if tool is toolbox.tool), None)
            idle = [label for label, tool in buttons.items() if not toolbox.offers(tool)]
            actions({label: partial(self._take, tool) for label, tool in buttons.items()}, lit, idle)

    def show_picker(self) -> None:
        toolbox = self._toolbox
        names = {None: WHOLE} | {
            key: f"{'zone' if key[0] == 'zones' else 'patch'} {key[1] + 1}" for key in toolbox.insets
        }
        if len(names) > 1:
            with labelled("Edit", "Or click on a zone or a patch to pick it, and beside it for the whole texture."):
                if name := choice(list(names.values()), names.get(toolbox.picked_key, WHOLE)):
                    toolbox.put_down()
                    toolbox.picked_key = next(key for key in names if names[key] == name)

    def show_form(self, form: Form, change: Change, swept: Collection[str] = ()) -> None:
        after = {"pattern": partial(self._pattern.show, form, change)} if issubclass(form.model, Multipliers) else {}
        self._forms.show(form, change, swept, after)

    def show_picked(self, inset: Inset) -> None:
        def change(gesture: object = None, **values: Any) -> None:
            if picked := self._toolbox.picked:  # as it is now, after any other change in this frame
                item = picked.item
                changed = item.model_copy(update=values) if isinstance(item, Patch) else item.changed(**values)
                self._toolbox.replace_picked(changed, gesture=gesture)

        actions({"Delete": self._toolbox.delete, "Done": self._toolbox.put_down})
        imgui.push_id(str(self._toolbox.picked_key))
        if isinstance(inset.item, Patch):
            mode = next(control for control in controls_of(Patch) if control.name == "mode")
            self._forms.control(mode, inset.item.mode, change)
        else:
            self.show_form(inset.item, change)
        imgui.pop_id()
