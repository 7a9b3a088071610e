"""CUDA without a GPU: the real compiler, the emulator, and the stand-in for CuPy; and proof that each can fail."""

import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import plumbago as pb
from plumbago.kernels.selfcheck import accumulated, disagreements
from support import cuda_resources, fake_cupy, needs
from support.marks import wave

KERNELS = cuda_resources.KERNELS
LEAST_OCCUPANCY = {"accumulate": 0.25}
BARRIERS = [
    "staged",
    "used",
    "summed",
    "cleared",
    "generated",
    "soaks are in",
    "soaks are done",
    "columns are coloured",
]
BARRIERS += ["picked up", "weighed", "offered", "shared out", "laid down"]


@pytest.fixture
def emulator():
    needs.emulator()


def replacing(old, new):
    sources = [(needs.ROOT / f"kernels/cuda/{name}.cu").read_text() for name in KERNELS]
    assert any(old in source for source in sources)
    return lambda source: source.replace(old, new)


@pytest.mark.parametrize("architecture", cuda_resources.LIMITS)
@pytest.mark.parametrize("name", KERNELS)
def test_compiles_through_nvrtc_without_spills_and_fills_the_gpu(name, architecture):
    needs.module("cupy", "nvrtc")
    log = cuda_resources.compiler_log(name, architecture)
    assert "warning" not in log
    assert re.findall(r"(\d+) bytes (?:stack frame|spill stores|spill loads)", log) == ["0"] * 3
    assert cuda_resources.resources_of(name, architecture).occupancy >= LEAST_OCCUPANCY.get(name, 0.5)


def test_only_the_cascade_computes_in_doubles():
    needs.module("cupy", "nvrtc")
    assert [name for name in KERNELS if cuda_resources.uses_doubles(name)] == ["accumulate"]


@pytest.mark.parametrize(
    ("architecture", "threads", "registers", "shared_bytes", "warps"),
    [
        (86, 256, 40, 0, 48),
        (86, 256, 41, 0, 40),
        (86, 64, 16, 0, 32),
        (80, 256, 32, 33 * 1024, 32),
        (75, 256, 8, 32769, 8),
    ],
)
def test_occupancy_is_bound_by_the_scarcest_resource(architecture, threads, registers, shared_bytes, warps):
    assert cuda_resources.resident_warps(architecture, threads, registers, shared_bytes) == warps


def test_a_missing_cufft_is_named():
    with fake_cupy.array_gpu():
        sys.modules["cupy.cuda.cufft"] = None
        with pytest.raises(pb.PlumbagoError, match=r"cannot load cuFFT .* add the extra"):
            pb.synthesize("heeger-bergen", size=(32, 32), example=np.random.default_rng(0).random((32, 32)))


def test_a_stream_or_a_device_that_other_threads_would_not_share_is_refused():
    with fake_cupy.installed(dry=True) as cuda:
        cuda.cupy.cuda.get_current_stream().ptr = cuda.cupy.cuda.runtime.streamPerThread
        with pytest.raises(pb.PlumbagoError, match="unset CUPY_CUDA_PER_THREAD_DEFAULT_STREAM"):
            pb.Drawing(size=(5, 5), backend="cuda")
        cuda.cupy.cuda.runtime.getDevice = lambda: 1
        with pytest.raises(RuntimeError, match="CUDA_VISIBLE_DEVICES"):
            cuda.CudaBackend()


def test_the_stand_in_offers_only_what_cupy_has():
    needs.module("cupy", "nvrtc")
    import cupy

    def check(fake, real):
        names = [name for name in vars(fake) if not name.startswith("_")]
        assert names
        for name in names:
            if isinstance(getattr(fake, name), SimpleNamespace):
                check(getattr(fake, name), getattr(real, name))
            assert hasattr(real, name), name

    fake = fake_cupy.stand_in()
    check(fake, cupy)
    check(fake.ndarray, cupy.ndarray)
    check(fake.cuda.get_current_stream(), cupy.cuda.Stream.null)
    check(fake.add, cupy.add)
    assert fake.cuda.runtime.streamPerThread == cupy.cuda.Stream.ptds.ptr
    check(fake.zeros(1, "f4").data, cupy.cuda.MemoryPointer)


