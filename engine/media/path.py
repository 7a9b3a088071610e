"""Turns pen samples into straight steps of even pressure and tilt. Lengths are millimetres.

It looks only backward and keeps all it knows in a TRACK, so samples fed one by one give the very same steps as
samples fed at once.
"""

import math
from typing import Any

import numpy as np

from plumbago.formats.stroke import PRESSURE, T_S, TILT_X, TILT_Y, X_MM, Y_MM
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined

JITTER_MM, JITTER_WIDTHS = 0.08, 0.06
"""Movement below either is noise, which would darken a slow stroke."""
MERGE_WIDTHS, MERGE_S, MERGE_TURN = 0.5, 0.016, 0.2
"""Samples within this share of the tip's width, this time and this turn in radians make one leg."""
CURVE_S, CURVE_TURN = 0.05, 0.7
"""Legs quicker than this that turn less than this were sampled from a curve, and are bent back into one."""
SAG_MM, PRESSURE_STEP, TILT_STEP_DEG, MAX_PIECES = 0.012, 0.03, 2.0, 64
WEAR_STEP_MM = 8.0
PIECE_WIDTHS = 0.35
"""Cutting a leg finer than this share of the tip's width would not show, and each piece costs the tip's whole area."""
DOT_WIDTHS, DOT_MM = 0.8, 0.02
"""A touch that slides less than this share of the tip's width is topped up to it, as a dot."""
REST_S, DWELL_WIDTHS = 0.03, 0.5
"""A nib that stays put for this long makes a step on the spot, and one that moves on forgets over this distance."""

SLIDES, RESTS, UNLOADS = range(3)
"""A tool's habit. Ink also marks while it rests; a blender ends with a step of no gain, in which it sheds its load."""

TRACK = np.dtype(
    [
        ("anchor", "f8", 6),  # the sample up to which steps have been made
        ("held", "f8", 6),  # the latest sample beyond the jitter
        ("latest", "f8", 6),
        ("load", "f8"),  # the integral of pressure from anchor to held
        ("slid_mm", "f8"),  # the path from anchor to held
        ("leg", "f8", 2),  # the previous leg, or zeros
        ("curvature", "f8"),  # at the previous leg's start
        ("arc_mm", "f8"),
        ("samples", "f8"),
        ("pressed", "f8"),  # how many samples after the first had pressure, and their sum
        ("pressure_sum", "f8"),
        ("worn_mm", "f8"),
        ("wears", "f8"),
        ("habit", "f8"),
        ("dwell_s", "f8"),  # how long it has been about where it is
        ("reversals", "f8"),
        ("touch", "f8", 2),  # where it last bore on the paper
    ]
)
STEP = np.dtype(
    [(name, "f8") for name in ("x", "y", "dx", "dy", "length", "pressure", "tilt_x", "tilt_y", "arc_mm", "gain")]
    + [(name, "f8") for name in ("worn_mm", "t_s", "duration_s", "dwell_s")]
    + [("facing", "f8"), ("stroke", "i8")]  # -1 while the tip, which does not turn round, goes backward
)


@helper
def _copy(target: Array, source: Array) -> None:
    for column in range(6):
        target[column] = source[column]


@helper
def _turn(from_x: float, from_y: float, to_x: float, to_y: float) -> float:
    return math.atan2(from_x * to_y - from_y * to_x, from_x * to_x + from_y * to_y)


@helper
def _linger(track: Any, moved: float, elapsed_s: float) -> None:
    left = -math.expm1(-moved)
    track.dwell_s = track.dwell_s * (1 - left) + elapsed_s * (left / moved if moved else 1.0)


@inlined
def _stamp(step: Any, track: Any, stroke: int, t_s: float, duration_s: float) -> None:
    step.worn_mm, step.t_s, step.duration_s, step.dwell_s = track.worn_mm, t_s, duration_s, track.dwell_s
    step.facing, step.stroke = 1 - 2 * (int(track.reversals) & 1), stroke


@helper
def _on_the_spot(
    track: Any, sample: Array, pressure: float, gain: float, duration_s: float, stroke: int, steps: Array, count: int
) -> int:
    if count < len(steps):
        step = steps[count]
        step.x, step.y, step.dx, step.dy, step.length = sample[X_MM], sample[Y_MM], 1.0, 0.0, DOT_MM
        step.pressure, step.tilt_x, step.tilt_y = pressure, sample[TILT_X], sample[TILT_Y]
        step.arc_mm, step.gain = track.arc_mm, gain
        _stamp(step, track, stroke, sample[T_S], duration_s)
    return count + 1


