"""Zones, and the selection and insertion of multipliers and of pixels."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.tables import validated
from plumbago.texture.base import MAIN
from plumbago.texture.cascade.editing import cut_out, selected
from plumbago.texture.cascade.outlines import closed_spline, points_in
from plumbago.texture.noise import NoiseSettings
from plumbago.texture.window import Window
from support.cascades import BLOB, ZONES, cascade, settings_for

SCALE = {"scale_px": 16}
WHOLE = Window(0, 0, 256, 256)


def ring(x, y, radius):
    return [(x + radius * np.cos(turn), y + radius * np.sin(turn)) for turn in np.arange(12) * np.pi / 6]


def distance_from(x, y, side=256):
    return np.hypot(*(np.indices((side, side)) + 0.5 - np.array([y, x])[:, None, None]))


def field_of(settings, window=WHOLE, zoom=1):
    return settings.build("cpu").magnified(zoom).values(window)


def inserted(settings, zone, offset_px=(0, 0)):
    return settings.model_copy(update={"zones": [*settings.zones, zone.model_copy(update={"offset_px": offset_px})]})


def pasted(settings, patch, offset_px=(0, 0)):
    return settings.model_copy(update={"patches": [patch.model_copy(update={"at_px": np.add(patch.at_px, offset_px)})]})


def same(one, other):
    return np.isclose(one, other, rtol=1e-5, atol=0)


def test_a_closed_spline_is_smooth_and_passes_through_its_points():
    points = points_in(BLOB)
    curve = closed_spline(points)
    assert np.linalg.norm(curve[:, None] - points, axis=2).min(axis=0).max() < 1e-9
    steps = np.diff(curve[[-1, *range(len(curve)), 0]] @ [1, 1j])
    assert np.abs(np.angle(steps[1:] / steps[:-1])).max() < 0.3
    assert np.linalg.norm(closed_spline(np.array(ring(0, 0, 100))), axis=1) == pytest.approx(100, abs=0.05)


def test_a_zone_has_its_own_multipliers_and_leaves_the_rest():
    own = {"law": "log-poisson", "pattern": "square", "density": 2, "seed": 9}
    mixed, distance = cascade(zones=[own | {"outline": ring(120, 130, 70)}], **SCALE), distance_from(120, 130)
    assert same(mixed, cascade(**own, **SCALE))[distance < 60].all()
    assert same(mixed, cascade(**SCALE))[distance > 80].all()


def test_membership_goes_by_a_multipliers_centre():
    alone, mixed = cascade(**SCALE), cascade(zones=[{"outline": ring(128, 128, 70)}], **SCALE)
    distance = distance_from(128, 128)
    assert not same(mixed, alone)[(distance > 71) & (distance < 74)].all()


def test_later_zones_cover_earlier_ones_and_nested_ones_are_masked():
    nested = {"outline": ring(150, 128, 60), "seed": 2}
    zones = [{"outline": ring(90, 128, 70), "seed": 1, "zones": [nested]}, {"outline": ring(120, 70, 40), "seed": 3}]
    mixed, first, inner, last = (
        cascade(zones=zones, **SCALE),
        *(distance_from(*at) for at in [(90, 128), (150, 128), (120, 70)]),
    )
    places = {
        0: (first > 80) & (last > 50),
        1: (first < 60) & (inner > 70) & (last > 50),
        2: (first < 60) & (inner < 50) & (last > 50),
        3: last < 30,
    }
    assert (places[0] & (inner < 50)).any()
    for seed, place in places.items():
        assert place.sum() > 500 and same(mixed, cascade(seed=seed, **SCALE))[place].all()


@pytest.mark.parametrize("zoom", [1, 2**12])
def test_the_mean_is_one_across_a_border(zoom):
    """Half of this zone's multipliers, divided by the mean of all, would make a rim 1.6 times too bright."""
    outline = [*((0, y) for y in np.linspace(-9000, 9000, 61)), (9000, 0)]
    zone = {"outline": outline, "law": "log-poisson", "factor": 0.8, "density": 2}
    plane = settings_for(variance=0.01, scale_px=32, zones=[zone]).build("cpu").magnified(zoom)
    strips = [plane.values(Window(-16, y * zoom, 32, 96 if zoom > 1 else 32)) for y in range(-4096, 4096, 32)]
    assert np.concatenate(strips).mean(axis=0) == pytest.approx(1, abs=0.12 if zoom > 1 else 0.04)


@pytest.mark.parametrize(
    "pattern",
    [
        {},
        {"pattern": "ellipse", "angle_deg": 30},
        {"pattern": "polygon", "angle_deg": 0},
        {"pattern": "polygon", "angle_deg": 0, "points": "0,0 .5,0 .5,.5 0,.5"},
    ],
)
def test_no_halo_builds_up_over_forty_octaves(pattern):
    """A dense, weak law has little noise, and much to normalise."""
    zone = {"outline": BLOB, "law": "log-poisson", "density": 100, "factor": 0.995} | pattern
    views = [
        cascade((2, 2), seed=seed, zoom=2**40, centre_px=centre, variance=1e-4, zones=[zone])
        for centre in ("200,60", "220,200")
        for seed in range(6)
    ]
    assert np.reshape(views, (2, -1)).mean(axis=1) == pytest.approx(1, abs=0.2)


