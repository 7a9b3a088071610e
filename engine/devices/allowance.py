"""Keeps a flood of packets from taking the processor."""

import math

MAX_PACKETS_PER_S, MAX_BYTES_PER_S = 4000, 1 << 20
SAVED_S = 4.0
"""Packets wait in the system's buffer while Python is held up, and then come at once."""


class Allowance:
    def __init__(self) -> None:
        self._spent_until_s = -math.inf

    def admits(self, size: int, now_s: float) -> bool:
        cost_s = max(1 / MAX_PACKETS_PER_S, size / MAX_BYTES_PER_S)
        if (until_s := max(self._spent_until_s, now_s - SAVED_S) + cost_s) > now_s:
            return False
        self._spent_until_s = until_s
        return True
