"""Kernels as spans."""

import pytest

from plumbago.kernels import open_backend
from plumbago.kernels.selfcheck import disagreements, matched
from plumbago.profiling import KERNEL, listening
from support import fake_cupy, needs

KERNELS = {"deposit", "soak", "smear", "read_marks", "read_colours", "match_blocks", "accumulate"}


@pytest.fixture
def gpu():
    """A backend, and the launches and waits that it asks of the device."""
    needs.emulator()
    with fake_cupy.installed(launches=(events := [])) as cuda:
        stream = cuda.cupy.cuda.get_current_stream()
        stream.synchronize = lambda: events.append("wait")
        cuda.cupy.cuda.get_current_stream = lambda: stream
        yield cuda.CudaBackend(), events


def kernels_heard(backend):
    with listening((heard := []).append):
        assert disagreements(backend) == []
    return {each.name for each in heard if each.category == KERNEL and each.details["backend"] == backend.name}


@pytest.mark.parametrize("name", ["numpy", "cpu"])
def test_every_kernel_is_a_span(name):
    assert kernels_heard(open_backend(name)) == KERNELS


def test_every_kernel_of_a_gpu_is_a_span(gpu):
    assert kernels_heard(gpu[0]) == KERNELS


def test_a_gpu_is_waited_for_only_while_somebody_listens(gpu):
    backend, events = gpu
    matched(backend, 1, 70, 9)
    assert events == ["match_blocks"]
    events.clear()
    with listening(lambda _: events.append("span ends")):
        matched(backend, 1, 70, 9)
    assert events == ["wait", "match_blocks", "wait", "span ends"]
