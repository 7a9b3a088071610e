"""A window and its desk; and a method that the product has never heard of, for the exploring window to cope with."""

import sys
import threading
import warnings
from types import SimpleNamespace
from typing import ClassVar, Literal

import numpy as np
import pytest
from pydantic import Field

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.texture.base import MAIN, Layer, PictureInput, Settings, Texture
from plumbago.texture.methods import METHODS
from support.pens import desk_in, window_on


@pytest.fixture(scope="module")
def window(display):
    with window_on(display) as window:
        yield window


@pytest.fixture
def desk(window):
    with desk_in(window) as desk:
        yield desk


class Stripes(Texture):
    def __init__(self, settings):
        self._settings, self.size, self.layers = settings, settings.size or (256, 192), {MAIN: Layer()}

    def window(self, window, names):
        settings = self._settings
        settings.WINDOWS.append(window)
        assert settings.GATE.wait(60)
        rows, columns = np.indices((window.height, window.width))
        along = columns + window.x if settings.way == "upright" else rows + window.y
        field = (along // settings.width_px % 2 != settings.inverted) * (settings.white or 1.0)
        return {MAIN: field.astype(np.float32)[..., None]}


class StripesSettings(Settings):
    PICTURES: ClassVar = ("stencil",)
    GATE: ClassVar = threading.Event()
    """Clearing it makes the method as slow as a test likes."""
    WINDOWS: ClassVar = []

    way: Literal["upright", "level"] = Field(default="upright", description="Which way they run.")
    width_px: int = Field(default=16, ge=1, le=64, description="Of each.")
    white: float | None = Field(default=None, gt=0, le=1, description="Of the light ones.")
    inverted: bool = Field(default=False, description="Begin with a light one.")
    motto: str = Field(default="", description="Any text.")
    stencil: PictureInput = Field(default=None, description="A picture.")

    @classmethod
    def unused(cls, values):
        return {"inverted": "is for upright stripes"} if values["way"] == "level" else {}

    def build(self, backend):
        if self.motto == "refuse":
            raise PlumbagoError("that motto is refused")
        if self.motto:
            warnings.warn(f"heed this: {self.motto}", PlumbagoWarning, stacklevel=1)
        return Stripes(self)


@pytest.fixture
def stripes(monkeypatch):
    monkeypatch.setitem(sys.modules, "plumbago.texture.stripes", SimpleNamespace(StripesSettings=StripesSettings))
    monkeypatch.setitem(METHODS, "stripes", "stripes.StripesSettings")
    StripesSettings.GATE.set()
    StripesSettings.WINDOWS.clear()
    yield StripesSettings
    StripesSettings.GATE.set()
