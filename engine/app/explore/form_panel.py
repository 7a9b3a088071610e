"""A control for each field of a form, whatever its method."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from slimgui import imgui

from plumbago.app.dialogs import printable
from plumbago.app.explore.fields import Control, Kind, controls_of
from plumbago.app.explore.form import Form
from plumbago.app.explore.layout import NUMBER_EM, choice, em, labelled, square_button, width_beside_buttons

UNSET = "auto"

Setter = Callable[[Any], None]
PictureChooser = Callable[[str, Callable[[Path], None]], None]


class Change(Protocol):
    def __call__(self, gesture: object = None, **values: Any) -> None: ...


class FormPanel:
    def __init__(self, choose_picture: PictureChooser) -> None:
        self._choose_picture = choose_picture
        self._typed: dict[int, Callable[[], None]] = {}

    def finish_typing(self) -> None:
        while self._typed:
            self._typed.popitem()[1]()

    def _text(self, hint: str, text: str, width: float, take: Callable[[str], None]) -> None:
        """`take` gets what was typed, once the user has finished."""
        imgui.set_next_item_width(width)
        edited, text = imgui.input_text_with_hint("##text", hint, printable(text), imgui.InputTextFlags.AUTO_SELECT_ALL)
        if edited:
            self._typed[imgui.get_item_id()] = partial(take, text)
        if imgui.is_item_deactivated() and (finish := self._typed.pop(imgui.get_item_id(), None)):
            finish()

    def _value_as_text(self, control: Control, value: Any, put: Setter, width: float = -1) -> None:
        hint = control.text_of(control.implied) or UNSET * control.optional
        self._text(hint, control.text_of(value), width, lambda text: put(control.value_of(text)))

    def _number(self, control: Control, value: Any, put: Setter, slide: Setter) -> None:
        is_whole, is_number = control.kind is Kind.WHOLE, isinstance(value, int | float)
        if span := control.span:
            imgui.set_next_item_width(imgui.get_content_region_avail()[0] - em(NUMBER_EM))
            share = span.share_of(value if is_number else span.low if control.implied is None else control.implied)
            imgui.push_style_color(
                imgui.Col.SLIDER_GRAB, imgui.get_color_u32(imgui.Col.SLIDER_GRAB, 1 if is_number else 0.3)
            )
            moved, share = imgui.slider_float("##slider", share, 0, 1, "", imgui.SliderFlags.NO_INPUT)
            imgui.pop_style_color()
            if moved:
                slide(round(span.value_at(share)) if is_whole else span.value_at(share))
            imgui.same_line()
        has_steps = is_whole and not span and isinstance(value, int)
        self._value_as_text(control, value, put, width_beside_buttons(2 * has_steps))
        for label, step in (("-", -1), ("+", 1)) * has_steps:
            if square_button(label) and control.accepts(value + step):
                put(value + step)

    def _picture(self, title: str, path: str | None, put: Setter, invitation: str = "Choose...") -> None:
        name = printable(Path(path).name).replace("##", "# #") if path else invitation
        if imgui.button(f"{name}###picture", (width_beside_buttons(bool(path)), 0)):
            self._choose_picture(title, lambda chosen: put(str(chosen.absolute())))
        if path and square_button("x"):
            put(None)

    def _picture_list(self, title: str, paths: list[str], put: Setter) -> None:
        def replace(index: int, path: str | None) -> None:
            put([*paths[:index], *([path] if path else []), *paths[index + 1 :]])

        for index, path in enumerate([*paths, None]):
            imgui.push_id(index)
            self._picture(title, path, partial(replace, index), "Add another..." if paths else "Choose...")
            imgui.pop_id()

    def _picture_table(self, control: Control, table: dict[str, Any], put: Setter) -> None:
        def replace(key: str, pictures: Any) -> None:
            put({name: held for name, held in (table | {key: pictures}).items() if held})

        def add(typed: str) -> None:
            if key := typed.strip():
                self._choose_picture(key, lambda path: replace(key, control.entry_for(key, str(path.absolute()))))

        for key, held in table.items():
            imgui.push_id(key)
            imgui.text_disabled(key)
            (self._picture_list if isinstance(held, list) else self._picture)(key, held, partial(replace, key))
            imgui.pop_id()
        self._text("type a name to add", "", -1, add)

    def control(self, control: Control, value: Any, change: Change, remark: str = "") -> None:
        def put(value: Any, gesture: object = None) -> None:
            change(gesture, **{control.name: value})

        title = control.label.lower()
        with labelled(control.label, control.tooltip, remark):
            if control.kind is Kind.CHOICE:
                unset = UNSET if control.implied is None else f"{UNSET}: {control.implied}"
                names = {unset: None} if control.optional else {}
                names |= {str(option): option for option in control.choices}
                if name := choice(list(names), unset if value is None else str(value)):
                    put(names[name])
            elif control.kind is Kind.SWITCH:
                if imgui.checkbox("##switch", bool(value))[0]:
                    put(not value)
            elif control.kind in (Kind.WHOLE, Kind.NUMBER):
                self._number(control, value, put, partial(put, gesture=control.name))
            elif control.kind is Kind.PICTURE:
                self._picture(title, value, put)
            elif control.kind is Kind.PICTURE_LIST:
                self._picture_list(title, value or [], put)
            elif control.kind is Kind.PICTURE_TABLE:
                self._picture_table(control, value or {}, put)
            else:
                self._value_as_text(control, value, put)

    def show(self, form: Form, change: Change, swept: Collection[str], after: Mapping[str, Callable[[], None]]) -> None:
        """`after` has what to show under a field's control."""
        for control in controls_of(form.model):
            if control.name not in form.hidden:
                remark = "In a batch, the scene's sweep overrides this." * (control.name in swept)
                shown = replace(control, implied=form.implied.get(control.name))
                self.control(shown, form.values[control.name], change, remark)
                if control.name in after:
                    after[control.name]()
