"""The one way that kernels are launched. RawKernel itself checks neither types nor strides."""

from importlib.resources import files
from typing import Any

import cupy
import numpy as np

OPTIONS = ("-std=c++17",)
HEADER = "tiles.cuh"


def source_of(name: str) -> str:
    """With our header pasted in: CuPy's cache would not notice a change to a file that is included."""
    folder = files("plumbago.kernels.cuda")
    source, header = (folder.joinpath(file).read_text(encoding="utf-8") for file in (f"{name}.cu", HEADER))
    return source.replace(f'#include "{HEADER}"', header)


class Kernel:
    def __init__(self, name: str, *parameters: str) -> None:
        """The kernel in `name`.cu. A parameter is a dtype, followed by "*" if it is an array."""
        self._name, self._parameters = name, parameters
        self._kernel = cupy.RawKernel(source_of(name), name, options=OPTIONS)

    def _checked(self, position: int, argument: Any) -> Any:
        parameter = self._parameters[position]
        if not parameter.endswith("*"):
            if isinstance(argument, int):
                return np.dtype(parameter).type(argument)  # raises rather than wrap around
        elif isinstance(argument, cupy.ndarray) and argument.dtype == parameter[:-1] and argument.flags.c_contiguous:
            return argument
        given = f"{type(argument).__module__}.{type(argument).__name__} {getattr(argument, 'dtype', '')}".strip()
        raise TypeError(f"{self._name} takes a contiguous {parameter} as argument {position}, not this {given}")

    def __call__(self, grid: tuple[int, ...], block: tuple[int, ...], *arguments: Any) -> None:
        if len(arguments) != len(self._parameters):
            raise TypeError(f"{self._name} takes {len(self._parameters)} arguments, not {len(arguments)}")
        checked = tuple(self._checked(position, argument) for position, argument in enumerate(arguments))
        if all(grid):  # CUDA refuses an empty grid
            self._kernel(grid, block, checked)
