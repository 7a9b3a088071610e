"""Makes each call of a backend's kernel a span."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from plumbago.kernels.interface import Backend
from plumbago.profiling import KERNEL, is_listening, span

Method = TypeVar("Method", bound=Callable[..., Any])


def timed(kernel: Method) -> Method:
    """A GPU returns before it is done, so it is waited for, but only while somebody is measuring."""

    @wraps(kernel)
    def run(backend: Backend, *arguments: Any, **named: Any) -> Any:
        if not is_listening():
            return kernel(backend, *arguments, **named)
        backend.wait()  # what is still queued is not this kernel's
        with span(kernel.__name__, KERNEL, backend=backend.name):
            result = kernel(backend, *arguments, **named)
            backend.wait()
        return result

    return cast(Method, run)
