"""A stroke: the samples of a pen between touching the paper and leaving it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plumbago.checks import chosen_name, number_between
from plumbago.errors import PlumbagoError
from plumbago.formats.colours import checked_colour

T_S, X_MM, Y_MM, PRESSURE, TILT_X, TILT_Y = range(6)
PLACE = slice(X_MM, Y_MM + 1)
COLUMNS = ("t_s", "x_mm", "y_mm", "pressure", "tilt_x_deg", "tilt_y_deg")
LOWEST = np.array([-1e15, -1e6, -1e6, 0, -90, -90])
HIGHEST = np.array([1e15, 1e6, 1e6, 1, 90, 90])
DEFAULT_PRESSURE = 0.5
MAX_STROKE_SAMPLES = 10_000_000
MIN_WIDTH_MM, MAX_WIDTH_MM, MAX_WORN_MM = 0.05, 50.0, 1e12
POINT_NAMES, TIP_MODELS = ("sharp", "blunt", "chisel"), ("2d", "3d")


def checked_width(width_mm: object) -> float:
    return number_between("width_mm", width_mm, MIN_WIDTH_MM, MAX_WIDTH_MM)


class Style(NamedTuple):
    """What a stroke says of its own tool. None leaves the choice to whoever draws it."""

    tool: str | None = None
    colour: str | None = None
    width_mm: float | None = None
    point: str | None = None
    tip: str | None = None
    worn_mm: float | None = None  # the point wears, and starts the stroke as worn as this


PLAIN = Style()


def checked_style(
    tool: object = None,
    colour: object = None,
    width_mm: object = None,
    point: object = None,
    tip: object = None,
    worn_mm: object = None,
) -> Style:
    if not isinstance(tool, str | None):
        raise PlumbagoError(f"a stroke's tool is a name such as '2B', not {tool!r}; give other tools to draw()")
    return Style(
        tool,
        None if colour is None else checked_colour(colour),
        None if width_mm is None else checked_width(width_mm),
        None if point is None else chosen_name("point", point, POINT_NAMES),
        None if tip is None else chosen_name("tip", tip, TIP_MODELS),
        None if worn_mm is None else number_between("worn_mm", worn_mm, 0, MAX_WORN_MM),
    )


def first_fault(samples: NDArray[np.float64]) -> tuple[int, str] | None:
    """The row of the first value out of range, and what is wrong with it."""
    good = (samples >= LOWEST) & (samples <= HIGHEST)
    if good.all():
        return None
    row, column = np.argwhere(~good)[0].tolist()
    allowed = f"from {LOWEST[column]:g} to {HIGHEST[column]:g}"
    return row, f"{COLUMNS[column]} is {samples[row, column]:g}; it must be {allowed}"


class Stroke:
    """Immutable samples, given as one array or one number for each quantity.

    Tilt is the pen's angle from upright toward +x (right) and +y (down). `tool` is a name; where it, `colour`
    or `width_mm` is None, the choice is left to `Drawing.draw`.
    `samples` holds a row for each sample: t_s, x_mm, y_mm, pressure, tilt_x_deg, tilt_y_deg.
    """

    __slots__ = ("_samples", "_style")

    def __init__(
        self,
        x_mm: ArrayLike,
        y_mm: ArrayLike,
        pressure: ArrayLike = DEFAULT_PRESSURE,
        *,
        t_s: ArrayLike = 0.0,
        tilt_x_deg: ArrayLike = 0.0,
        tilt_y_deg: ArrayLike = 0.0,
        tool: str | None = None,
        colour: str | tuple[int, int, int] | None = None,
        width_mm: float | None = None,
    ) -> None:
        try:
            given = [
                np.array(column, np.float64, ndmin=1) for column in (t_s, x_mm, y_mm, pressure, tilt_x_deg, tilt_y_deg)
            ]
            samples = np.stack(np.broadcast_arrays(*given), axis=-1)
        except (TypeError, ValueError, OverflowError) as error:
            raise PlumbagoError(f"a stroke takes numbers, or lists of numbers of one length: {error}") from None
        if samples.ndim != 2 or not len(samples):
            raise PlumbagoError(f"a stroke takes flat lists of at least one sample, not shape {samples.shape[:-1]}")
        self._keep(samples, checked_style(tool, colour, width_mm))

    def _keep(self, samples: NDArray[np.float64], style: Style) -> None:
        if len(samples) > MAX_STROKE_SAMPLES:
            raise PlumbagoError(f"a stroke of {len(samples):,} samples is over the limit of {MAX_STROKE_SAMPLES:,}")
        if fault := first_fault(samples):
            raise PlumbagoError(f"sample {fault[0]} of the stroke: {fault[1]}")
        samples.flags.writeable = False
        self._samples, self._style = samples, style

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Older pickles hold a tool's name in place of a style."""
        slots = state[1]
        self._keep(np.array(slots["_samples"]), slots.get("_style") or Style(slots.get("_tool")))

    @property
    def samples(self) -> NDArray[np.float64]:
        return self._samples

    @property
    def tool(self) -> str | None:
        return self._style.tool

    @property
    def colour(self) -> str | None:
        return self._style.colour

    @property
    def width_mm(self) -> float | None:
        return self._style.width_mm

    @property
    def style(self) -> Style:
        return self._style

    def __len__(self) -> int:
        return len(self._samples)

    def __repr__(self) -> str:
        return f"<Stroke of {len(self)} samples{f', {self.tool}' if self.tool else ''}>"


def stroke_of(samples: NDArray[np.float64], style: Style = PLAIN) -> Stroke:
    """From at least one row like those of `Stroke.samples`."""
    stroke = Stroke.__new__(Stroke)
    stroke._keep(np.array(samples, np.float64, order="C"), style)
    return stroke


def strokes_of(each_samples: Sequence[NDArray[np.float64]], style: Style) -> list[Stroke]:
    """As `stroke_of` for each, with one check for all."""
    if not each_samples:
        return []
    rows, strokes, end = stroke_of(np.concatenate(each_samples)).samples, [], 0
    for samples in each_samples:
        strokes.append(stroke := Stroke.__new__(Stroke))
        stroke._samples, stroke._style, end = rows[end : end + len(samples)], style, end + len(samples)
    return strokes


def bounds_mm(strokes: Sequence[Stroke]) -> list[float]:
    """Left, top, right and bottom of at least one stroke."""
    places = np.concatenate([stroke.samples[:, PLACE] for stroke in strokes])
    return [*places.min(axis=0).tolist(), *places.max(axis=0).tolist()]


def _pressed_legs(samples: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.diff(samples[:, PLACE], axis=0)[samples[1:, PRESSURE] + samples[:-1, PRESSURE] > 0]


def summary_of(strokes: Sequence[Stroke]) -> dict[str, Any]:
    """What `plumbago strokes` prints; ranges are None when there are no strokes."""
    samples = np.concatenate([np.empty((0, len(COLUMNS))), *(stroke.samples for stroke in strokes)])
    legs = (_pressed_legs(stroke.samples) for stroke in strokes)
    pressures = samples[:, PRESSURE]
    return {
        "strokes": len(strokes),
        "points": len(samples),
        "bounds_mm": [round(edge, 4) for edge in bounds_mm(strokes)] if strokes else None,
        "length_mm": round(sum(float(np.hypot(*leg.T).sum()) for leg in legs), 2),
        "pressure": np.round([pressures.min(), pressures.max()], 4).tolist() if strokes else None,
        "tilt": bool(samples[:, TILT_X:].any()),
        "tools": sorted({stroke.tool for stroke in strokes if stroke.tool}),
    }
