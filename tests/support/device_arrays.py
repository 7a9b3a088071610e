"""The arrays and array functions of the stand-in for CuPy. numpy computes, but no array of numpy's gets in or out.

A name that is missing can be added to a list here; a test checks them all against the real CuPy.
"""

from collections import Counter
from types import SimpleNamespace

import numpy as np
import scipy.fft

SHARED = """
    bool_ complex64 complex128 e float32 float64 inf int8 int16 int32 int64 intp nan newaxis pi uint8 uint16 uint32
    uint64
"""
MAKERS = "arange eye full linspace ones zeros"
FUNCTIONS = """
    all angle any argmax argmin argpartition argsort around ascontiguousarray bincount broadcast_to clip concatenate
    copyto count_nonzero cumsum diag diff digitize dot einsum empty_like expand_dims flatnonzero flip full_like
    histogram imag interp max mean median meshgrid min moveaxis nonzero ones_like outer pad partition percentile prod
    quantile ravel real repeat reshape roll round searchsorted sort squeeze stack std sum swapaxes take
    take_along_axis tensordot tile transpose unique var where zeros_like
"""
UFUNCS = """
    abs absolute add arccos arcsin arctan arctan2 ceil conj cos divide exp exp2 expm1 floor floor_divide hypot
    isfinite isnan log log10 log1p log2 logical_and logical_not logical_or matmul maximum minimum mod multiply
    negative power rint sign sin sqrt square subtract tan tanh
"""
TRANSFORMS = "fft fft2 fftn fftshift ifft ifft2 ifftn ifftshift irfft irfft2 irfftn rfft rfft2 rfftn"
METHODS = """
    all any argmax argmin argsort astype clip conj copy cumsum dot fill flatten max mean min prod ravel repeat reshape
    round sort squeeze std sum swapaxes take transpose var view
"""
ARITHMETIC = "add and floordiv lshift matmul mod mul or pow rshift sub truediv xor"
OPERATORS = "abs eq ge getitem gt invert le lt ne neg setitem"
OPTIONS_THAT_CUPY_LACKS = {"initial", "overwrite_x", "stable", "where", "workers"}
WAITS = {"bincount": 2, "flatnonzero": 1, "histogram": 2, "nonzero": 1, "unique": 1}
"""The least number of times that these wait for the GPU in CuPy, since the host must know a size or a range."""
VIEWS = {"__getitem__", "broadcast_to", "expand_dims", "moveaxis", "ravel", "reshape", "squeeze", "transpose", "view"}
SCATTERED_TYPES = "int32 uint32 uint64 float16 float32 float64"

traffic = Counter()
"""launches, array calls (which launch CuPy's own kernels), uploads, bytes up, downloads, bytes down, and waits."""


class DeviceArray:
    __array_ufunc__ = __hash__ = None

    def __init__(self, values):
        if values.dtype.kind not in "biufc":
            raise ValueError(f"Unsupported dtype {values.dtype}")
        self._values = values

    shape = property(lambda self: self._values.shape)
    dtype = property(lambda self: self._values.dtype)
    flags = property(lambda self: self._values.flags)
    ndim = property(lambda self: self._values.ndim)
    size = property(lambda self: self._values.size)
    data = property(lambda self: SimpleNamespace(ptr=self._values.ctypes.data))
    T = property(lambda self: DeviceArray(self._values.T))
    real = property(lambda self: DeviceArray(self._values.real))
    imag = property(lambda self: DeviceArray(self._values.imag))

    def __len__(self):
        return len(self._values)

    def __iter__(self):
        return (self[index] for index in range(len(self)))

    def __array__(self, *arguments, **options):
        raise TypeError("a device array cannot be used on the host")


def values_of(array):
    if not isinstance(array, DeviceArray):
        raise TypeError(f"{type(array).__name__} is not a device array")
    return array._values


def _unwrapped(value):
    if isinstance(value, list | tuple):
        return type(value)(map(_unwrapped, value))
    return values_of(value) if isinstance(value, DeviceArray | np.ndarray) else value


def _wrapped(value):
    """As in CuPy, a reduction gives an array of no dimensions, which is still on the device."""
    if isinstance(value, list | tuple):
        return tuple(map(_wrapped, value))
    return DeviceArray(np.asarray(value)) if isinstance(value, np.ndarray | np.generic) else value


def _on_device(function, reads_arrays=True):
    def call(*arguments, **options):
        if lacking := OPTIONS_THAT_CUPY_LACKS & set(options):
            raise TypeError(f"CuPy has no option {lacking.pop()}")
        if reads_arrays and isinstance(arguments[0], list | tuple):
            list(map(values_of, arguments[0]))
        result = function(*_unwrapped(arguments), **{key: _unwrapped(item) for key, item in options.items()})
        name = function.__name__
        is_view = name in VIEWS and np.may_share_memory(result, values_of(arguments[0]))
        is_masked = name == "__getitem__" and getattr(arguments[1], "dtype", None) == np.bool_
        traffic.update({"array calls": not is_view, "waits": WAITS.get(name, 0) + is_masked})
        return _wrapped(result)

    return call


def downloaded(array):
    traffic.update({"downloads": 1, "bytes down": values_of(array).nbytes, "waits": 1})
    return values_of(array).copy()


def _to_host(name):
    return lambda self: getattr(downloaded(self), name)()


_operators = OPERATORS.split() + [side + name for name in ARITHMETIC.split() for side in ("", "r", "i")]
for _name in METHODS.split() + [f"__{name}__" for name in _operators]:
    setattr(DeviceArray, _name, _on_device(getattr(np.ndarray, _name)))
for _name in ("__bool__", "__float__", "__int__", "item", "tolist"):
    setattr(DeviceArray, _name, _to_host(_name))


def _asarray(array, dtype=None):
    if isinstance(array, DeviceArray):
        return DeviceArray(np.asarray(array._values, dtype))
    values = np.array(array, dtype)
    traffic.update({"uploads": 1, "bytes up": values.nbytes})
    return DeviceArray(values)


def _add_at(array, indices, value):
    if array.dtype.name not in SCATTERED_TYPES.split():
        raise TypeError(f"CuPy's add.at takes only {SCATTERED_TYPES}")
    _on_device(np.add.at)(array, indices, value)


def array_functions():
    def offered(module, names, **options):
        return {name: _on_device(getattr(module, name), **options) for name in names.split()}

    functions = {
        **{name: getattr(np, name) for name in SHARED.split()},
        **offered(np, MAKERS, reads_arrays=False),
        **offered(np, FUNCTIONS + UFUNCS),
        "asarray": _asarray,
        "fft": SimpleNamespace(**offered(scipy.fft, TRANSFORMS), **offered(np.fft, "fftfreq rfftfreq")),
        "linalg": SimpleNamespace(**offered(np.linalg, "eigh inv norm solve svd")),
    }
    functions["add"].at = _add_at
    return functions
