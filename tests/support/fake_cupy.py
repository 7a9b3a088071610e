"""A stand-in for CuPy that runs kernels in the emulator and never lets host and device arrays mix."""

import importlib
import sys
from contextlib import contextmanager
from types import ModuleType, SimpleNamespace

import numpy as np

from support.emulator import program


class DeviceArray:
    def __init__(self, values):
        if values.dtype.kind not in "biuf":
            raise ValueError(f"Unsupported dtype {values.dtype}")
        self._values = values

    shape = property(lambda self: self._values.shape)
    dtype = property(lambda self: self._values.dtype)
    flags = property(lambda self: self._values.flags)
    data = property(lambda self: SimpleNamespace(ptr=self._values.ctypes.data))

    def view(self, dtype):
        return DeviceArray(self._values.view(dtype))

    def __getitem__(self, index):
        return DeviceArray(self._values[index])

    def __setitem__(self, index, other):
        self._values[index] = _values_of(other)

    def __array__(self, *arguments, **options):
        raise TypeError("a device array cannot be used on the host")


def _values_of(array):
    if not isinstance(array, DeviceArray):
        raise TypeError(f"{type(array).__name__} is not a device array")
    return array._values


def _garbage(shape, dtype):
    values = np.empty(shape, dtype)
    values.view(np.uint8)[...] = 0xAB
    return DeviceArray(values)


def stand_in(order="forward", sanitised=False, edit=lambda source: source, launches=None, devices=1):
    """`edit` rewrites a kernel's source; the name of each kernel launched is appended to `launches`."""

    class RawKernel:
        def __init__(self, code, name, options=()):
            self._name, self._program = name, program(edit(code), name, sanitised)

        def __call__(self, grid, block, args):
            cells = []
            for argument, parameter in zip(args, self._program.parameters, strict=True):
                is_array = parameter.endswith("*")
                value = _values_of(argument) if is_array else np.asarray(argument)
                if value.dtype != parameter[:2] or not value.flags.c_contiguous or not (is_array or value.ndim == 0):
                    raise TypeError(f"{self._name} would misread {value.dtype} {value.shape} as {parameter}")
                cells.append(np.array(value.ctypes.data, np.uint64) if is_array else value)
            self._program.launch(grid, block, cells, order)
            if launches is not None:
                launches.append(self._name)

    module = ModuleType("cupy")
    module.ndarray, module.RawKernel, module.empty = DeviceArray, RawKernel, _garbage
    module.zeros = lambda shape, dtype: DeviceArray(np.zeros(shape, dtype))
    module.asarray = lambda a: a if isinstance(a, DeviceArray) else DeviceArray(np.array(a))
    module.asnumpy = lambda a: _values_of(a).copy()
    module.cuda = SimpleNamespace(
        runtime=SimpleNamespace(
            getDeviceCount=lambda: devices, getDevice=lambda: 0, getDeviceProperties=lambda _: {"name": b"Emulator"}
        ),
        get_current_stream=lambda: SimpleNamespace(synchronize=lambda: None),
    )
    return module


@contextmanager
def installed(**options):
    """Within this, Plumbago finds a GPU. Yields a fresh import of the cuda backend."""
    from plumbago.kernels import checked_cuda

    names = ("cupy", "plumbago.kernels.cuda", "plumbago.kernels.cuda.launch")
    before = {name: sys.modules.pop(name) for name in names if name in sys.modules}
    sys.modules["cupy"] = stand_in(**options)
    checked_cuda.cache_clear()
    try:
        yield importlib.import_module("plumbago.kernels.cuda")
    finally:
        for name in names:
            sys.modules.pop(name, None)
        sys.modules.update(before)
        checked_cuda.cache_clear()
