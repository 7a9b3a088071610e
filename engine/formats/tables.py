"""Reads settings, or a versioned TOML file, into a pydantic model, and says where a mistake is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from plumbago.checks import folded
from plumbago.errors import PlumbagoError, unknown_name
from plumbago.formats.files import read_text
from plumbago.formats.toml import parsed_toml

SCENE_VERSION = 1
MAX_TOML_BYTES = 16 * 2**20
_CHOICE = r"[^\s',]+(?<!\bor)(?=[',]|$| or)"

Place = tuple[int | str, ...]
Model = TypeVar("Model", bound=BaseModel)


def _words_in(kind: Any) -> list[str]:
    if get_origin(kind) is Literal:
        return [word for word in get_args(kind) if isinstance(word, str)]
    return [word for part in get_args(kind) for word in _words_in(part)]


@cache
def _choices_of(model: type[BaseModel]) -> dict[tuple[str, str], str]:
    fields = model.model_fields.items()
    return {(key, folded(word)): word for key, field in fields for word in _words_in(field.annotation)}


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _with_choices_in_any_case(cls, table: Any) -> Any:
        if not isinstance(table, dict) or not (choices := _choices_of(cls)):
            return table
        return {
            key: choices.get((key, folded(value)), value) if isinstance(value, str) else value
            for key, value in table.items()
        }


def _line_of(text: str, place: Place) -> int | None:
    """The line that sets a key, or else opens its table; tomllib keeps no positions."""
    table: Place = ()
    seen: dict[Place, int] = {}
    found, depth = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*+(\[\[?)([\w\s.\"'-]+)\]\]?\s*(#|$)", line):
            table = ()
            for part in header[2].split("."):  # a list of tables on the way stands for its latest
                table = (*table, *[seen.get(table, 0)] * (table in seen), part.strip(" \t\"'"))
            if header[1] == "[[":
                seen[table] = seen.get(table, -1) + 1
                table = (*table, seen[table])
            here = table
        elif key := re.match(r"\s*+([\w\s.\"'-]++)=", line):
            here = (*table, *(part.strip(" \t\"'") for part in key[1].split(".")))
        else:
            continue
        shared = min(len(here), len(place))
        if here[:shared] == place[:shared] and shared > depth:
            found, depth = number, shared
    return found


def _keys_at(model: Any, place: Place) -> list[str]:
    for part in place:
        if isinstance(part, str):
            kinds = [model.model_fields[part].annotation]
            while not (isinstance(kinds[0], type) and issubclass(kinds[0], BaseModel)):
                kinds = [*get_args(kinds[0]), *kinds[1:]]
            model = kinds[0]
    return list(model.model_fields)


def _described(model: type[BaseModel], fault: Any, within: Place) -> str:
    place = fault["loc"]
    parts = [part for part in (*within, *place) if part != "[key]"]
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in parts).lstrip(".")
    if fault["type"] == "extra_forbidden":
        return str(unknown_name("key", place[-1], _keys_at(model, place[:-1])))
    if fault["type"] == "literal_error":
        return f"{name}: {unknown_name('value', fault['input'], re.findall(_CHOICE, fault['ctx']['expected']))}"
    if fault["type"] == "missing":
        return f"{name} is missing"
    if fault["type"] == "value_error":
        reason = str(fault["ctx"]["error"])
        return reason if not name or reason.startswith(f"{name} ") else f"{name}: {reason}"
    if fault["type"] in ("model_type", "dict_type", "list_type"):
        return f"{name} must be {'a list, or tables in [[ ]]' if fault['type'] == 'list_type' else 'a table'}"
    is_quoted = fault["type"] in ("int_type", "float_type") and isinstance(fault["input"], str)
    cure = "; write plain digits, with a point for decimals and no quotes or unit" * is_quoted
    return f"{name} {fault['msg'].removeprefix('Input ')}, not {fault['input']!r:.80}{cure}"


class TableError(PlumbagoError):
    def __init__(self, message: str, place: Place = ()) -> None:
        super().__init__(message)
        self.place = place


def validated(model: type[Model], table: Any, within: Place = ()) -> Model:
    """`within` is where the table stands in a larger one."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the better clue.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise TableError(_described(model, fault, within), (*within, *fault["loc"])) from None


class TableFile:
    def __init__(self, path: Path, text: str, version: int) -> None:
        """`version` is the newest that the caller knows."""
        self.path, (self.table, self._text) = path, parsed_toml(path, text)
        found = self.table.pop("version", None)
        if type(found) is not int or found < 1:
            fault = f", not {found!r:.40}" if found is not None else "" if text.strip() else ", but is empty"
            raise PlumbagoError(f"{path}: must begin with its format's version, as in: version = {version}{fault}")
        if found > version:
            raise PlumbagoError(
                f"{path}: has format version {found}, and this Plumbago reads up to {version}; upgrade it"
            )

    @classmethod
    def read(cls, path: Path, version: int, max_bytes: int = MAX_TOML_BYTES) -> "TableFile":
        return cls(path, read_text(path, max_bytes), version)

    @contextmanager
    def blaming(self, place: Place = ()) -> Iterator[None]:
        """Adds the file and a line to an error: that of the error's own place, or else of this one."""
        try:
            yield
        except PlumbagoError as error:
            line = _line_of(self._text, error.place if isinstance(error, TableError) else place)
            raise PlumbagoError(f"{self.path}{f', line {line}' if line else ''}: {error}") from None

    def validated(self, model: type[Model], table: Any, within: Place = ()) -> Model:
        with self.blaming():
            return validated(model, table, within)
