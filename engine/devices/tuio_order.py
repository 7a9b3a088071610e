"""Tells a TUIO sender's late and repeated frames from those of its next run."""

import math
from enum import Enum, auto

REMEMBERED_FRAMES = 256
STRAGGLING_FRAMES = 4
"""The parts of a frame that was split over several packets may be this far behind."""
LATEST_S = 0.5
"""No packet is later than this, so lower numbers after such a pause are a new run's."""


class Turn(Enum):
    NEXT = auto()
    STALE = auto()
    RESTARTED = auto()


class FrameOrder:
    def __init__(self) -> None:
        self._contents: dict[int, int] = {}
        self._newest, self._newest_s = 0, -math.inf

    def _turn_of(self, number: int, content: int, now_s: float) -> Turn:
        behind, seen = self._newest - number, self._contents.get(number)
        if behind > 0 and (behind >= REMEMBERED_FRAMES or now_s - self._newest_s > LATEST_S):
            return Turn.RESTARTED
        if behind > STRAGGLING_FRAMES and seen not in (None, content):
            return Turn.RESTARTED
        return Turn.STALE if behind > 0 or seen == content else Turn.NEXT

    def continues_with(self, number: int) -> bool:
        return 0 < self._newest < number <= self._newest + STRAGGLING_FRAMES

    def admit(self, number: int, content: int, now_s: float) -> Turn:
        """`content` is a hash of the frame."""
        if number < 1:
            return Turn.NEXT
        turn = self._turn_of(number, content, now_s)
        if turn is Turn.RESTARTED:
            self._contents.clear()
        if turn is not Turn.STALE:
            self._newest, self._newest_s, self._contents[number] = number, now_s, content
            if len(self._contents) > REMEMBERED_FRAMES:
                del self._contents[next(iter(self._contents))]
        return turn
