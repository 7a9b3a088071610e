"""The exploring window: its parts, and what each frame does."""

import time
from functools import partial

import glfw
from slimgui import imgui

from plumbago.app.explore import panel
from plumbago.app.explore.commands import Commands
from plumbago.app.explore.controls import Controls
from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.marks import show_marks, status_of
from plumbago.app.explore.overlay import Overlay
from plumbago.app.explore.pointer import Pointer
from plumbago.app.explore.refiner import Refiner
from plumbago.app.explore.relief import Sculptor
from plumbago.app.shell import ANIMATION_S, Shell
from plumbago.app.theme import ACCENT
from plumbago.kernels.jit import before_first_compilation
from plumbago.view.context import Window
from plumbago.view.events import wake
from plumbago.view.plates import PlateView
from plumbago.view.surface import SurfaceView

GLANCE_S = 1 / 15
"""How often tiles are shown as they come. A frame for each would slow their making."""
REST_S = 0.25
QUIET_S = 0.3
"""Work that ends sooner is not announced."""
COMPILING = "Compiling kernels, this once..."


class Explorer(Shell):
    canvas: Pointer
    commands: Commands
    controls: Controls

    def __init__(self, window: Window, exploration: Exploration) -> None:
        super().__init__(window, panel.WIDTH_PX)
        self.exploration, builder = exploration, exploration.builder
        self.canvas, self.commands = Pointer(exploration), Commands(exploration)
        self.controls = Controls(self._handle, self._gui, exploration, self.canvas, self.commands)
        report = partial(setattr, exploration, "view_problem")
        self.refiner, self.sculptor = Refiner(self._gl, report), Sculptor(report)
        self._plates, self._surface = PlateView(self._gl), SurfaceView(self._gl)
        self._panel = panel.Panel(exploration, self.canvas, self.commands, self.sculptor)
        self._workers = builder.worker, self.refiner.worker, self.sculptor.worker
        for worker in self._workers:
            worker.wake = wake
        self._is_compiling = False
        before_first_compilation(lambda: setattr(self, "_is_compiling", True))
        self._painted: object = None
        self.rest_due_s: float | None = None
        self._told: object = None
        self._last_frame_s = self._last_idle_s = time.perf_counter()

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self._workers)

    @property
    def _is_slow(self) -> bool:
        return self._last_frame_s - self._last_idle_s > QUIET_S

    def _follow_exploration(self) -> None:
        exploration, navigator, pointer = self.exploration, self.exploration.navigator, self.canvas
        if exploration.job:
            self.controls.wake_gui()
        exploration.advance()
        navigator.area = self._picture_area()
        self._tell_of_error()
        pointer.toolbox.follow_scene()
        if (built := exploration.builder.built) and pointer.shows_surface:
            self.refiner.pause()
            look = pointer.look._replace(lamp=exploration.state.lamp, colours=exploration.colours)
            self.sculptor.follow(built, navigator.seen, navigator.picture_zoom, look)
        elif built:
            self.sculptor.pause()
            self.refiner.follow(built, navigator.camera, navigator.picture_zoom)

    def _wake_for_news(self) -> None:
        exploration, now_s = self.exploration, time.perf_counter()
        self._last_frame_s, self._last_idle_s = now_s, self._last_idle_s if self.busy else now_s
        self._is_compiling &= self.busy
        news = exploration.problem, *exploration.builder.warnings, exploration.notice, exploration.navigator.subject
        is_tooltip_due = now_s >= (self.controls.tooltip_due_s or now_s + 1)
        if (told := (*news, self._is_slow, self._is_compiling)) != self._told or is_tooltip_due:
            self._told = told
            self.controls.tooltip_due_s = None if is_tooltip_due else self.controls.tooltip_due_s
            self.controls.wake_gui()

    @property
    def _is_held(self) -> bool:
        return bool(self.canvas.drag or imgui.is_mouse_down(imgui.MouseButton.LEFT))

    def _paint(self) -> bool:
        """Quickly while things change, and with care once they have stopped. Says whether it painted."""
        target, navigator, pointer = self._screen.target, self.exploration.navigator, self.canvas
        flat, surface = (navigator.camera, navigator.frame, self.exploration.colours), self.sculptor.surface
        wanted = target, flat, (surface, pointer.orbit) if pointer.shows_surface else self.refiner.changes
        if at_rest := wanted == self._painted:
            if self.rest_due_s is None or self._last_frame_s < self.rest_due_s or self._is_held or self.busy:
                return False
            self.rest_due_s = None
        elif pointer.shows_surface or navigator.picture_zoom > navigator.camera.magnification:
            self.rest_due_s = self._last_frame_s + REST_S
        if pointer.shows_surface:
            self._surface.paint(target, navigator.area, surface, pointer.orbit, at_rest)
        else:
            self._plates.paint(target, self.refiner.plates, *flat, at_rest)
        self._painted = wanted
        return True

    def _show_overlay(self, overlay: Overlay) -> None:
        if self.exploration.builder.built:
            if self.canvas.shows_surface:
                overlay.caption("Drag to turn it. Right-drag moves the lamp", 0.5, 0)
            else:
                show_marks(overlay, self.exploration.navigator, self.canvas, not self.controls.on_gui)
            overlay.caption(status_of(self.exploration.navigator), 0, 1)
        if self._is_slow:
            doing = "Building..." if self.exploration.builder.worker.busy else "Refining..."
            overlay.caption(COMPILING if self._is_compiling else doing, 1, 1, ACCENT)

    def _lay_out_gui(self) -> None:
        with self._gui_frame() as units_per_px:
            self._panel.show(self.canvas.area.left * units_per_px)
            self._show_overlay(Overlay(self.canvas.area, units_per_px))
            has_popup = imgui.is_popup_open("", imgui.PopupFlags.ANY_POPUP)
        self.controls.list_is_open = has_popup and not (self.commands.dialog or self.exploration.job)
        if not (imgui.is_any_item_active() or self.canvas.drag):
            self.exploration.history.end_gesture()

    def frame(self) -> None:
        """Swaps only if something looks different."""
        is_due = self.controls.gui_frames_due > 0
        self.controls.gui_frames_due -= is_due
        is_visible = self._follow_window()
        self._follow_exploration()
        self._wake_for_news()
        self.rest_due_s = self.rest_due_s if is_visible else None
        if is_visible and (self._paint() or is_due):
            self._lay_out_gui()
            self._screen.show()
            self._gui.render(imgui.get_draw_data())
            glfw.swap_buffers(self._handle)
        self._show_title("Plumbago explore")

    def _patience_s(self) -> float | None:
        now_s = time.perf_counter()
        if self.exploration.job:
            return self._last_frame_s + ANIMATION_S - now_s
        if self.controls.gui_frames_due:
            return 0.0
        if self.busy:
            return GLANCE_S
        dues = self.controls.tooltip_due_s, None if self._is_held else self.rest_due_s
        return min((due_s - now_s for due_s in dues if due_s is not None), default=None)

    def release(self) -> None:
        for worker in self._workers:
            worker.close()
        for owned in (self.refiner, self._plates, self._surface):
            owned.release()
        super().release()
