"""A curve's model as TOML: a projected IFS with the detail that was kept, or the maps of a plain IFS."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from plumbago.curves.ifs import MAX_POINTS, Ifs, plain_attractor
from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats
from plumbago.formats.outlines.outline import MAX_COORDINATE, Outline
from plumbago.formats.tables import Table, TableError, TableFile

SUFFIX, VERSION = ".toml", 1
MAX_MODEL_BYTES = 128 * 2**20
"""Enough for the detail of the longest curve."""
USUAL_POINTS, MAX_CONDITION, SUM_TOLERANCE = 4096, 1e8, 1e-3

Rows = list[list[float]]


class _Plain(Table):
    levels: int | None = Field(None, ge=0, le=64)
    closed: bool = False
    maps: list[Rows]


class _Projected(Table):
    levels: int | None = Field(None, ge=0, le=64)
    closed: bool = False
    in_mm: bool = False
    control_points: Rows
    transforms: list[Rows]
    displacements: list[Rows] | None = None
    detail: list[Rows] = Field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Model:
    ifs: Ifs
    polygon: Outline
    details: list[Floats]  # from the coarsest level
    levels: int  # with and without detail

    @classmethod
    def of(cls, outline: Outline, ifs: Ifs, dropped_levels: int) -> "Model":
        levels = ifs.levels_near(len(outline.points))
        polygon, details = ifs.analyse(outline.points, levels)
        return cls(ifs, outline._replace(points=polygon), details[: levels - dropped_levels], levels)

    def curve(self, levels: int | None = None) -> Outline:
        levels = _chosen_levels(levels, self.levels, self.ifs.control_points, self.ifs.branches)
        details = self.details[:levels]
        return self.polygon._replace(points=self.ifs.synthesise(self.polygon.points, details, levels - len(details)))

    def text(self) -> str:
        table = {"version": VERSION, "levels": self.levels, "closed": self.polygon.is_closed}
        table |= {"in_mm": self.polygon.is_in_mm}
        arrays: dict[str, Any] = {"control_points": self.polygon.points, "transforms": self.ifs.transforms}
        arrays |= {"displacements": self.ifs.displacements, "detail": self.details}
        lines = [f"{key} = {json.dumps(value)}" for key, value in table.items()]
        return "\n".join([*lines, *(f"{key} = {_listed(array)}" for key, array in arrays.items()), ""])


def _listed(values: Any, indent: str = "") -> str:
    """A row to a line, where tomli_w would give each number its own."""
    if isinstance(values, np.ndarray) and values.ndim == 1:
        return json.dumps(values.tolist())
    return "[\n" + "".join(f"{indent}  {_listed(part, indent + '  ')},\n" for part in values) + f"{indent}]"


def _chosen_levels(asked: int | None, own: int, points: int, branches: int) -> int:
    levels = own if asked is None else asked
    if points * branches**levels > MAX_POINTS:
        fault = f"{levels} levels would make more than the limit of {MAX_POINTS:,} points"
        raise TableError(fault, ("levels",)) if asked is None else PlumbagoError(f"{fault}; give fewer --levels")
    return levels


def _usual_levels(points: int, branches: int) -> int:
    return max(round(np.log(USUAL_POINTS / points) / np.log(branches)), 1)


def _array(key: str, values: list[Any], shapes: list[tuple[int, ...]], expected: str) -> Floats:
    try:
        array = np.array(values, np.float64)
    except ValueError:
        array = np.empty(0)
    if array.shape not in shapes:
        raise TableError(f"{key} must be {expected}", (key,))
    if np.abs(array).max() > MAX_COORDINATE:
        raise TableError(f"{key} holds a number beyond {MAX_COORDINATE:g}", (key,))
    return array


def _check_contracting(key: str, linear: Floats) -> None:
    factors = np.abs(np.linalg.eigvals(linear)).max(axis=1)
    if factors.max() > 1 - 1e-9:
        fault = f"{key}[{factors.argmax() + 1}] scales by {factors.max():.3g}; each must contract, by less than 1"
        raise TableError(fault, (key,))


def _plain_curve(table: _Plain, levels: int | None) -> Outline:
    count = max(len(table.maps), 2)
    expected = "two or more maps, each 2 rows of 3 numbers, or in 3-D 3 rows of 4"
    maps = _array("maps", table.maps, [(count, 2, 3), (count, 3, 4)], expected)
    _check_contracting("maps", maps[..., :-1])
    own = _usual_levels(1, count) if table.levels is None else table.levels
    return Outline(plain_attractor(maps, _chosen_levels(levels, own, 1, count)), table.closed)


def _ifs(table: _Projected, side: int) -> Ifs:
    count = max(len(table.transforms), 2)
    expected = f"two or more matrices of {side} rows of {side} numbers, for {side} control points"
    transforms = _array("transforms", table.transforms, [(count, side, side)], expected)
    sums = transforms.sum(axis=2, keepdims=True)
    for matrix, row, _ in np.argwhere(np.abs(sums - 1) > SUM_TOLERANCE)[:1]:
        fault = f"row {row + 1} of transforms[{matrix + 1}] sums to {sums[matrix, row, 0]:g}; each row must sum to 1"
        raise TableError(fault, ("transforms",))
    transforms = np.where(np.abs(sums - 1) > 1e-12, transforms / sums, transforms)  # thirds are typed as 0.3333
    if not table.detail:
        _check_contracting("transforms", transforms[:, :-1, :-1] - transforms[:, -1:, :-1])
    if table.displacements is None:
        if table.detail:
            raise TableError("displacements is missing, and detail needs it", ("detail",))
        return Ifs.of(transforms)
    shape = (count, side, side * (count - 1))
    expected = "{} matrices of {} rows of {} numbers".format(*shape)
    return Ifs(transforms, _array("displacements", table.displacements, [shape], expected))


def _model(table: _Projected) -> Model:
    side = max(len(table.control_points), 2)
    polygon = _array("control_points", table.control_points, [(side, 2), (side, 3)], "two or more rows of x, y (, z)")
    ifs, details = _ifs(table, side), []
    for level, rows in enumerate(table.detail):
        shape = (ifs.points_at(level + 1) - ifs.points_at(level), polygon.shape[1])
        details.append(_array("detail", rows, [shape], "{} rows of {} numbers at level {}".format(*shape, level + 1)))
    levels = max(_usual_levels(side, ifs.branches), len(details)) if table.levels is None else table.levels
    return Model(ifs, Outline(polygon, table.closed, table.in_mm), details, levels)


def read_curve(path: Path, levels: int | None = None) -> Outline:
    """The curve that a model of either kind makes."""
    file = TableFile.read(path, VERSION, MAX_MODEL_BYTES)
    table = file.validated(_Plain, file.table) if "maps" in file.table else file.validated(_Projected, file.table)
    with file.blaming(), np.errstate(all="ignore"):
        curve = _plain_curve(table, levels) if isinstance(table, _Plain) else _model(table).curve(levels)
        if not np.abs(curve.points).max() <= MAX_COORDINATE:
            raise PlumbagoError(f"its curve reaches beyond {MAX_COORDINATE:g}")
        if not np.ptp(curve.points, axis=0).max() > max(1e-12 * np.abs(curve.points).max(), 1e-100):
            raise PlumbagoError("its curve is a single point")
    return curve


def read_ifs(path: Path) -> Ifs:
    """One that can analyse other curves."""
    file = TableFile.read(path, VERSION, MAX_MODEL_BYTES)
    if "maps" in file.table:
        raise PlumbagoError(f"{path}: a plain IFS has no detail; use a model from 'curve fit --save-model'")
    table = file.validated(_Projected, file.table)
    with file.blaming(("transforms",)):
        ifs = _model(table).ifs
        if np.linalg.cond(ifs.matrix) > MAX_CONDITION:
            raise PlumbagoError("its transforms and displacements cannot be inverted, so it cannot analyse a curve")
    return ifs