@pytest.mark.parametrize(
    "mix",
    [
        lambda xp, device, host: host + device,
        lambda xp, device, host: device * host,
        lambda xp, device, host: device.__setitem__(slice(None), host),
        lambda xp, device, host: device[host > 0],
        lambda xp, device, host: host[device > 0],
        lambda xp, device, host: np.exp(device),
        lambda xp, device, host: np.stack([device, device]),
        lambda xp, device, host: np.ones(2) * device.sum(),
        lambda xp, device, host: xp.sort(host),
        lambda xp, device, host: xp.sum([1, 2]),
        lambda xp, device, host: xp.concatenate([device, host]),
        lambda xp, device, host: xp.exp(device, out=host),
        lambda xp, device, host: xp.fft.rfft(host),
    ],
)
def test_the_stand_in_keeps_host_and_device_apart(mix):
    xp = fake_cupy.stand_in()
    with pytest.raises(TypeError):
        mix(xp, xp.zeros(3, np.float32), np.ones(3))


def run_sanitised(old="", new=""):
    libraries = [
        subprocess.check_output(["g++", f"-print-file-name={name}.so"], text=True).strip()
        for name in ("libasan", "libstdc++")
    ]
    if not Path(libraries[0]).is_absolute():
        needs.lacking("g++ has no AddressSanitizer")
    script = (
        "from plumbago.kernels.selfcheck import disagreements, matched; from support import fake_cupy\n"
        f"with fake_cupy.installed(sanitised=True, edit=lambda source: source.replace({old!r}, {new!r})) as cuda:\n"
        "    matched(cuda.CudaBackend(), 1, 70, 9); print(disagreements(cuda.CudaBackend()))"
    )
    environment = {"LD_PRELOAD": " ".join(libraries), "ASAN_OPTIONS": "detect_leaks=0"}
    environment["PYTHONPATH"] = str(needs.ROOT / "tests")
    return subprocess.run([sys.executable, "-c", script], env=os.environ | environment, capture_output=True, text=True)


def test_clean_under_address_sanitizer(emulator):
    result = run_sanitised()
    assert (result.returncode, result.stdout) == (0, "[]\n"), result.stderr


def test_address_sanitizer_sees_an_overrun_of_shared_memory(emulator):
    assert re.search(
        "AddressSanitizer|out of bounds",
        run_sanitised("texel < count; texel += WARP *", "texel <= count; texel += WARP *").stderr,
    )


@pytest.mark.parametrize("barrier", BARRIERS)
def test_the_emulator_misses_no_barrier(emulator, barrier):
    with fake_cupy.installed(order="random", edit=replacing(f"__syncthreads();  // {barrier}", "")) as cuda:
        # Matching takes addresses from shared memory, so without its barriers it would crash rather than differ.
        backend = cuda.CudaBackend()
        backend.match_blocks = lambda *arguments: None
        assert [fault for fault in disagreements(backend) if "matching" not in fault]


def test_the_emulator_refuses_a_divergent_barrier(emulator):
    edit = replacing("__syncthreads();  // summed", "if (column < 32) __syncthreads();")
    with fake_cupy.installed(edit=edit) as cuda, pytest.raises(RuntimeError, match="barrier"):
        disagreements(cuda.CudaBackend())


def test_floats_decide_an_ellipse_exactly_as_doubles_do(emulator):
    def field(doubt):
        with fake_cupy.installed(edit=replacing("DOUBT = 2e-5f", f"DOUBT = {doubt}")) as cuda:
            return accumulated(cuda.CudaBackend())

    assert np.array_equal(field("2e-5f"), field("1e9f"))


def test_launches_are_checked(emulator):
    with fake_cupy.installed() as cuda:
        backend = cuda.CudaBackend()
        addresses, marks = np.zeros(4, np.uint64), backend.to_device(np.zeros(4, np.uint32))
        wrong = [(table, 0, marks) for table in (backend.to_device(addresses), addresses.view(np.int64))]
        wrong += [(addresses, 0, array) for array in (np.zeros(4, np.uint32), marks[::2], marks.view(np.int32))]
        for arguments in [*wrong, (addresses, 0.5, marks), ()]:
            with pytest.raises(TypeError, match="read_marks takes"):
                backend._read_marks((1,), (64,), *arguments)


def test_auto_takes_a_working_gpu_and_a_batch_is_one_launch(emulator):
    launches = []
    with fake_cupy.installed(launches=launches):
        drawing = pb.Drawing(size=(80, 10), dpi=100)
        launches.clear()
        drawing.draw([wave(2, 78, y) for y in (3, 5, 7)])
    assert drawing.backend == "cuda"
    assert launches == ["match_blocks", "match_blocks", "deposit"]


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"devices": 0}, "no CUDA device"), ({"edit": replacing("SOFTNESS = 1.0f", "SOFTNESS = 2.0f")}, "self-check")],
)
def test_a_gpu_that_cannot_be_trusted(emulator, options, reason):
    with fake_cupy.installed(**options):
        assert pb.Drawing(size=(5, 5)).backend == "cpu"
        with pytest.raises(pb.PlumbagoError, match=reason):
            pb.Drawing(size=(5, 5), backend="cuda")
