"""A stand-in for CuPy that runs kernels in the emulator and never lets host and device arrays mix."""

import importlib
import sys
from contextlib import contextmanager
from types import ModuleType, SimpleNamespace
from unittest.mock import patch

import numpy as np

from support.device_arrays import DeviceArray, array_functions, downloaded, traffic, values_of
from support.emulator import program


def _garbage(shape, dtype=float):
    values = np.empty(shape, dtype)
    values.reshape(-1).view(np.uint8)[...] = 0xAB
    return DeviceArray(values)


def stand_in(order="forward", sanitised=False, edit=lambda source: source, launches=None, devices=1, dry=False):
    """`edit` rewrites a kernel's source; the name of each kernel launched is appended to `launches`.

    With `dry`, kernels are neither built nor run, and their results are 0.
    """

    class RawKernel:
        def __init__(self, code, name, options=()):
            self._name, self._program = name, None if dry else program(edit(code), name, sanitised)

        def __call__(self, grid, block, args):
            if not all(isinstance(each, tuple) for each in (grid, block, args)):
                raise TypeError("CuPy takes a grid, a block and arguments as tuples")
            if not dry:
                self._run(grid, block, args)
            elif launches is None:
                raise RuntimeError(f"{self._name} was launched, but nobody asked for launches to be counted")
            else:
                values_of(args[-1])[...] = 0  # every kernel that has a result takes it last
            traffic["launches"] += 1
            if launches is not None:
                launches.append(self._name)

        def _run(self, grid, block, args):
            cells = []
            for argument, parameter in zip(args, self._program.parameters, strict=True):
                is_array = parameter.endswith("*")
                value = values_of(argument) if is_array else np.asarray(argument)
                if value.dtype != parameter[:2] or not value.flags.c_contiguous or not (is_array or value.ndim == 0):
                    raise TypeError(f"{self._name} would misread {value.dtype} {value.shape} as {parameter}")
                cells.append(np.array(value.ctypes.data, np.uint64) if is_array else value)
            self._program.launch(grid, block, cells, order)

    module = ModuleType("cupy")
    module.ndarray, module.RawKernel, module.empty = DeviceArray, RawKernel, _garbage
    vars(module).update(array_functions())
    module.asnumpy = downloaded
    stream = SimpleNamespace(ptr=0, synchronize=lambda: traffic.update(waits=1))
    module.cuda = SimpleNamespace(
        runtime=SimpleNamespace(
            getDeviceCount=lambda: devices,
            getDevice=lambda: 0,
            getDeviceProperties=lambda _: {"name": b"Emulator"},
            streamPerThread=2,
        ),
        get_current_stream=lambda: stream,
    )
    return module


@contextmanager
def installed(**options):
    """Within this, Plumbago finds a GPU. Yields a fresh import of the cuda backend."""
    from plumbago.kernels import checked_cuda

    names = ("cupy", "cupy.cuda.cufft", "plumbago.kernels.cuda", "plumbago.kernels.cuda.launch")
    before = {name: sys.modules.pop(name) for name in names if name in sys.modules}
    sys.modules["cupy"], sys.modules["cupy.cuda.cufft"] = stand_in(**options), ModuleType("cufft")
    checked_cuda.cache_clear()
    try:
        yield importlib.import_module("plumbago.kernels.cuda")
    finally:
        for name in names:
            sys.modules.pop(name, None)
        sys.modules.update(before)
        checked_cuda.cache_clear()


@contextmanager
def array_gpu(dry_launches=None):
    """Like `installed`, for code that needs only `backend.xp`: no kernel is compiled, so it is quick and runs anywhere.

    Yields the backend, which `open_backend` gives for "cuda" and "auto" too. Kernels are refused, unless there is a
    list of `dry_launches` to note them in.
    """
    with installed(dry=True, launches=dry_launches) as cuda:
        backend = cuda.CudaBackend()
        with patch("plumbago.kernels.checked_cuda", lambda: backend):
            yield backend
