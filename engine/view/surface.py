"""Shows a lit height field as a block that can be turned."""

import math
from dataclasses import dataclass, replace
from typing import Any

import moderngl
import numpy as np
from OpenGL import GL
from pyrr import matrix44

from plumbago.drawing.lighting import Lamp
from plumbago.kernels.interface import Array
from plumbago.view.camera import Area
from plumbago.view.passes import program_of
from plumbago.view.plates import BACKDROP_SRGB

FIELD_OF_VIEW_DEG = 28.0
THICKNESS = 0.02
SAMPLES = 4


@dataclass(frozen=True)
class Orbit:
    turn_deg: float = 24.0
    pitch_deg: float = 40.0
    distance: float = 2.45  # in lengths of the block's longer side

    def turned(self, right_deg: float, down_deg: float) -> "Orbit":
        pitch_deg = min(max(self.pitch_deg + down_deg, 4.0), 89.9)
        return replace(self, turn_deg=(self.turn_deg + right_deg) % 360, pitch_deg=pitch_deg)

    def nearer(self, factor: float) -> "Orbit":
        return replace(self, distance=min(max(self.distance / factor, 0.8), 6.0))

    def to_clip(self, aspect: float) -> Array:
        turn, pitch = math.radians(self.turn_deg), math.radians(self.pitch_deg)
        toward_eye = np.array([-math.sin(turn) * math.cos(pitch), math.sin(pitch), math.cos(turn) * math.cos(pitch)])
        aim = np.array([0.0, -0.07, 0.0])  # perspective makes the near half the larger
        eye = aim + toward_eye * self.distance * max(1.3 / aspect, 1.0)
        looking = matrix44.create_look_at(eye, aim, np.array([0.0, 1.0, 0.0]))
        return np.asarray(looking @ matrix44.create_perspective_projection(FIELD_OF_VIEW_DEG, aspect, 0.05, 40.0), "f4")


@dataclass(frozen=True, eq=False)
class Surface:
    lit: Array  # (H, W, 4) uint8
    fine: Array  # heights from 0 to 1, for a view at rest
    coarse: Array  # and for one that is being turned
    relief: float  # as a share of the longer side
    lamp: Lamp


def _block(heights: Array) -> tuple[Array, Array]:
    """Vertices as shaders/surface.vert takes them, and triangles. The grid's outer ring is the foot of the walls."""
    down, across = np.meshgrid(*(np.linspace(0, 1, side) for side in heights.shape), indexing="ij")
    planes = [np.pad(plane, 1, "edge") for plane in (across, down, heights)]
    vertices = np.stack([*planes, np.pad(np.zeros(heights.shape), 1, constant_values=1)], axis=-1, dtype=np.float32)
    row = vertices.shape[1]
    corners = np.arange(vertices[..., 0].size, dtype=np.int32).reshape(-1, row)[:-1, :-1, None]
    return vertices, corners + np.array([0, row, 1, 1, row, row + 1], np.int32)


class SurfaceView:
    def __init__(self, gl: Any) -> None:
        self._gl, self._program = gl, program_of(gl, "surface", "surface")
        self._surface: Surface | None = None
        self._size = (0, 0)
        self._of_surface: list[Any] = []
        self._of_size: list[Any] = []

    def _owned(self, by: list[Any], made: Any) -> Any:
        by.append(made)
        return made

    def _release(self, owned: list[Any]) -> None:
        while owned:
            owned.pop().release()

    def _take(self, surface: Surface) -> None:
        gl, owned, self._surface = self._gl, self._of_surface, surface
        self._release(owned)
        self._lit = self._owned(owned, gl.texture(surface.lit.shape[1::-1], 4, surface.lit))
        self._lit.repeat_x = self._lit.repeat_y = False
        self._lit.build_mipmaps()
        self._meshes = []
        for heights in (surface.coarse, surface.fine):
            vertices, triangles = (self._owned(owned, gl.buffer(part)) for part in _block(heights))
            mesh = gl.vertex_array(self._program, [(vertices, "4f", "vertex")], triangles)
            self._meshes.append(self._owned(owned, mesh))
        height, width = np.divide(surface.lit.shape[:2], max(surface.lit.shape[:2]))
        azimuth = math.radians(surface.lamp.azimuth_deg)
        self._program["extent"], self._program["thickness"] = (width, height, surface.relief), THICKNESS
        self._program["toward_lamp"] = math.cos(azimuth), math.sin(azimuth)

    def _resize(self, size: tuple[int, int]) -> None:
        gl, owned, self._size, self._targets = self._gl, self._of_size, size, []
        self._release(owned)
        for samples in (0, min(SAMPLES, gl.max_samples)):
            colours = self._owned(owned, gl.renderbuffer(size, samples=samples))
            depths = self._owned(owned, gl.depth_renderbuffer(size, samples=samples))
            self._targets.append(self._owned(owned, gl.framebuffer(colours, depths)))

    def paint(self, target: Any, area: Area, surface: Surface | None, orbit: Orbit, at_rest: bool) -> None:
        if surface is not None and surface is not self._surface:
            self._take(surface)
        if self._size != (area.width, area.height):
            self._resize((area.width, area.height))
        own = self._targets[at_rest]
        own.use()
        own.clear(*BACKDROP_SRGB, 1.0)
        if surface is not None:
            self._program["to_clip"].write(orbit.to_clip(area.width / area.height).tobytes())
            self._lit.use(0)
            self._gl.enable(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
            self._meshes[at_rest].render()
            self._gl.disable(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        if at_rest:  # samples can be merged only into the same place
            self._gl.copy_framebuffer(self._targets[0], own)
        target.use()
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self._targets[0].glo)
        place = area.left, target.height - area.bottom, area.right, target.height - area.top
        GL.glBlitFramebuffer(0, 0, *self._size, *place, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def release(self) -> None:
        self._release(self._of_surface)
        self._release(self._of_size)
        self._program.release()
