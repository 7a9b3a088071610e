"""Gives each pen's samples to the sheet, the view or the panel."""

import math
import time
from collections import deque
from collections.abc import Callable, Hashable

from plumbago.app import pen_lines
from plumbago.app.canvas import Canvas, Drag
from plumbago.app.hands import Doing, Hand, Stage
from plumbago.app.leaning import axes_at, tilt_on_sheet_deg
from plumbago.app.pen_stroke import PenStroke
from plumbago.app.workspace import Workspace
from plumbago.devices.echoes import Echoes
from plumbago.devices.feel import Feel, load_feel, save_feel
from plumbago.devices.palms import Palms
from plumbago.devices.samples import PenSample, PenSource
from plumbago.devices.senses import Senses
from plumbago.errors import PlumbagoError
from plumbago.media.tools import FINGER, Tool
from plumbago.view.camera import Point
from plumbago.view.overlay import Line

BARREL_DRAGS = {0b01: Drag.PAN, 0b10: Drag.TURN}
NOWHERE = (-1e6, -1e6)
"""Letting go of a button here does not click it."""
SAMPLES_TO_A_FRAME, SAMPLES_TO_A_LIFT = 1024, 64
"""The rest wait for the next, so that no flood keeps the window from its keys. Ending a stroke counts as many."""
MAX_DEVICES = 256
"""Whose senses are remembered. A tracker may call itself something new in every packet."""