@helper
def _finish_leg(track: Any, width_mm: float, stroke: int, steps: Array, count: int) -> int:
    """Make the steps from anchor to held, and return the new count."""
    start, end = track.anchor, track.held
    leg_x, leg_y = end[X_MM] - start[X_MM], end[Y_MM] - start[Y_MM]
    length, before = math.hypot(leg_x, leg_y), math.hypot(track.leg[0], track.leg[1])
    if length == 0:
        return count

    # The gentler of the last two bends, so that a corner stays a corner.
    turn = _turn(track.leg[0], track.leg[1], leg_x, leg_y)
    sampled = before > 0 and abs(turn) < CURVE_TURN and 0 < end[T_S] - start[T_S] <= CURVE_S
    curvature = 2 * turn / (length + before) if sampled else 0.0
    bend = math.copysign(min(abs(curvature), abs(track.curvature)), curvature) * (curvature * track.curvature > 0)
    sag = bend * length**2 / 8

    rise, lean_x, lean_y = end[PRESSURE] - start[PRESSURE], end[TILT_X] - start[TILT_X], end[TILT_Y] - start[TILT_Y]
    needed = max(math.sqrt(abs(sag) / SAG_MM), abs(rise) / PRESSURE_STEP, math.hypot(lean_x, lean_y) / TILT_STEP_DEG)
    needed = max(needed, track.wears * length / WEAR_STEP_MM)
    pieces = max(int(min(needed + 1, length / max(JITTER_MM, PIECE_WIDTHS * width_mm), MAX_PIECES)), 1)
    x, y, piece_s = start[X_MM], start[Y_MM], max(end[T_S] - start[T_S], 0.0) / pieces
    track.reversals += abs(turn) > math.pi / 2
    for piece in range(pieces):
        done, middle = (piece + 1) / pieces, (piece + 0.5) / pieces
        aside = 4 * sag / length * done * (1 - done)
        next_x, next_y = start[X_MM] + leg_x * done + leg_y * aside, start[Y_MM] + leg_y * done - leg_x * aside
        piece_mm = math.hypot(next_x - x, next_y - y)
        pressure = min(track.load / track.slid_mm + rise * (middle - 0.5), 1.0)
        if track.habit == RESTS:
            _linger(track, piece_mm / (DWELL_WIDTHS * width_mm), piece_s if pressure > 0 else 0.0)
        if pressure > 0 and piece_mm > 0:
            track.touch[0], track.touch[1] = next_x, next_y
            if count < len(steps):
                step = steps[count]
                step.x, step.y, step.dx, step.dy = x, y, (next_x - x) / piece_mm, (next_y - y) / piece_mm
                step.tilt_x, step.tilt_y = start[TILT_X] + lean_x * middle, start[TILT_Y] + lean_y * middle
                step.length, step.pressure, step.arc_mm, step.gain = piece_mm, pressure, track.arc_mm, 1.0
                _stamp(step, track, stroke, start[T_S] + piece * piece_s, piece_s)
            count += 1
        x, y = next_x, next_y
        track.arc_mm += piece_mm
        track.worn_mm += piece_mm * max(pressure, 0.0)
    track.leg[0], track.leg[1], track.curvature = leg_x, leg_y, curvature
    track.load = track.slid_mm = 0.0
    _copy(start, end)
    return count


@helper
def _hold(track: Any, distance: float) -> None:
    track.load += (track.held[PRESSURE] + track.latest[PRESSURE]) / 2 * distance
    track.slid_mm += distance
    _copy(track.held, track.latest)


