"""A bare window for each projector. All painting is done in the first context; theirs only copy the result out."""

from collections.abc import Sequence
from typing import Any

import glfw
from OpenGL import GL

from plumbago.devices.table.screens import Screen, told_apart
from plumbago.errors import PlumbagoError
from plumbago.view.context import Window


def _mode_of(monitor: Any) -> Any:
    """None for one that is being unplugged, where pyGLFW follows glfw's null pointer and raises."""
    try:
        return glfw.get_video_mode(monitor)
    except ValueError:
        return None


def find_monitors() -> list[Screen]:
    found = []
    for listed in glfw.get_monitors():
        monitor = type(listed).from_buffer_copy(listed)  # glfw's list moves when one is plugged in
        if mode := _mode_of(monitor):
            name = glfw.get_monitor_name(monitor).decode(errors="replace").strip() or "Monitor"
            found.append(Screen(name, tuple(mode.size), tuple(glfw.get_monitor_pos(monitor)), monitor))
    return told_apart(found)


class Outlet:
    """One projector's window, and the image that it is to show."""

    def __init__(self, window: Window, screen: Screen) -> None:
        if not screen.monitor and glfw.get_platform() == glfw.PLATFORM_WAYLAND:
            raise PlumbagoError(f"Wayland lets no program place a window, such as {screen.name}; name a monitor")
        glfw.window_hint(glfw.DECORATED, False)
        glfw.window_hint(glfw.FLOATING, True)  # over the desktop's own bars
        glfw.window_hint(glfw.AUTO_ICONIFY, False)  # only one of them can have the keyboard
        self.handle = glfw.create_window(*screen.size, "Plumbago", None, window.handle)
        if not self.handle:
            raise PlumbagoError(f"cannot open a window on {screen.name}")
        self.screen, self._gl = screen, window.gl
        self._waits: bool | None = None
        self.image = self._gl.texture(glfw.get_framebuffer_size(self.handle), 4)
        self.target = self._gl.framebuffer(self.image)
        self.target.clear(0, 0, 0, 1)
        glfw.make_context_current(self.handle)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, GL.glGenFramebuffers(1))  # contexts share no framebuffers
        glfw.make_context_current(window.handle)

    def show(self) -> None:
        """Window managers differ: one heeds a place only once the window shows, another fills the monitor it is on."""
        glfw.set_window_pos(self.handle, *self.screen.place)
        glfw.show_window(self.handle)
        glfw.set_window_pos(self.handle, *self.screen.place)
        if (monitor := self.screen.monitor) and (mode := _mode_of(monitor)):
            glfw.set_window_monitor(self.handle, monitor, 0, 0, *mode.size, mode.refresh_rate)

    def follow_size(self) -> None:
        """Going full screen may change how many pixels the window has."""
        size = glfw.get_framebuffer_size(self.handle)
        if all(size) and size != self.image.size:
            self.target.release()
            self.image.release()
            self.image = self._gl.texture(size, 4)
            self.target = self._gl.framebuffer(self.image)

    def place_of(self, x: float, y: float) -> tuple[float, float]:
        """From the mouse's place in the window to 0 to 1 across it."""
        width, height = glfw.get_window_size(self.handle)
        return (x + 0.5) / max(width, 1), (y + 0.5) / max(height, 1)

    def swap(self, painted: Any, waits: bool) -> Any:
        """Takes a fence that follows the painting, and returns one that follows the copy."""
        glfw.make_context_current(self.handle)
        if waits != self._waits:
            self._waits = waits
            glfw.swap_interval(int(waits))
        GL.glWaitSync(painted, 0, GL.GL_TIMEOUT_IGNORED)
        # Attaching it anew is what makes another context's changes visible in this one.
        GL.glFramebufferTexture2D(GL.GL_READ_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, self.image.glo, 0)
        box = 0, 0, *self.image.size
        GL.glBlitFramebuffer(*box, *box, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
        copied = _fence()
        glfw.swap_buffers(self.handle)
        return copied


def _fence() -> Any:
    fence = GL.glFenceSync(GL.GL_SYNC_GPU_COMMANDS_COMPLETE, 0)
    GL.glFlush()  # or another context might wait for it for ever
    return fence


class Projectors:
    def __init__(self, window: Window, screens: Sequence[Screen]) -> None:
        self.window = window
        self.outlets = [Outlet(window, screen) for screen in screens]
        self.handles = [outlet.handle for outlet in self.outlets]

        self._replugged = False
        glfw.set_monitor_callback(lambda *_: setattr(self, "_replugged", True))

    def show(self) -> None:
        for outlet in self.outlets:
            outlet.show()

    def follow_monitors(self) -> list[str]:
        """Hide the window of one that has gone, which would land on another, until it is back. Returns the news."""
        if not self._replugged:
            return []
        self._replugged, news = False, []
        filled = {bytes(glfw.get_window_monitor(handle)) for handle in self.handles}
        free = {screen.name: screen for screen in find_monitors() if bytes(screen.monitor) not in filled}
        for outlet in self.outlets:
            if not outlet.screen.monitor or glfw.get_window_monitor(outlet.handle):
                continue
            if outlet.screen.name in free:
                outlet.screen = free[outlet.screen.name]
                outlet.show()
                news.append(f"{outlet.screen.name} is back")
            elif glfw.get_window_attrib(outlet.handle, glfw.VISIBLE):
                glfw.hide_window(outlet.handle)
                news.append(f"{outlet.screen.name} has gone; its part of the table is dark until it is back")
        return news

    def swap(self, outlets: Sequence[Outlet]) -> None:
        """Only the last waits for its display's refresh; if each did, two would halve the frame rate."""
        painted = _fence()
        copies = [outlet.swap(painted, outlet is outlets[-1]) for outlet in outlets]
        glfw.make_context_current(self.window.handle)
        for fence in (painted, *copies):
            GL.glWaitSync(fence, 0, GL.GL_TIMEOUT_IGNORED)
            GL.glDeleteSync(fence)
