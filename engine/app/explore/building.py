"""Turns a form into a texture, off the window's thread. The last good one stays until there is another."""

import itertools
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from plumbago.app.explore.form import Form
from plumbago.app.explore.navigator import View, saves_its_view
from plumbago.app.explore.worker import Task, Worker
from plumbago.app.jobs import described
from plumbago.formats.images import Picture, read_picture
from plumbago.formats.tables import validated
from plumbago.texture.base import MAIN, Settings, Texture

_listening = threading.local()


@contextmanager
def hearing_warnings() -> Iterator[list[str]]:
    """Those of this thread, if `overheard` is given them; `warnings.catch_warnings` would take every thread's."""
    _listening.heard = heard = list[str]()
    try:
        yield heard
    finally:
        del _listening.heard


def overheard(message: str) -> bool:
    """Says whether this thread was listening."""
    if (heard := getattr(_listening, "heard", None)) is not None:
        heard.append(message)
    return heard is not None


@dataclass(frozen=True, eq=False)
class Built:
    generation: int
    settings: Settings
    texture: Texture
    adds_detail: bool
    framed: bool  # its settings can save any view

    @property
    def is_grey(self) -> bool:
        return self.texture.layers[MAIN].channels == 1

    @property
    def takes_colours(self) -> bool:
        return self.is_grey and "albedo" not in self.texture.layers


class Builder:
    def __init__(self, backend: str) -> None:
        self.worker, self._backend = Worker("Building the texture"), backend
        self.built: Built | None = None
        self.settings: Settings | None = None
        """Of the present form, if it is valid."""
        self.problem = ""
        self.warnings: list[str] = []
        self._generations, self._generation = itertools.count(), -1
        self._pictures: dict[object, Picture] = {}

    def _loaded(self, settings: Settings) -> Settings:
        """Files that the last build read, and that have not changed, are not read again."""
        known, kept = self._pictures, {}

        def load(_: str, picture: Any) -> Any:
            if isinstance(picture, Picture):
                return picture
            key: object = picture
            with suppress(OSError, ValueError):
                status = Path(picture).stat()
                key = picture, status.st_mtime_ns, status.st_size
            kept[key] = known.get(key) or read_picture(Path(picture))
            return kept[key]

        loaded, self._pictures = settings.with_pictures(load), kept
        return loaded

    def _build(self, settings: Settings, generation: int) -> Task:
        with hearing_warnings() as heard:
            texture = self._loaded(settings).build(self._backend)
            adds_detail = texture.magnified(1.0) is not None
        built = Built(generation, settings, texture, adds_detail, adds_detail and saves_its_view(settings))
        yield partial(self._adopt, built, heard)

    def _adopt(self, built: Built, warnings: list[str]) -> None:
        """Even one that is out of date, so that the picture follows a slider that keeps moving."""
        if not self.built or built.generation > self.built.generation:
            self.built = built
        if built.generation == self._generation:
            self.warnings = list(dict.fromkeys(self.warnings + warnings))

    def _fail(self, problem: str) -> None:
        self.problem = problem

    def request(self, form: Form, view: View) -> None:
        with hearing_warnings() as self.warnings:
            try:
                self.settings, self.problem = validated(form.model, form.table), ""
            except Exception as error:  # a validator's own faults come through as they are
                self.settings, self.problem = None, described(error, "Checking the settings")
        self._generation = next(self._generations)
        if self.settings:
            viewed = self.settings.with_view(float(view.zoom), view.centre)
            self.worker.start(self._build(viewed, self._generation), self._fail, overtaking=True)
        else:
            self.worker.stop()
