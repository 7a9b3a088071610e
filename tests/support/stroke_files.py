"""Measures of the strokes that a file gives."""

import numpy as np

from plumbago.formats.stroke import PRESSURE, T_S, X_MM, Y_MM


def marked_points(strokes, step_mm=0.1):
    """Places at most `step_mm` apart, wherever the pen presses."""
    places = [np.empty((0, 2))]
    for samples in (stroke.samples for stroke in strokes):
        points, pressed = samples[:, X_MM : Y_MM + 1], samples[:, PRESSURE] > 0
        for leg in np.flatnonzero(pressed[1:] & pressed[:-1]):
            count = int(np.hypot(*(points[leg + 1] - points[leg])) / step_mm) + 2
            places.append(np.linspace(points[leg], points[leg + 1], count))
    return np.concatenate(places)


def marked_stretches(stroke):
    """The x at which each run of pressure starts and ends."""
    runs = np.flatnonzero(np.diff(stroke.samples[:, PRESSURE] > 0, prepend=False, append=False)).reshape(-1, 2)
    return stroke.samples[runs - [0, 1], X_MM]


def times_of(strokes):
    return np.concatenate([stroke.samples[:, T_S] for stroke in strokes])


def svg_text(body, **root):
    """100 mm square, with a millimetre to the unit. None takes an attribute away."""
    root = {"width": "100mm", "height": "100mm", "viewBox": "0 0 100 100"} | root
    attributes = "".join(f' {name}="{value}"' for name, value in root.items() if value is not None)
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {spaces}{attributes}>{body}</svg>"
