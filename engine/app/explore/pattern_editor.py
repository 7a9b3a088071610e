"""A small picture of a multiplier's pattern or profile, in which a polygon or a spline is drawn with the mouse."""

from contextlib import suppress

import numpy as np
from slimgui import imgui

from plumbago.app.explore.form import Form
from plumbago.app.explore.form_panel import Change
from plumbago.app.explore.insets import curve_through, nearest, with_point_added
from plumbago.app.explore.layout import em, labelled
from plumbago.app.theme import ACCENT
from plumbago.errors import PlumbagoError
from plumbago.formats.tables import validated
from plumbago.kernels.interface import Array
from plumbago.texture.cascade.outlines import meets_itself, numbers_in, signed_area, text_of
from plumbago.texture.cascade.patterns import PATTERNS, RADII, Shape

MARGIN_SHARE, GRIP = 0.08, 0.06
EDITOR_HEIGHT_EM, PREVIEW_HEIGHT_EM = 11.0, 3.6
FILL = (0.41, 0.35, 0.24, 1.0)
_HOW = "Drag a point. Click to add one, and right-click to remove it."


def shape_in(form: Form) -> Shape | None:
    """Even while other settings are invalid."""
    kind = PATTERNS[form.values["pattern"]]
    with suppress(PlumbagoError):
        return validated(kind, {name: form.values[name] for name in kind.model_fields}).shape()
    return None


def points_of(form: Form) -> Array:
    """However few."""
    text = form.values["points"] or getattr(PATTERNS[form.values["pattern"]], "USUAL", "")
    with suppress(ValueError):
        return numbers_in(text, "points").reshape(-1, 2).clip(-0.5, 0.5)
    return np.empty((0, 2))


def _outline_of(shape: Shape) -> Array:
    turns = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    return (
        np.stack([np.cos(turns), np.sin(turns) * shape.aspect], axis=1) / 2
        if shape.vertices is None
        else shape.vertices
    )


def _graph_of(profile: Array) -> Array:
    """Across a diameter, within a box twice as wide as it is high."""
    low, high = min(profile.min(), 0), max(profile.max(), 1)
    across = np.linspace(-0.499, 0.499, 81)
    heights = np.array([0, *np.interp(np.abs(across), RADII, profile) + 1e-3, 0])
    return np.stack([2 * np.array([-0.5, *across, 0.5]), 0.5 - (heights - low) / (high - low)], axis=1)


def _draw(outline: Array, middle: Array, scale: float) -> None:
    drawing, places = imgui.get_window_draw_list(), middle + outline * scale
    if len(outline) > 2 and signed_area(outline) and not meets_itself(outline):
        clockwise = places if signed_area(outline) > 0 else places[::-1]
        drawing.add_concave_poly_filled(clockwise.tolist(), imgui.get_color_u32(FILL))
    drawing.add_polyline(places.tolist(), imgui.get_color_u32(ACCENT), imgui.DrawFlags.CLOSED, em(0.1))


class PatternEditor:
    def __init__(self) -> None:
        self._held: int | None = None
        self._sketch: Array | None = None
        """The points of a pattern that is being drawn afresh, in the order of the clicks."""
        self._sketched: object = None

    def _edit(self, points: Array, place: Array, change: Change) -> None:
        hit = nearest(points, place, GRIP)
        if imgui.is_item_clicked(imgui.MouseButton.RIGHT) and hit is not None and len(points) > 3:
            self._sketch = None
            change(points=text_of(np.delete(points, hit, axis=0)))
        elif imgui.is_item_activated() and hit is None and self._sketch is not None:
            self._sketch = np.vstack([points, place])
            if len(self._sketch) > 2:
                change(points=text_of(self._sketch))
        elif imgui.is_item_activated() and hit is None and len(points):
            points, self._held = with_point_added(points, place)
            change("points", points=text_of(points))
        elif imgui.is_item_activated() and len(points) > 2:
            self._held, self._sketch = hit, None
        elif self._held is not None and imgui.is_mouse_dragging(imgui.MouseButton.LEFT, 2):
            change("points", points=text_of(np.vstack([points[: self._held], place, points[self._held + 1 :]])))
        if not imgui.is_item_active():
            self._held = None

    def _follow(self, form: Form) -> None:
        """A sketch ends when its points are changed from elsewhere."""
        own = self._sketch is not None and form.values["points"] == text_of(self._sketch)
        owner = imgui.get_id("sketch"), form.values["pattern"], form.values["points"]
        self._sketch, self._sketched = self._sketch if own or owner == self._sketched else None, owner

    def show(self, form: Form, change: Change) -> None:
        is_drawn, shape = "points" not in form.hidden, shape_in(form)
        self._follow(form)
        with labelled(
            "Outline" if is_drawn else "Profile" if shape and shape.profile is not None else "Shape", _HOW * is_drawn
        ):
            size = np.array(
                [imgui.get_content_region_avail()[0] - 1, em(EDITOR_HEIGHT_EM if is_drawn else PREVIEW_HEIGHT_EM)]
            )
            corner, scale = np.array(imgui.get_cursor_screen_pos()), size.min() * (1 - 2 * MARGIN_SHARE)
            imgui.invisible_button("pattern", tuple(size))
            drawing, middle = imgui.get_window_draw_list(), corner + size / 2
            drawing.add_rect_filled(
                tuple(corner), tuple(corner + size), imgui.get_color_u32(imgui.Col.FRAME_BG), em(0.2)
            )
            if not is_drawn:
                if shape:
                    _draw(_outline_of(shape) if shape.profile is None else _graph_of(shape.profile), middle, scale)
                return
            points = points_of(form) if self._sketch is None else self._sketch
            self._edit(points, ((imgui.get_mouse_pos() - middle) / scale).clip(-0.5, 0.5).round(2) + 0.0, change)
            drawing.add_rect(
                tuple(middle - scale / 2), tuple(middle + scale / 2), imgui.get_color_u32(imgui.Col.BORDER)
            )
            _draw(curve_through(points) if form.values["pattern"] == "spline" else points, middle, scale)
            for place in middle + points * scale:
                drawing.add_circle_filled(tuple(place), em(0.28), imgui.get_color_u32(imgui.Col.TEXT))
            if imgui.button("Draw afresh", (-1, 0)):
                self._sketch = np.empty((0, 2))
