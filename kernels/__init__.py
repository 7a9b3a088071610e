"""Kernels behind one interface, and the choice among the three backends."""

from functools import cache

from plumbago.errors import PlumbagoError, unknown_name
from plumbago.kernels.interface import Backend

BACKEND_NAMES = ("auto", "cpu", "cuda", "numpy")
SELF_CHECK_FAILED = "self-check FAILED"


@cache
def checked_cuda() -> Backend | str:
    """The cuda backend once it has agreed with numpy on this GPU, or else the reason why it cannot run."""
    try:
        from plumbago.kernels.cuda import CudaBackend
        from plumbago.kernels.selfcheck import disagreements

        backend = CudaBackend()
        faults = disagreements(backend)
    except Exception as error:  # CuPy, NVRTC and the driver each raise their own kinds
        if isinstance(error, ModuleNotFoundError) and error.name == "cupy":
            return "CuPy is not installed; add the extra cuda12 or cuda13"
        return next((line.strip() for line in str(error).splitlines() if line.strip("= ")), type(error).__name__)
    return f"{SELF_CHECK_FAILED}: {'; '.join(faults)}" if faults else backend


def gpu_count() -> int:
    try:
        from plumbago.kernels.cuda import device_count

        return device_count()
    except Exception:  # no CuPy, or no driver
        return 0


def open_backend(name: str = "auto") -> Backend:
    """`auto` is cuda where that passes its self-check, else cpu."""
    if name not in BACKEND_NAMES:
        raise unknown_name("backend", name, BACKEND_NAMES)
    if name == "numpy":
        from plumbago.kernels.reference import NumpyBackend

        return NumpyBackend()
    if name != "cpu":
        cuda = checked_cuda()
        if not isinstance(cuda, str):
            return cuda
        if name == "cuda":
            raise PlumbagoError(f"the cuda backend cannot run: {cuda}")
    from plumbago.kernels.cpu import CpuBackend

    return CpuBackend()