def test_a_zone_inherits_no_more_scale_than_fits_the_tile():
    zone = {"outline": ring(64, 64, 40), "pattern": "polygon", "points": "-.5,-.5 .5,-.5 0,.5"}
    fitted, given = (cascade((128, 128), tileable=True, zones=[zone | own]) for own in ({}, {"scale_px": 90}))
    assert np.array_equal(fitted, given)


@pytest.mark.parametrize("tileable", [False, True])
def test_a_selection_inserted_where_it_came_from_changes_nothing(tileable):
    source = settings_for(zones=ZONES, seed=4, scale_px=128, tileable=tileable)
    again = inserted(source, selected(source, ring(110, 120, 75)))
    assert same(field_of(again), field_of(source)).all()


@pytest.mark.parametrize("zoom", [1, 2**30])
def test_inserted_multipliers_keep_their_zones_and_can_be_zoomed(zoom):
    source, host = settings_for(zones=ZONES, seed=4, **SCALE), settings_for(pattern="ellipse", seed=5, **SCALE)
    twice = selected(inserted(settings_for(seed=6, **SCALE), selected(source, ring(140, 90, 70))), ring(130, 90, 50))
    merged = inserted(host, twice, (-20, 60))
    inside, moved = Window(130 * zoom - 25, 90 * zoom - 25, 50, 50), Window(110 * zoom - 25, 150 * zoom - 25, 50, 50)
    assert np.isclose(field_of(merged, moved, zoom), field_of(source, inside, zoom), rtol=1e-5).mean() > 0.999
    outside = Window(175 * zoom, 130 * zoom, 40, 40)
    assert same(field_of(merged, outside, zoom), field_of(host, outside, zoom)).all()


def test_finished_pixels_are_pasted_within_their_outline_and_gain_no_detail():
    source, host, distance = settings_for(seed=1), settings_for(seed=2), distance_from(150, 130)
    merged = pasted(host, cut_out(source.build("cpu"), 1, ring(100, 100, 50)), (50, 30))
    field = field_of(merged)
    assert np.array_equal(field[distance < 49], np.roll(field_of(source), (30, 50), (0, 1))[distance < 49])
    assert np.array_equal(field[distance > 51], field_of(host)[distance > 51])
    assert np.array_equal(
        field_of(merged, Window(600, 520, 40, 40), 4), field[130:140, 150:160].repeat(4, 0).repeat(4, 1)
    )


def test_pixels_are_cut_at_the_zoom_in_view():
    source, zoom = settings_for(seed=1), 2**20
    patch = cut_out(source.build("cpu"), zoom, ring(100, 100, 40 / zoom))
    window = Window(100 * zoom - 20, 100 * zoom - 20, 40, 40)
    assert np.array_equal(field_of(pasted(settings_for(), patch), window, zoom), field_of(source, window, zoom))


def test_pixels_of_another_method_keep_their_greys():
    noise = validated(NoiseSettings, {"method": "noise"}).build("cpu")
    merged, window = pasted(settings_for(), cut_out(noise, 3, ring(100, 100, 50))), Window(80, 80, 40, 40)
    greys = merged.build("cpu").layers[MAIN].greys(field_of(merged, window)[..., None])[..., None]
    np.testing.assert_allclose(greys, noise.window(window, [MAIN])[MAIN], atol=1e-5)


@pytest.mark.parametrize(("mode", "combine"), [("add", np.add), ("multiply", np.multiply), ("replace", lambda _, b: b)])
def test_patches_combine_and_wrap_round_a_tile(mode, combine):
    patch = {"picture": np.full((20, 30), 3.0), "holds": "values", "at_px": (50, -5), "mode": mode}
    under, covered = cascade((64, 64), tileable=True), np.zeros((64, 64), bool)
    covered[:20, :30] = True
    expected = np.where(np.roll(covered, (-5, 50), (0, 1)), combine(under, 3), under)
    np.testing.assert_allclose(cascade((64, 64), tileable=True, patches=[patch]), expected, rtol=1e-6)


def test_a_patch_is_as_opaque_as_its_picture():
    picture = np.dstack([np.full((8, 8), 2.0), np.full((8, 8), 0.25)])
    field = cascade((8, 8), patches=[{"picture": picture, "holds": "values"}])
    np.testing.assert_allclose(field, 0.75 * cascade((8, 8)) + 0.5, rtol=1e-6)


def test_too_large_a_selection_is_refused():
    with pytest.raises(pb.PlumbagoError, match=r"the selection is .* the limit"):
        cut_out(settings_for().build("cpu"), 1e6, ring(0, 0, 50))
