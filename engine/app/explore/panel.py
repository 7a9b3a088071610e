"""The settings and the view's buttons, down the left of the window."""

import math
from functools import partial

from slimgui import imgui

from plumbago.app.dialogs import printable, show_error
from plumbago.app.explore.commands import Commands
from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.inset_panel import InsetPanel
from plumbago.app.explore.layout import choice, em, labelled, scrolling
from plumbago.app.explore.pointer import Pointer
from plumbago.app.explore.relief import MAX_RELIEF, MAX_SMOOTHING_PX, Sculptor
from plumbago.app.widgets import CLAMPED, actions, lamp_dial, row, show_notice, side_panel
from plumbago.texture.colours import COLOUR_MAPS
from plumbago.texture.methods import METHODS

WIDTH_PX = 336
NO_COLOURS = "grey"
MAX_MESSAGE_SHARE = 0.35


class Panel:
    def __init__(self, exploration: Exploration, pointer: Pointer, commands: Commands, sculptor: Sculptor) -> None:
        self._exploration, self._pointer, self._commands, self._sculptor = exploration, pointer, commands, sculptor
        self._insets = InsetPanel(pointer.toolbox, pointer.take, commands.forms)
        self._messages_height = 0.0

    def _show_buttons(self) -> None:
        exploration, pointer, commands = self._exploration, self._pointer, self._commands
        actions({"Open": commands.open, "Save": commands.save, "Save as": commands.save_as, "Export": commands.export})
        idle = ["Undo"] * (not exploration.history.before) + ["Redo"] * (not exploration.history.after)
        actions(
            {"Undo": exploration.undo, "Redo": exploration.redo, "Draw on this": exploration.draw_on_this}, idle=idle
        )
        imgui.separator_text("View")
        shown = "Surface" if pointer.shows_surface else "Flat"
        if row(["Flat", "Surface"], shown) not in (None, shown):
            pointer.swap_view()
        navigator = exploration.navigator
        moves = {"Home": pointer.home, "Back": navigator.back, "Box": pointer.arm_box, "100%": navigator.show_pixels}
        actions(moves | {"Keys": commands.help}, "Box" * pointer.box_is_next, () if navigator.trail else ["Back"])

    def _show_surface(self) -> None:
        pointer, surface, lamp = self._pointer, self._sculptor.surface, self._exploration.state.lamp
        look, size = pointer.look, em(4.6)
        imgui.separator_text("Surface")
        imgui.begin_group()
        imgui.push_item_width(imgui.get_content_region_avail()[0] - size - em(0.8))
        relief = (surface.relief if surface else 0.0) if look.relief is None else look.relief
        moved, root = imgui.slider_float(
            "##relief", math.sqrt(relief), 0, math.sqrt(MAX_RELIEF), f"Relief {relief:.1%}%", CLAMPED
        )
        smoothing_px = imgui.slider_float(
            "##smoothing", look.smoothing_px, 0, MAX_SMOOTHING_PX, "Smoothing %.1f", CLAMPED
        )[1]
        is_reset = imgui.button("Suit the relief to the texture", (imgui.calc_item_width(), 0))
        pointer.look = look._replace(
            relief=None if is_reset else root**2 if moved else look.relief, smoothing_px=smoothing_px
        )
        imgui.pop_item_width()
        imgui.end_group()
        imgui.same_line(0, em(0.7))
        if (placed := lamp_dial(size, lamp, -pointer.orbit.turn_deg)) != lamp:
            self._exploration.change("lamp", lamp=placed)

    def _show_look(self) -> None:
        exploration, built = self._exploration, self._exploration.builder.built
        if not built or built.takes_colours:
            with labelled("Colours", "A colour map for the greys. It is saved with the scene."):
                if name := choice([NO_COLOURS, *COLOUR_MAPS], exploration.state.colours or NO_COLOURS):
                    exploration.change(colours=None if name == NO_COLOURS else name)
        if exploration.has_levels:
            idle = ["Reset levels"] * (exploration.state.form.values["levels"] is None)
            actions({"Fit levels": exploration.fit_levels, "Reset levels": exploration.reset_levels}, idle=idle)

    def _show_settings(self) -> None:
        exploration, state = self._exploration, self._exploration.state
        with labelled("Method", "Each keeps its settings while you try another."):
            method = choice(list(METHODS), state.method)
        imgui.push_id(state.method)
        self._insets.show_form(state.form, exploration.set_values, state.sweep)
        imgui.pop_id()
        if method:
            self._commands.choose_method(method)

    def _show_kept(self) -> None:
        """What the opened scene has that makes a batch differ from the frame, or from the panel."""
        exploration, state = self._exploration, self._exploration.state
        if state.sweep or state.output.window:
            imgui.separator_text("Kept from the scene")
        if state.sweep:
            count = math.prod(map(len, state.sweep.values()))
            imgui.text_wrapped(f"A sweep of {', '.join(state.sweep)}, with {count} variants.")
            actions({"Drop the sweep": partial(exploration.change, sweep={})})
        if state.output.window:
            imgui.text_wrapped("Only the window {},{},{}x{} is made.".format(*state.output.window))
            whole = state.output.model_copy(update={"window": None})
            actions({"Make the whole picture": partial(exploration.change, output=whole)})

    def _show_messages(self) -> None:
        """At the foot, where they move no control from under the pointer."""
        builder, problem, notice = self._exploration.builder, self._exploration.problem, self._exploration.notice
        notes = builder.built.texture.notes if builder.built and not problem else ()
        if not (problem or builder.warnings or notes or notice):
            self._messages_height = 0.0
            return
        imgui.begin_child("messages")
        imgui.separator()
        if problem:
            show_error(printable(problem))
        for message in (*builder.warnings, *notes, notice):
            show_notice(message)
        needed = imgui.get_cursor_pos_y() + imgui.get_style().item_spacing[1]
        self._messages_height = min(needed, MAX_MESSAGE_SHARE * imgui.get_io().display_size[1])
        imgui.end_child()

    def _show_middle(self) -> None:
        self._show_look()
        (self._show_surface if self._pointer.shows_surface else self._insets.show_tools)()
        self._show_kept()
        imgui.separator_text("Settings")
        self._insets.show_picker()
        if inset := self._pointer.toolbox.picked:
            self._insets.show_picked(inset)
        else:
            self._show_settings()

    def show(self, width: float) -> None:
        with side_panel("Settings", width):
            self._show_buttons()
            with scrolling("settings", -self._messages_height):
                self._show_middle()
            self._show_messages()
