"""The panel's section for tracing sheets and the picture under them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from slimgui import imgui

from plumbago.app.dialogs import printable
from plumbago.app.widgets import CLAMPED, LOGARITHMIC, actions, row
from plumbago.app.workspace import Workspace
from plumbago.drawing.arrangement import Arrangement, Layer
from plumbago.drawing.history import Step
from plumbago.drawing.underlay import Underlay

MAX_UNDERLAY_SHEETS = 8
"""How many times as wide as the sheet an underlay may be made."""


class LayerPanel:
    def __init__(self, workspace: Workspace, choose_underlay: Callable[[], None]) -> None:
        self._workspace, self._choose_underlay = workspace, choose_underlay
        self._gesture: Step | None = None

    @property
    def _arrangement(self) -> Arrangement:
        return self._workspace.easel.sheet.arrangement

    def _arrange(self, arrangement: Arrangement) -> None:
        self._workspace.easel.arrange(arrangement)

    def _edited(self, arrangement: Arrangement) -> None:
        """After a slider or a text box: all that one hold of it does is one step."""
        self._gesture = self._workspace.easel.arrange(arrangement, None if imgui.is_item_activated() else self._gesture)

    def _share(self, label: str, share: float) -> float:
        changed, percent = imgui.slider_float(label, 100 * share, 0, 100, "%.0f%%", CLAMPED)
        return round(percent) / 100 if changed else share

    def _show_layer(self, layer: Layer) -> None:
        easel = self._workspace.easel
        changed, visible = imgui.checkbox(f"##shown {layer.key}", layer.visible)
        if changed:
            self._arrange(self._arrangement.changed(layer.key, visible=visible))
        imgui.same_line()
        label = f"{printable(layer.name).replace('#', '# ')}###layer {layer.key}"  # ## would end it
        if row([label], label if layer.key == easel.layer else None):
            easel.layer = layer.key

    def _show_layers(self) -> None:
        easel = self._workspace.easel
        for layer in reversed(self._arrangement.layers):
            self._show_layer(layer)
        key, arrangement = easel.layer, self._arrangement
        idle = ["Raise"] * (key == arrangement.keys[-1]) + ["Lower"] * (key == arrangement.keys[0])
        idle += ["Add"] * (not easel.can_add_layer)
        effects = {
            "Add": easel.add_layer,
            "Raise": lambda: self._arrange(arrangement.moved(key, 1)),
            "Lower": lambda: self._arrange(arrangement.moved(key, -1)),
            "Remove": lambda: self._arrange(arrangement.without(key)),
        }
        actions(effects, idle=idle + ["Remove"] * (len(arrangement.layers) == 1))
        layer = self._arrangement.layer(key := easel.layer)
        imgui.push_id(key)
        changed, name = imgui.input_text("Name", layer.name)
        self._edited(self._arrangement.changed(key, name=name) if changed else self._arrangement)
        self._edited(self._arrangement.changed(key, opacity=self._share("Opacity", layer.opacity)))
        self._edited(self._arrangement.changed(key, veil=self._share("Veil", layer.veil)))
        imgui.pop_id()

    def _with(self, **changes: Any) -> Arrangement:
        underlay = self._arrangement.underlay
        return replace(self._arrangement, underlay=underlay and replace(underlay, **changes))

    def _show_underlay(self, underlay: Underlay) -> None:
        width_mm, height_mm = size_mm = self._workspace.easel.sheet.size_mm
        self._arrange(self._with(visible=imgui.checkbox("##shown", underlay.visible)[1]))
        imgui.same_line()
        imgui.text(printable(underlay.name))
        self._edited(self._with(opacity=self._share("Opacity", underlay.opacity)))
        widths_mm = width_mm / 20, width_mm * MAX_UNDERLAY_SHEETS
        changed, wide_mm = imgui.slider_float("Width", underlay.width_mm, *widths_mm, "%.1f mm", LOGARITHMIC)
        self._edited(self._with(width_mm=wide_mm) if changed else self._arrangement)
        x_mm, y_mm = underlay.centre_mm
        changed, across_mm = imgui.slider_float("Across", x_mm, 0, width_mm, "%.1f mm", CLAMPED)
        self._edited(self._with(centre_mm=(across_mm, y_mm)) if changed else self._arrangement)
        changed, down_mm = imgui.slider_float("Down", y_mm, 0, height_mm, "%.1f mm", CLAMPED)
        self._edited(self._with(centre_mm=(x_mm, down_mm)) if changed else self._arrangement)
        effects = {
            "Fit": lambda: self._arrange(replace(self._arrangement, underlay=underlay.fitted(size_mm))),
            "True size": lambda: self._arrange(self._with(width_mm=underlay.true_width_mm)),
            "Remove": lambda: self._arrange(replace(self._arrangement, underlay=None)),
        }
        actions(effects, idle=["True size"] * (underlay.true_width_mm is None))

    def show(self) -> None:
        self._show_layers()
        imgui.separator_text("Underlay")
        imgui.push_id("underlay")
        if underlay := self._arrangement.underlay:
            self._show_underlay(underlay)
        actions({"Choose a picture": self._choose_underlay})
        imgui.pop_id()
