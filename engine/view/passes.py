"""Runs a fragment shader from shaders/ over quadrilaterals."""

from importlib.resources import files
from typing import Any

import numpy as np

from plumbago.kernels.interface import Array

_TWO_TRIANGLES = [0, 1, 2, 2, 1, 3]


def program_of(gl: Any, vertex: str, fragment: str) -> Any:
    texts = (files("plumbago.shaders").joinpath(name) for name in (f"{vertex}.vert", f"{fragment}.frag"))
    return gl.program(*(text.read_text(encoding="utf-8") for text in texts))


class Pass:
    def __init__(self, gl: Any, name: str) -> None:
        self._program = program_of(gl, "quad", name)
        self._buffer = gl.buffer(reserve=64, dynamic=True)
        self._array = gl.vertex_array(self._program, [(self._buffer, "2f", "place")])

    def set(self, **uniforms: Any) -> None:
        for name, value in uniforms.items():
            self._program[name].value = value

    def run(self, target: Any, quads: Array, **textures: Any) -> None:
        """`quads` is (n, 4, 2), each in the order of a triangle strip, in the target's pixels as OpenGL counts them."""
        target.use()
        for unit, (name, texture) in enumerate(textures.items()):
            texture.use(unit)
            self._program[name].value = unit
        vertices = np.ascontiguousarray(quads[:, _TWO_TRIANGLES] / target.size * 2 - 1, np.float32)
        self._buffer.orphan(vertices.nbytes)
        self._buffer.write(vertices)
        self._array.render(vertices=6 * len(quads))

    def release(self) -> None:
        for owned in (self._array, self._buffer, self._program):
            owned.release()
