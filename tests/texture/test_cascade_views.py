"""Zooming, panning, tiling and relief: every way of looking shows the one plane."""

from fractions import Fraction

import numpy as np
import pytest

import plumbago as pb
from plumbago.texture.base import MAIN
from plumbago.texture.window import Window
from support.cascades import ZONES, averaged, cascade, settings_for

KINDS = {
    "discs": {},
    "smooth": {"pattern": "cosine", "density": 4},
    "zones": {"zones": ZONES, "centre_px": (60, 40)},
    "relief": {"integration": 0.2},
}
kinds = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


@kinds
@pytest.mark.parametrize("zoom", [1, 2.0**37])
def test_a_zoomed_view_averages_down_to_the_view_it_came_from(kind, zoom):
    before = cascade((128, 128), zoom=zoom, **kind)
    after = averaged(cascade((1024, 1024), zoom=8 * zoom, **kind | {"centre_px": kind.get("centre_px", (64, 64))}), 8)
    assert after.mean() == pytest.approx(before.mean(), rel=0.02)
    assert np.corrcoef(after.ravel(), before.ravel())[0, 1] > 0.8
    assert np.corrcoef(averaged(after, 8).ravel(), averaged(before, 8).ravel())[0, 1] > 0.98


@pytest.mark.parametrize("zoom", [3.0, 3 * 2.0**39])
@pytest.mark.parametrize("pattern", ["circle", "spline"])
def test_zoom_keeps_the_coarser_multipliers_exactly(zoom, pattern):
    """At three times the zoom, every third pixel has the same centre. With the same finest size, it is the same."""
    plane = settings_for(pattern=pattern).build("cpu").plane
    corner, finest_px = round(100.3 * zoom), 1 / zoom
    near = plane.values(Window(corner, corner, 90, 60), (Fraction(zoom),) * 2, finest_px)
    nearer = plane.values(Window(3 * corner, 3 * corner, 270, 180), (Fraction(3 * zoom),) * 2, finest_px)
    assert near.std() > 0.1 * near.mean()
    assert np.array_equal(nearer[1::3, 1::3], near)


@pytest.mark.parametrize("view", [{"zoom": "2^40"}, {"zoom": 2**48, "centre_px": (-1e9, 1e9), "seed": 2**63}])
@pytest.mark.pitfall("far from the origin")
def test_deep_and_far_views_have_the_same_grain(view):
    def steps(field):
        return [np.var(np.log(field[:, lag:] / field[:, :-lag])) for lag in (1, 4, 16)]

    assert steps(cascade((512, 512), **view)) == pytest.approx(steps(cascade((512, 512))), rel=0.06)


@kinds
@pytest.mark.parametrize("zoom", [1.0, 5.7, 2.0**40])
def test_windows_pans_and_returns_give_the_same_values(kind, zoom, monkeypatch):
    settings = settings_for((300, 280), zoom=zoom, **kind)
    texture, centre = settings.build("cpu"), settings.view[1] or (150, 140)
    whole = texture.values(Window(0, 0, 300, 280))
    texture.magnified(zoom * 9).values(Window(0, 0, 40, 40))
    monkeypatch.setenv("PLUMBAGO_THREADS", "7")
    panned = settings.with_view(zoom, (centre[0] + 37 / Fraction(zoom), centre[1] - 5 / Fraction(zoom))).build("cpu")
    assert np.array_equal(panned.values(Window(0, 5, 263, 275)), whole[:-5, 37:])
    for x, y, width, height in [(0, 0, 300, 280), (255, 17, 45, 250), (131, 200, 1, 1)]:
        assert np.array_equal(texture.values(Window(x, y, width, height)), whole[y : y + height, x : x + width])


def greys_of(**settings):
    texture = settings_for(**settings).build("cpu")
    return texture.layers[MAIN].greys(texture.window(Window(0, 0, *texture.size), [MAIN])[MAIN]).clip(0, 1)


def test_heights_beyond_the_levels_keep_their_relief():
    texture = settings_for(integration=0.8, levels=(0.95, 1.05)).build("cpu")
    maps = texture.window(Window(0, 0, 256, 256), [MAIN, "height"])
    assert np.mean(maps[MAIN] > 1.05) > 0.05 and np.mean(maps[MAIN] < 0.95) > 0.05
    assert 0 < maps["height"].min() < maps["height"].max() < 1
    assert np.mean(np.sign(np.diff(maps["height"], axis=0)) == np.sign(np.diff(maps[MAIN], axis=0))) > 0.995


