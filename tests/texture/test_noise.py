import numpy as np
import pytest
from scipy import interpolate

import plumbago as pb
from plumbago.texture.window import Window
from support.marks import correlation
from support.textures import built, roughness, wrap_roughness

SMOOTH = [{}, *({"kind": "value", "interpolation": name} for name in ("linear", "cosine", "cubic"))]
every_kind = pytest.mark.parametrize("kind", [*SMOOTH, {"kind": "white"}], ids=str)
smooth_kinds = pytest.mark.parametrize("kind", SMOOTH, ids=str)


def noise(size=(1100, 700), **settings):
    return pb.synthesize("noise", size=size, **settings)


@smooth_kinds
@pytest.mark.parametrize("settings", [{"octaves": 1}, {"octaves": 3, "gain": 1}])
def test_smooth_noise_has_a_mean_of_a_half_and_a_deviation_of_an_eighth(kind, settings):
    field = noise(cell_px=9.3, **kind, **settings)
    assert (field.mean(), field.std()) == pytest.approx((0.5, 0.125), abs=0.004)


def test_white_noise_is_uniform_and_uncorrelated():
    field = noise(kind="white")
    assert np.histogram(field, 10, (0, 1))[0] / field.size == pytest.approx([0.1] * 10, abs=0.002)
    assert max(abs(correlation(field, np.roll(field, 1, axis))) for axis in (0, 1)) < 0.005


@pytest.mark.parametrize("interpolation", ["linear", "cosine", "cubic"])
def test_value_noise_is_its_lattice_interpolated_as_named(interpolation):
    settings = {"kind": "value", "interpolation": interpolation, "octaves": 1, "cell_px": 40}
    place = (np.arange(1100) + 0.5) / 40 + built("noise", **settings)._octaves[0]["shift"][0]
    knots, units = np.arange(-2, 32), np.eye(34)
    basis = {
        "linear": lambda: interpolate.make_interp_spline(knots, units, 1)(place),
        "cosine": lambda: interpolate.make_interp_spline(knots, units, 1)(
            place // 1 + (1 - np.cos(np.pi * (place % 1))) / 2
        ),
        "cubic": lambda: interpolate.CubicHermiteSpline(knots, units, np.gradient(units, axis=0))(place),
    }[interpolation]()
    rows = noise(**settings)[::50].T
    assert np.abs(basis @ np.linalg.lstsq(basis, rows)[0] - rows).max() < 1e-5


def test_gradient_noise_passes_through_the_mean_at_lattice_points_and_is_smooth():
    shift_x, shift_y = built("noise", octaves=1, cell_px=64)._octaves[0]["shift"]
    field = noise(octaves=1, cell_px=64)
    assert np.abs(field[int((1 - shift_y) * 64) :: 64, int((1 - shift_x) * 64) :: 64] - 0.5).max() < 0.007
    assert max(np.abs(np.diff(field, 2, axis)).max() for axis in (0, 1)) < 0.002


@pytest.mark.parametrize("gain", [0.35, 0.5, 0.8])
def test_each_octave_is_twice_as_fine_and_weaker_by_the_gain(gain):
    one, two = (noise(cell_px=24, octaves=count, gain=gain) - 0.5 for count in (1, 2))
    added = two * np.hypot(1, gain) - one
    assert added.std() / one.std() == pytest.approx(gain, rel=0.04)
    assert np.sqrt(roughness(added) / roughness(one)) == pytest.approx(2 * gain, rel=0.05)


@every_kind
@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.pitfall("thread count")
def test_any_window_equals_that_part_of_the_whole_on_any_threads(kind, tileable, monkeypatch):
    whole = noise(tileable=tileable, **kind)
    monkeypatch.setenv("PLUMBAGO_THREADS", "1")
    assert np.array_equal(noise(window=(333, 77, 701, 129), tileable=tileable, **kind), whole[77:206, 333:1034])
    assert (noise(seed=1, tileable=tileable, **kind) != whole).mean() > 0.99


@every_kind
@pytest.mark.parametrize("size", [(1001, 613), (3, 2)])
def test_tileable_noise_repeats_exactly(kind, size):
    around = built("noise", size=size, tileable=True, **kind).window(
        Window(-size[0], -size[1], 3 * size[0], 2 * size[1]), []
    )
    assert np.array_equal(around["texture"][..., 0], np.tile(noise(size, tileable=True, **kind), (2, 3)))


@smooth_kinds
def test_tileable_noise_joins_at_its_edges(kind):
    assert wrap_roughness(noise(tileable=True, **kind)) < 2.5 < 20 < wrap_roughness(noise(**kind))


@every_kind
@pytest.mark.pitfall("far from the origin")
def test_quality_is_the_same_far_from_the_origin(kind):
    far = noise((2**31, 2**31), window=(10**9, 2 * 10**9, 1100, 700), seed=2**63 - 1, **kind)
    assert roughness(far) == pytest.approx(roughness(noise(**kind)), rel=0.08)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"octaves": 0}, "octaves should be greater than or equal to 1"),
        ({"gain": float("nan")}, "gain should be a finite number"),
        ({"kind": "perlin"}, "choose from gradient, value, white"),
        ({"interpolation": "cubic"}, "no effect on gradient noise"),
        ({"example": np.eye(64)}, "unknown key 'example'"),
    ],
)
def test_a_bad_request_is_refused(options, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        noise(**options)
