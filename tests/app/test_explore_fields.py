"""The controls that are read from settings models."""

import pytest

from plumbago.app.explore.fields import Kind, controls_of
from plumbago.app.explore.form import Form
from plumbago.formats.tables import validated
from plumbago.texture.cascade.settings import Zone
from plumbago.texture.methods import METHODS, settings_of


def control(method, name):
    return next(found for found in controls_of(settings_of(method)) if found.name == name)


@pytest.mark.parametrize("model", [*map(settings_of, METHODS), Zone])
def test_every_control_reads_its_own_default_back_and_slides_within_bounds(model):
    for found in controls_of(model):
        assert found.tooltip, found.name
        if found.kind in (Kind.WHOLE, Kind.NUMBER, Kind.TEXT):
            assert found.value_of(found.text_of(found.default)) == found.default
        for share in (0, 0.37, 1) * bool(found.span):
            value = found.span.value_at(share)
            assert found.accepts(round(value) if found.kind is Kind.WHOLE else value), (found.name, value)
            assert found.span.share_of(value) == pytest.approx(share, abs=0.01)


def test_the_kind_of_control_follows_the_declaration():
    kinds = {found.name: found.kind for found in controls_of(settings_of("quilt"))}
    names = ("example", "layers", "hole", "variant", "flatten", "reach", "tolerance", "block_px")
    assert " ".join(kinds[name].name for name in names) == (
        "PICTURE_LIST PICTURE_TABLE PICTURE CHOICE SWITCH WHOLE NUMBER TEXT"
    )
    assert control("quilt", "layers").entry_for("height", "a.png") == ["a.png"]
    assert not {"zoom", "zones", "method"} & {found.name for found in controls_of(settings_of("cascade"))}


@pytest.mark.parametrize(
    ("method", "name", "text", "value"),
    [
        ("noise", "seed", " 18446744073709551615", 2**64 - 1),
        ("noise", "gain", "1e-1", 0.1),
        ("noise", "gain", "", 0.5),
        ("noise", "gain", "much", "much"),
        ("noise", "size", "", None),
        ("quilt", "block_px", "48", 48),
        ("cascade", "levels", "view", "view"),
    ],
)
def test_typed_text_is_read_as_the_field_wants_it(method, name, text, value):
    assert control(method, name).value_of(text) == value


def test_what_only_a_hidden_setting_would_need_is_hidden_too():
    given = {"example": ["a.png"], "target": "b.png", "target_weight": 0.9}
    form = Form.blank(settings_of("quilt"), method="quilt", variant="random", **given)
    assert {"target", "target_weight"} <= form.hidden
    assert validated(form.model, form.table).target is None
    assert validated(form.model, form.changed(variant="cut").table).target_weight == 0.9
