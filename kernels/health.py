"""What each backend can do on this machine."""

from typing import NamedTuple

from plumbago.kernels import SELF_CHECK_FAILED, checked_cuda, open_backend
from plumbago.kernels.jit import thread_count
from plumbago.kernels.selfcheck import disagreements


class Finding(NamedTuple):
    name: str
    report: str
    wrong: bool = False  # it runs, but disagrees with numpy


def examine() -> list[Finding]:
    faults, cuda = disagreements(open_backend("cpu")), checked_cuda()
    verdict = f"{SELF_CHECK_FAILED}: {'; '.join(faults)}" if faults else "self-check passed"
    return [
        Finding("numpy", "ready; the reference for the others"),
        Finding("cpu", f"{thread_count()} threads; {verdict}", bool(faults)),
        Finding("cuda", f"not available: {cuda}", cuda.startswith(SELF_CHECK_FAILED))
        if isinstance(cuda, str)
        else Finding("cuda", f"{cuda.device}; self-check passed"),
        Finding("auto", f"takes {open_backend().name}"),
    ]