class Pens:
    def __init__(
        self, source: Echoes, workspace: Workspace, canvas: Canvas, stage: Stage, say: Callable[[str], None]
    ) -> None:
        self._source, self._workspace, self._canvas, self._stage, self._say = source, workspace, canvas, stage, say
        self._hands: dict[Hashable, Hand] = {}
        self._backlog: deque[PenSample] = deque()
        self._senses: dict[tuple[str, bool], Senses] = {}
        self._palms, self._px_per_mm, self._tail_until_s = Palms(), stage.px_per_real_mm, math.inf
        self._room = SAMPLES_TO_A_FRAME
        self._on_panel: object = None
        self._kept_feel: Feel | None = None
        try:
            self.feel = self._kept_feel = load_feel()
        except PlumbagoError as error:
            self.feel = Feel()
            say(f"{error}; the pens keep their defaults, and the file is left as it is")

    @property
    def connected(self) -> list[str]:
        return self._source.pens.name.splitlines()

    @property
    def outlines_pointer(self) -> bool:
        """Whether the system's pointer is following a pen over the sheet."""
        return any(hand.sample.echoed and not (hand.on_gui or hand.sample.finger) for hand in self._hands.values())

    def add(self, source: PenSource) -> None:
        """It is closed with the rest."""
        self._source.pens.add(source)

    def _senses_of(self, sample: PenSample) -> Senses:
        """A table that senses the pressure of pens need not sense that of fingers."""
        if (kind := (sample.device, sample.finger)) not in self._senses:
            if len(self._senses) >= MAX_DEVICES:
                del self._senses[next(iter(self._senses))]
            self._senses[kind] = Senses(sample.device, self._say)
        return self._senses[kind]

    def _smudges(self, sample: PenSample) -> bool:
        return sample.finger and self.feel.touches_smudge

    def _tool_of(self, sample: PenSample) -> Tool:
        """Fingers cannot be told apart, so none has a tool of its own."""
        case = self._workspace.case
        if sample.finger:
            return case.slots[FINGER] if self._smudges(sample) else case.tool
        return case.eraser if sample.eraser else case.held_by(sample.identity)

    @property
    def _holder_is_on_gui(self) -> bool:
        holder = self._workspace.case.holder
        return any(hand.on_gui and hand.sample.identity == holder for hand in self._hands.values())

    def _turn_case_to(self, hand: Hand) -> None:
        """The panel shows the tool of the pen that is over it, or else of one that has the sheet to itself."""
        case, sample = self._workspace.case, hand.sample
        if sample.finger or sample.eraser:  # these choose as the mouse does
            return
        if hand.doing is Doing.PRESSING_GUI:
            case.lend(sample.identity, sample.t_s)
        elif self._gui_is_free and not self._stage.controls.gui_is_busy and not self._holder_is_on_gui:
            (case.show if hand.on_gui else case.hear)(sample.identity, sample.t_s)

    def _tilt_deg(self, hand: Hand) -> Point:
        """On the sheet. A device that senses none leans as the panel says."""
        turn_deg = self._canvas.camera.turn_deg
        if self._smudges(hand.sample):
            return 0.0, 0.0
        if not self._senses_of(hand.sample).tilt:
            return self._workspace.mouse.tilt_on_sheet_deg(turn_deg)
        hand.axes = hand.axes or axes_at(hand.sample, hand.place, self._stage.locate)
        return tilt_on_sheet_deg(hand.sample.tilt_deg, hand.axes, turn_deg)

    def _real_mm(self, place: Point) -> Point:
        return place[0] / self._px_per_mm, place[1] / self._px_per_mm

    def _is_palm(self, hand: Hand, t_s: float) -> bool:
        if not (self.feel.palm_rejection and hand.sample.finger):
            return False
        age_s = t_s - hand.doing.began_s if isinstance(hand.doing, PenStroke) else 0.0
        moved_mm = math.dist(hand.place, hand.landed_at) / self._px_per_mm
        return hand.sample.palm or self._palms.is_palm(self._real_mm(hand.place), t_s, age_s, moved_mm)

    def _take_back(self, palm: Hand) -> None:
        if isinstance(palm.doing, PenStroke):
            palm.doing.cancel()
            self._room -= SAMPLES_TO_A_LIFT
        elif palm.doing is Doing.PRESSING_GUI:
            self._stage.controls.point_gui(NOWHERE, False)
        palm.doing = Doing.NOTHING

    def _reject_palms(self, t_s: float) -> None:
        for hand in self._hands.values():
            if hand.doing not in (Doing.HOVERING, Doing.NOTHING) and self._is_palm(hand, t_s):
                self._take_back(hand)

    @property
    def _gui_is_free(self) -> bool:
        return all(hand.doing is not Doing.PRESSING_GUI for hand in self._hands.values())

    def _begun(self, hand: Hand) -> Doing | Drag | PenStroke:
        """What a pen does that has just landed, or whose barrel has just been pressed."""
        sample, hand.landed_at = hand.sample, hand.place
        if self._is_palm(hand, sample.t_s):
            return Doing.NOTHING
        if hand.on_gui:
            return Doing.PRESSING_GUI if sample.touching and self._gui_is_free else Doing.NOTHING
        self._stage.controls.end_typing(hand.place)
        drag = BARREL_DRAGS.get(sample.buttons, Drag.LAMP) if sample.buttons else self._stage.controls.drag_by_keys()
        if drag is not Drag.DRAW:
            is_moving = any(isinstance(other.doing, Drag) for other in self._hands.values())
            return Doing.NOTHING if is_moving else drag  # two fingers would slide the sheet twice as far
        if not (self._canvas.takes_strokes and self._workspace.accepts(tool := self._tool_of(sample))):
            return Doing.NOTHING
        stroke = PenStroke(self._workspace, tool, sample, self.feel, self._senses_of(sample), self._px_per_mm)
        self._canvas.adopt(stroke)
        return stroke

    def _finish(self, hand: Hand) -> None:
        if isinstance(hand.doing, PenStroke):
            hand.doing.lift()
            self._room -= SAMPLES_TO_A_LIFT
        elif hand.doing is Doing.PRESSING_GUI:
            self._stage.controls.point_gui(hand.place, False)
        hand.doing = Doing.HOVERING

    def _move(self, hand: Hand, sample: PenSample, place: Point) -> None:
        gui, before, previous, was_on_gui = self._stage.controls, hand.sample, hand.place, hand.on_gui
        hand.sample, hand.place = sample, place
        # A barrel button is easily squeezed by accident, so it neither ends nor prolongs a stroke.
        goes_on = sample.touching or (isinstance(hand.doing, Drag) and sample.buttons)
        if not goes_on or sample.eraser != before.eraser:
            self._finish(hand)
        if hand.doing is Doing.HOVERING:
            hand.on_gui = gui.gui_covers(place)
            if sample.touching or sample.buttons & ~(before.buttons * (before is not sample)):
                hand.doing, previous = self._begun(hand), place
            elif (hand.on_gui or was_on_gui) and self._gui_is_free:
                gui.point_gui(place, False)
        if isinstance(hand.doing, PenStroke):
            if not hand.doing.ended and self._canvas.takes_strokes:
                hand.doing.add(sample, place, self._tilt_deg(hand), self._canvas.camera)
        elif isinstance(hand.doing, Drag):
            self._canvas.steer(hand.doing, previous, place)
            if hand.doing is not Drag.PAN:
                gui.wake_gui()
        elif hand.doing is Doing.PRESSING_GUI:
            gui.point_gui(place, True)

    def _follow(self, sample: PenSample) -> None:
        place = self._stage.locate(sample) if sample.in_reach else None
        if place and not math.isfinite(sum(place)):
            place = None
        self._senses_of(sample).follow(sample)
        if not sample.finger:
            self._palms.follow(sample, place and self._real_mm(place))
            self._reject_palms(sample.t_s)  # first, since one may hold the panel that this pen is landing on
        if place:
            if sample.pen not in self._hands:
                self._hands[sample.pen] = Hand(sample, place, place)
            self._move(self._hands[sample.pen], sample, place)
            self._turn_case_to(self._hands[sample.pen])
        elif hand := self._hands.pop(sample.pen, None):
            if sample.palm and self.feel.palm_rejection:
                self._take_back(hand)
            self._finish(hand)
        if sample.finger:
            self._reject_palms(sample.t_s)

    def advance(self) -> None:
        """Act on the samples since the last frame. While many wait here, later ones wait in their sources."""
        if len(self._backlog) < SAMPLES_TO_A_FRAME:
            self._backlog += self._source.take()
        if self._backlog:
            self._px_per_mm = self._stage.px_per_real_mm
            for hand in self._hands.values():
                hand.axes = None
        self._room = SAMPLES_TO_A_FRAME
        while self._backlog and self._room > 0:
            self._room -= 1
            self._follow(self._backlog.popleft())
        on_panel = self.connected, self.outlines_pointer, self._workspace.notice, self._workspace.tool
        if on_panel != self._on_panel:
            self._on_panel = on_panel
            self._stage.controls.wake_gui()

    def lines(self) -> list[Line]:
        """What to show over the sheet now."""
        lines, camera, workspace, self._tail_until_s = [], self._canvas.camera, self._workspace, math.inf
        for hand in self._hands.values() if self._canvas.takes_strokes else ():
            if hand.doing is Doing.HOVERING and not (hand.on_gui or self._is_palm(hand, hand.sample.t_s)):
                lines += pen_lines.outline(
                    workspace.wear.as_worn(self._tool_of(hand.sample)), self._tilt_deg(hand), hand.place, camera
                )
            elif isinstance(stroke := hand.doing, PenStroke) and self.feel.prediction and (places := stroke.tail()):
                lines += pen_lines.tail(workspace.wear.as_worn(stroke.tool), stroke.pressure, places, camera)
                self._tail_until_s = min(self._tail_until_s, stroke.tail_until_s)
        return lines

    def patience_s(self) -> float | None:
        """How long until a tail must go or a blot must grow; None if nothing is due."""
        if self._room <= 0:
            return 0.0
        due_s = min(self._tail_until_s, self._canvas.rest_due_s)
        return None if due_s == math.inf else due_s - time.perf_counter()

    def keep_feel(self) -> None:
        if self._kept_feel and self.feel != self._kept_feel:
            self._kept_feel = self.feel
            try:
                save_feel(self.feel)
            except PlumbagoError as error:
                self._say(str(error))

    def close(self) -> None:
        self._source.pens.close()
