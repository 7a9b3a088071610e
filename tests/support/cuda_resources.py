"""What each CUDA kernel needs of a multiprocessor, according to ptxas, and how many of its warps then fit on one."""

import io
import re
from functools import cache
from typing import NamedTuple

from support.needs import ROOT

KERNELS = sorted(path.stem for path in (ROOT / "kernels/cuda").glob("*.cu"))
WARP, REGISTERS, SCHEDULERS, REGISTER_UNIT = 32, 65536, 4, 256


class Limits(NamedTuple):
    """Of one multiprocessor."""

    warps: int
    blocks: int
    shared_kib: int
    reserved_bytes: int = 1024  # of shared memory, for each block
    shared_unit: int = 128


LIMITS = {
    75: Limits(32, 16, 64, 0, 256),
    80: Limits(64, 32, 164),
    86: Limits(48, 16, 100),
    89: Limits(48, 24, 100),
    90: Limits(64, 32, 228),
    100: Limits(64, 32, 228),
    120: Limits(48, 24, 100),
}


class Resources(NamedTuple):
    threads: int
    registers: int
    shared_bytes: int
    occupancy: float


def _compiled(name, method, *options):
    """With the options that CuPy adds to a RawKernel's."""
    from cupy._core.core import assemble_cupy_compiler_options
    from cupy.cuda import compiler

    from plumbago.kernels.cuda.launch import OPTIONS, source_of

    usual = (*assemble_cupy_compiler_options(OPTIONS), "-ftz=true", "--device-as-default-execution-space")
    code, _ = compiler._NVRTCProgram(source_of(name), method=method).compile((*usual, *options), log := io.StringIO())
    return code, log.getvalue()


@cache
def compiler_log(name, architecture):
    binary, log = _compiled(name, "cubin", f"-arch=sm_{architecture}", "--ptxas-options=-v")
    assert binary.startswith(b"\x7fELF")
    return log


@cache
def _ptx(name):
    return _compiled(name, "ptx", f"-arch=compute_{min(LIMITS)}")[0].decode()


def uses_doubles(name):
    return ".f64" in _ptx(name)


def _rounded_up(value, unit):
    return -(-value // unit) * unit


def resident_warps(architecture, threads, registers, shared_bytes):
    limits, warps = LIMITS[architecture], threads // WARP
    by_registers = REGISTERS // SCHEDULERS // _rounded_up(registers * WARP, REGISTER_UNIT) * SCHEDULERS // warps
    by_shared = (
        limits.shared_kib * 1024 // max(_rounded_up(shared_bytes + limits.reserved_bytes, limits.shared_unit), 1)
    )
    return warps * min(limits.blocks, limits.warps // warps, by_registers, by_shared)


def resources_of(name, architecture):
    log, threads = compiler_log(name, architecture), int(re.search(r"\.maxntid (\d+)", _ptx(name))[1])
    registers, shared = int(re.search(r"Used (\d+) registers", log)[1]), re.search(r"(\d+) bytes smem", log)
    needs = (threads, registers, int(shared[1]) if shared else 0)
    return Resources(*needs, resident_warps(architecture, *needs) / LIMITS[architecture].warps)