@helper
def _advance(track: Any, width_mm: float, stroke: int, steps: Array, count: int) -> int:
    anchor, held, latest = track.anchor, track.held, track.latest
    move_x, move_y = latest[X_MM] - held[X_MM], latest[Y_MM] - held[Y_MM]
    distance = math.hypot(move_x, move_y)
    if distance < max(JITTER_MM, JITTER_WIDTHS * width_mm):
        rest_s = latest[T_S] - held[T_S] if track.habit == RESTS and held[PRESSURE] > 0 else 0.0
        if distance == 0 or latest[PRESSURE] == 0 or rest_s >= REST_S:  # pressed, tilted or lifted on the spot
            count = _finish_leg(track, width_mm, stroke, steps, count)
            if rest_s > 0:
                track.dwell_s += rest_s
                count = _on_the_spot(track, held, held[PRESSURE], 1.0, rest_s, stroke, steps, count)
            for column in (T_S, PRESSURE, TILT_X, TILT_Y):
                anchor[column] = held[column] = latest[column]
        return count
    if track.slid_mm > 0 and (
        distance > MERGE_WIDTHS * width_mm
        or latest[PRESSURE] * held[PRESSURE] == 0
        or abs(latest[PRESSURE] - held[PRESSURE]) > 2 * PRESSURE_STEP
        or abs(_turn(held[X_MM] - anchor[X_MM], held[Y_MM] - anchor[Y_MM], move_x, move_y)) > MERGE_TURN
    ):
        count = _finish_leg(track, width_mm, stroke, steps, count)
    _hold(track, distance)
    if track.slid_mm >= MERGE_WIDTHS * width_mm or held[T_S] - anchor[T_S] >= MERGE_S or anchor[PRESSURE] == 0:
        count = _finish_leg(track, width_mm, stroke, steps, count)
    return count


@helper
def _lift(track: Any, width_mm: float, stroke: int, steps: Array, count: int) -> int:
    count = _finish_leg(track, width_mm, stroke, steps, count)
    _hold(track, math.hypot(track.latest[X_MM] - track.held[X_MM], track.latest[Y_MM] - track.held[Y_MM]))
    count = _finish_leg(track, width_mm, stroke, steps, count)
    shortfall_mm = DOT_WIDTHS * width_mm - track.arc_mm
    if track.pressure_sum == 0:
        return count
    last, pressure = track.latest, track.pressure_sum / max(track.pressed, 1)
    if shortfall_mm > 0:
        count = _on_the_spot(track, last, pressure, shortfall_mm / DOT_MM, 0.0, stroke, steps, count)
    if track.habit == UNLOADS:
        if shortfall_mm <= 0:
            last[X_MM], last[Y_MM] = track.touch[0], track.touch[1]
        count = _on_the_spot(track, last, pressure, 0.0, 0.0, stroke, steps, count)
    return count


@compiled
def _follow(samples: Array, starts: Array, widths_mm: Array, tracks: Array, lift: bool, steps: Array) -> int:
    """Returns how many steps there are, which may be more than `steps` could take."""
    count = int(np.int64(0))  # a literal would have every helper compiled twice
    for stroke in range(len(tracks)):
        track = tracks[stroke]
        for index in range(starts[stroke], starts[stroke + 1]):
            _copy(track.latest, samples[index])
            pressure = samples[index, PRESSURE]
            if track.samples == 0:
                _copy(track.anchor, track.latest)
                _copy(track.held, track.latest)
                track.pressure_sum = pressure
            else:
                if pressure > 0:  # a pen's first reading is often wild, so a dot uses it only for want of others
                    track.pressure_sum = pressure + (track.pressure_sum if track.pressed else 0.0)
                    track.pressed += 1
                count = _advance(track, widths_mm[stroke], stroke, steps, count)
            track.samples += 1
        if lift and track.samples:
            count = _lift(track, widths_mm[stroke], stroke, steps, count)
    return count


def steps_of(samples: Array, starts: Array, widths_mm: Array, tracks: Array, lift: bool) -> Array:
    """Continue stroke i, whose state is tracks[i], with samples[starts[i]:starts[i + 1]]; `lift` then ends them all."""
    room = 2 * len(samples) + 16
    while True:
        advanced, steps = tracks.copy(), np.empty(room, STEP)
        count = _follow(samples, starts, widths_mm, advanced, lift, steps)
        if count <= room:
            tracks[:] = advanced
            return steps[:count]
        room = count


@helper
def _between(
    start: float, direction: float, low: float, high: float, enter: float, leave: float
) -> tuple[float, float]:
    """Narrow the distances along a step to those at which one coordinate lies from low to high."""
    if direction == 0:
        return (enter, leave) if low <= start <= high else (0.0, 0.0)
    one, other = (low - start) / direction, (high - start) / direction
    return max(enter, min(one, other)), min(leave, max(one, other))


@helper
def part_near(step: Any, margin_mm: float, width_mm: float, height_mm: float) -> tuple[float, float]:
    """The distances along a step at which it enters and leaves the sheet. Far-off coordinates would swamp float32."""
    enter, leave = _between(step.x, step.dx, -margin_mm, width_mm + margin_mm, 0.0, step.length)
    return _between(step.y, step.dy, -margin_mm, height_mm + margin_mm, enter, leave)
