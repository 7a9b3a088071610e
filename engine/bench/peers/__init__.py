"""Other programs on the same work as Plumbago, each with the best of its settings."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from plumbago.bench.work import Rows, Work, best_in_turns
from plumbago.errors import PlumbagoError


def peer_module(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        advice = "add the extra peers, as with PLUMBAGO_EXTRAS=peers python tools/run.py bench"
        raise PlumbagoError(f"{error}; {advice}") from None


def row_of(work: str, own_ms: float, peer_ms: float, settings: str) -> dict[str, Any]:
    return {"work": work, "ms": own_ms, "peer_ms": peer_ms, "times_peer": peer_ms / own_ms, "peer_settings": settings}


def race(own: Mapping[str, Work], peers: Mapping[str, Work], runs: int) -> Rows:
    """Each of our works, warm, against the peer with whichever settings are fastest."""
    for work in own.values():
        work()
    times_ms = best_in_turns([*own.values(), *peers.values()], runs)
    peer_ms, settings = min(zip(times_ms[len(own) :], peers, strict=True))
    return [row_of(work, own_ms, peer_ms, settings) for work, own_ms in zip(own, times_ms, strict=False)]
