"""What is marked on the flat picture: the frame, zones and patches, and what the pointer is about to do."""

import math
from fractions import Fraction

import numpy as np

from plumbago.app.explore.insets import curve_through
from plumbago.app.explore.navigator import Navigator
from plumbago.app.explore.overlay import Overlay
from plumbago.app.explore.pointer import Pointer
from plumbago.app.explore.toolbox import Tool
from plumbago.app.theme import ACCENT
from plumbago.kernels.interface import Array
from plumbago.view.plane import PlaneCamera

FAINT = (1.0, 1.0, 1.0, 0.55)
_RESHAPING = "Drag it, its points or its edge. Right-click removes a point"


def _zoom_text(zoom: Fraction) -> str:
    if Fraction(1, 100) < zoom < 10_000:
        return f"{float(zoom):.4g}x" if zoom >= 1000 else f"{float(zoom):.3g}x"
    return f"2^{round(math.log2(zoom), 1):g}"


def status_of(navigator: Navigator) -> str:
    subject, scale = navigator.subject, navigator.camera.magnification / navigator.picture_zoom
    picture = "{} x {} pixels".format(*(subject.part[2:] if subject.part else subject.size))
    if subject.framed:
        return f"Zoom {_zoom_text(navigator.view.zoom)}    Frame: {picture}, shown at {float(scale):.0%}"
    zoom = navigator.camera.magnification
    return f"Zoom {_zoom_text(zoom) if subject.adds_detail else f'{float(zoom):.0%}'}    Frame: {picture}"


def _in_px(places: Array, camera: PlaneCamera) -> Array:
    left, top = map(float, camera.box[:2])
    return np.asarray((places - (left, top)) * float(camera.magnification) + camera.area[:2])


def _show_tool(overlay: Overlay, camera: PlaneCamera, pointer: Pointer, is_pointing: bool) -> None:
    toolbox = pointer.toolbox
    if toolbox.tool is Tool.INSERT and toolbox.clipboard:
        offset = toolbox.offset_to(pointer.place) * is_pointing
        overlay.loop(_in_px(toolbox.clipboard.border + offset, camera), ACCENT, 1.5)
    else:
        points = np.vstack([toolbox.points, *[toolbox.place_of(pointer.place)] * is_pointing])
        is_closing = toolbox.closes_at(pointer.place)
        overlay.loop(_in_px(curve_through(toolbox.points if is_closing else points), camera), ACCENT, 1.5)
        overlay.knobs(_in_px(toolbox.points, camera))


def show_marks(overlay: Overlay, navigator: Navigator, pointer: Pointer, is_pointing: bool) -> None:
    """Outlines show only while the pointer is on the picture, or they are picked; otherwise they would hide a join."""
    camera, toolbox, picked, hint = navigator.camera, pointer.toolbox, pointer.toolbox.picked, ""
    left, top, right, bottom = camera.box_in_px(navigator.frame)
    overlay.rectangle((left - 1.5, top - 1.5, right + 1.5, bottom + 1.5))
    for inset in toolbox.insets.values() if is_pointing else ():
        overlay.loop(_in_px(inset.border, camera), FAINT)
    if picked:
        overlay.loop(_in_px(picked.border, camera), ACCENT, 1.5)
        overlay.knobs(_in_px(picked.points, camera))
        hint = _RESHAPING
    if toolbox.tool:
        _show_tool(overlay, camera, pointer, is_pointing)
        hint = toolbox.tool.value
    if pointer.box_corner:
        overlay.rectangle((*pointer.box_corner, *pointer.place), ACCENT)
    if hint := "Drag a box to zoom into" if pointer.box_is_next else hint:
        overlay.caption(hint, 0.5, 0, ACCENT)
