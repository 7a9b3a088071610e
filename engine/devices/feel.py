"""How the user likes a pen to respond. It is kept from one run to the next."""

import os
from pathlib import Path

import platformdirs
import tomli_w
from pydantic import BaseModel, ConfigDict, Field

from plumbago.errors import PlumbagoError
from plumbago.formats.files import is_file, replacing
from plumbago.formats.tables import TableFile

VERSION = 1
MIN_FULL_AT, MAX_SMOOTHING_MM = 0.3, 10.0
STEEPEST_POWER = 3.0


class Feel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    softness: float = Field(default=0.0, ge=-1, le=1)  # above 0, a light hand marks more
    full_at: float = Field(default=1.0, ge=MIN_FULL_AT, le=1)  # the reading that gives full pressure
    smoothing_mm: float = Field(default=0.0, ge=0, le=MAX_SMOOTHING_MM)  # how far the point trails, on the screen
    palm_rejection: bool = True
    prediction: bool = True
    touches_smudge: bool = False  # with the finger tool, whatever is in hand

    def pressure(self, reading: float) -> float:
        return float(min(max(reading / self.full_at, 0.0), 1.0) ** STEEPEST_POWER**-self.softness)


def feel_path() -> Path:
    return Path(
        os.environ.get("PLUMBAGO_PENS") or platformdirs.user_config_path("plumbago", appauthor=False) / "pens.toml"
    )


def load_feel() -> Feel:
    if not is_file(path := feel_path()):
        return Feel()
    file = TableFile.read(path, VERSION)
    return file.validated(Feel, file.table)


def save_feel(feel: Feel) -> None:
    path = feel_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PlumbagoError(f"{path}: cannot be written: {error.strerror}") from None
    with replacing(path) as pending:
        pending.write_text(tomli_w.dumps({"version": VERSION} | feel.model_dump()), encoding="utf-8")