def test_grey_levels_stay_as_they_are_unless_fitted():
    home, deep = (settings_for(zoom=zoom).build("cpu") for zoom in (1, 2**40))
    assert home.layers[MAIN] == deep.layers[MAIN] == home.magnified(1e6).layers[MAIN]
    greys = greys_of(zoom=2**40, levels="view")
    assert (np.mean(greys == 0), np.mean(greys == 1)) == pytest.approx((0.001, 0.001), abs=3e-4)


@pytest.mark.parametrize(
    "kind", [{}, {"law": "log-poisson"}, {"pattern": "bump"}, {"integration": 0.3}, {"integration": 1.5}]
)
def test_the_usual_levels_use_the_range_and_clip_little(kind):
    greys = greys_of(size=(768, 768), scale_px=64, **kind)
    assert 0.11 < greys.std() < 0.19
    assert np.mean((greys == 0) | (greys == 1)) < 0.01


def test_zoomed_out_past_the_largest_multiplier_it_is_flat():
    assert (cascade(zoom=2.0**-16, zones=ZONES, tileable=True) == 1).all()


@pytest.mark.parametrize(
    "kind", [*KINDS.values(), {"pattern": "polygon"}, {"zoom": 2.0**40}], ids=[*KINDS, "polygon", "deep"]
)
def test_a_tileable_cascade_repeats(kind):
    kind = kind | {"zones": [zone | {"offset_px": (-100, 0)} for zone in kind.get("zones", [])], "centre_px": None}
    texture = settings_for((333, 190), tileable=True, **kind).build("cpu").magnified(zoom := int(kind.get("zoom", 1)))
    here = texture.values(Window(-20, -20, 300, 200))
    assert here.std() > 0.05 * here.mean()
    assert np.array_equal(texture.values(Window(333 * zoom - 20, -380 * zoom - 20, 300, 200)), here)
    logarithms = np.log(here)
    for steps in (np.square(np.diff(logarithms)).mean(axis=0), np.square(np.diff(logarithms, axis=0)).mean(axis=1)):
        assert steps[19] < 1.5 * np.median(steps[14:25])


@pytest.mark.parametrize("size", [(1, 1), (3, 500), (50, 37)])
@pytest.mark.parametrize("integration", [0, 1])
def test_tiny_tiles(size, integration):
    assert cascade(size, tileable=True, integration=integration).mean() == pytest.approx(1, rel=0.5)


@pytest.mark.parametrize("order", [0.3, 0.6, 1.0])
def test_integration_divides_the_spectrum_by_a_power_of_frequency(order):
    common = {"size": (1024, 1024), "tileable": True, "scale_px": 1024}
    plain, relief = cascade(**common), cascade(integration=order, **common)
    frequency = np.hypot(np.fft.fftfreq(1024)[:, None], np.fft.rfftfreq(1024)) * 1024
    before, after, rings = np.fft.rfft2(plain), np.fft.rfft2(relief), [4, 8, 16, 32, 64, 128]
    gains = []
    for low in rings:
        one, other = (spectrum[(frequency >= low) & (frequency < 2 * low)] for spectrum in (before, after))
        gains.append(np.vdot(one, other).real / np.vdot(one, one).real)
        assert np.vdot(one, other).real > 0.85 * np.linalg.norm(one) * np.linalg.norm(other)
    assert np.polyfit(np.log(rings), np.log(gains), 1)[0] == pytest.approx(-order, abs=0.06)
    assert cascade((768, 768), integration=order, scale_px=16).mean() == pytest.approx(1, abs=0.01)


def test_copies_of_a_zone_are_bounded():
    tile = {
        "tileable": True,
        "zones": [{"outline": "5,5 30,8 20,28", "law": "log-poisson"}],
    }
    assert cascade((40, 40), zoom=0.33, **tile).std() > 0.1
    with pytest.raises(pb.PlumbagoError, match="would repeat over 4096 times"):
        cascade((400, 400), zoom=0.012, **tile)
