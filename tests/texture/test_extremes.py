"""Every numeric setting has two ends, and sizes are refused before their memory is taken."""

from typing import get_args

import numpy as np
import pytest
from pydantic import BaseModel

import plumbago as pb
from plumbago.texture.methods import METHODS, settings_of
from support.capped import refused_cheaply

EXAMPLE = np.random.default_rng(0).random((48, 48))
BOUNDED_OTHERWISE = {"seed", "zoom", "angle_deg", "bias", "overlap_px", "offset_px", "at_px"}


def numeric_fields(model, seen):
    seen.add(model)
    for name, field in model.model_fields.items():
        kinds = (field.annotation, *get_args(field.annotation))
        if int in kinds or float in kinds:
            yield name, field
        for kind in kinds:
            if kind not in seen and hasattr(kind, "model_fields") and issubclass(kind, BaseModel):
                yield from numeric_fields(kind, seen)


def needs(method):
    return {"example": EXAMPLE} if settings_of(method).NEEDS_EXAMPLE else {}


@pytest.mark.parametrize("method", METHODS)
def test_every_number_has_two_ends_and_is_finite(method):
    for name, field in numeric_fields(model := settings_of(method), set()):
        ends = {end[0] for rule in field.metadata for end in ("ge", "gt", "le", "lt") if hasattr(rule, end)}
        assert ends == {"g", "l"} or name in BOUNDED_OTHERWISE, name
        for value in (float("nan"), float("inf"), -(10**400)) if name in model.model_fields else ():
            with pytest.raises(pb.PlumbagoError, match=name):
                pb.synthesize(method, **needs(method), **{name: value})


@pytest.mark.parametrize("method", ["wei-levoy", "heeger-bergen", "de-bonet", "frame", "cross-jain", "markov"])
@pytest.mark.parametrize("size", [(2**31, 2**31), (2**21, 1)])
def test_a_method_that_works_in_one_piece_refuses_a_huge_or_endlessly_thin_one(method, size):
    refused_cheaply(r"up to [\d,]+ pixels|too many", pb.synthesize, method, size=size, **needs(method), memory_mib=200)
