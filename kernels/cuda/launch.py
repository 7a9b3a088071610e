"""The one way that kernels are launched. RawKernel itself checks neither types nor strides."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import cupy
import numpy as np

from plumbago.kernels.interface import Array, DeviceArray

OPTIONS = ("-std=c++17",)
HEADER = "tiles.cuh"
ALIGNMENT = 16


def source_of(name: str) -> str:
    """With our header pasted in: CuPy's cache would not notice a change to a file that is included."""
    folder = files("plumbago.kernels.cuda")
    source, header = (folder.joinpath(file).read_text(encoding="utf-8") for file in (f"{name}.cu", HEADER))
    return source.replace(f'#include "{HEADER}"', header)


def _uploaded_together(tables: Sequence[Array]) -> list[DeviceArray]:
    """Flat. Each `cupy.asarray` takes pinned memory, a copy and an event, however small the array."""
    ends = np.cumsum([(table.nbytes // ALIGNMENT + 1) * ALIGNMENT for table in tables]).tolist()
    parts, parcel = list(map(slice, [0, *ends], ends)), np.zeros(ends[-1], np.uint8)
    for table, part in zip(tables, parts, strict=True):
        parcel[part].view(table.dtype)[: table.size] = table.ravel()
    on_device = cupy.asarray(parcel)
    return [on_device[part].view(table.dtype) for table, part in zip(tables, parts, strict=True)]


class Kernel:
    def __init__(self, name: str, *parameters: str) -> None:
        """The kernel in `name`.cu.

        A parameter is a dtype; then "*" for an array on the device, or "[]" for a table on the host that is only read.
        """
        self._name, self._parameters = name, parameters
        self._tables = [position for position, parameter in enumerate(parameters) if parameter.endswith("[]")]
        self._kernel = cupy.RawKernel(source_of(name), name, options=OPTIONS)

    def _checked(self, position: int, argument: Any) -> Any:
        parameter = self._parameters[position]
        if parameter.endswith("[]"):
            if isinstance(argument, np.ndarray) and argument.dtype == parameter[:-2]:
                return argument
        elif parameter.endswith("*"):
            if isinstance(argument, cupy.ndarray) and argument.dtype == parameter[:-1] and argument.flags.c_contiguous:
                return argument
        elif isinstance(argument, int | np.integer):
            return np.dtype(parameter).type(int(argument))  # raises rather than wrap around
        given = f"{type(argument).__module__}.{type(argument).__name__} {getattr(argument, 'dtype', '')}".strip()
        raise TypeError(f"{self._name} takes a contiguous {parameter} as argument {position}, not this {given}")

    def __call__(self, grid: tuple[int, ...], block: tuple[int, ...], *arguments: Any) -> None:
        if len(arguments) != len(self._parameters):
            raise TypeError(f"{self._name} takes {len(self._parameters)} arguments, not {len(arguments)}")
        checked = [self._checked(position, argument) for position, argument in enumerate(arguments)]
        if all(grid):  # CuPy would launch one block in place of none
            uploaded = _uploaded_together([checked[position] for position in self._tables])
            for position, table in zip(self._tables, uploaded, strict=True):
                checked[position] = table
            self._kernel(grid, block, tuple(checked))
