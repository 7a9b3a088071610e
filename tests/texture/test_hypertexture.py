"""What defines a hypertexture: its opacity, Boolean algebra, modulation, fur, shadows and refraction."""

import math

import numba
import numpy as np
import pytest
from scipy import integrate, ndimage

import plumbago as pb
from plumbago.kernels.cpu.lanes import LANES, load_floats, store_floats
from plumbago.texture.hypertexture import lattices, marching
from plumbago.texture.hypertexture.model import SCRATCH_VECTORS, biased, gained
from plumbago.texture.hypertexture.vectors import spread
from plumbago.texture.window import Window
from support.textures import built

SIDE = 48
PLACES = (np.arange(SIDE) + 0.5 - SIDE / 2) * 3 / SIDE
A, B, C = "sphere(0.7, at=(0.3, 0, 0))", "box(1, 1.2, 0.9, turn=(10, 20, 30))", "torus(0.6, 0.5, at=(0, 0, 0.2))"
ALL = "box(2.6)"


def opacity(shape, side=SIDE, **settings):
    settings = {"preset": "plain", "background": "none", "density": 1.0, "softness": 0.3, "step": 0.01} | settings
    return pb.synthesize("hypertexture", size=(side, side), shape=shape, antialias=1, **settings)[..., 3].astype(float)


def thickness(shape, **settings):
    return -np.log1p(-opacity(shape, **settings))


def sphere_opacity(curve, density, radius=0.8, softness=0.6):
    """Along the row just below the middle."""

    def along_ray(depth, x):
        return curve(min(max(0.5 - (math.hypot(x, PLACES[SIDE // 2], depth) - radius) / softness, 0), 1))

    return [1 - math.exp(-2 * density * integrate.quad(along_ray, 0, 1.1, (x,), epsabs=1e-5)[0]) for x in PLACES]


@pytest.mark.parametrize(("step", "error"), [(0.002, 2e-4), (0.01, 2e-4), (0.03, 1e-3)])
@pytest.mark.parametrize("density", [0.3, 2.0])
def test_opacity_is_the_integral_of_density_at_any_step(step, error, density):
    found = opacity("sphere(0.8)", softness=0.6, density=density, step=step)[SIDE // 2]
    np.testing.assert_allclose(found, sphere_opacity(lambda soft: soft, density), atol=error)
    assert found[0] == 0 and found.max() == pytest.approx(1 - math.exp(-1.6 * density), abs=2e-3)


def test_the_opacity_of_turbulence_does_not_depend_on_the_step():
    fine, *others = (
        opacity(B, amplitude=0.3, modulation="turbulence", curl=0.2, density=2.0, step=step)
        for step in (0.001, 0.004, 0.016)
    )
    assert np.abs(fine - opacity(B, density=2.0)).max() > 0.2
    assert [np.abs(other - fine).max() < 0.01 for other in others] == [True, True]


@pytest.mark.parametrize("preset", ["fire", "eroded", "cloud"])
def test_skipping_empty_space_misses_nothing(preset):
    hasty, careful = (built("hypertexture", preset=preset, size=(64, 64), background="none", step=0.002) for _ in "ab")
    careful._volume.record["caution"] = 0
    first, second = (one.window(Window(0, 0, 64, 64), ["texture"])["texture"][..., 3] for one in (hasty, careful))
    assert first.max() > 0.9 and 0 < np.abs(first - second).max() < 0.05


@pytest.mark.parametrize(
    ("solid", "volume"),
    [
        ("sphere(0.9, {})", 4 / 3 * math.pi * 0.9**3),
        ("box(1.5, 1, 0.6, {})", 0.9),
        ("cylinder(0.5, 1.6, {})", math.pi * 0.25 * 1.6),
        ("cone(0.9, 1.2, {})", math.pi * 0.81 * 1.2 / 3),
        ("torus(0.8, 0.5, {})", 2 * math.pi**2 * 0.8 * 0.25**2),
    ],
)
def test_each_solid_has_its_volume_however_it_lies(solid, volume):
    depths = thickness(solid.format("at=(0.1, -0.2, 0.1), turn=(35, -50, 20)"), side=96, softness=0.02, step=0.004)
    assert depths.sum() * (3 / 96) ** 2 == pytest.approx(volume, rel=0.01)


def test_x_is_to_the_right_y_away_and_z_up_and_turns_are_anticlockwise():
    def middle(shape, tilt_deg):
        row, column = ndimage.center_of_mass(opacity(shape, turn_deg=0.0, tilt_deg=tilt_deg))
        return np.interp([column, row], range(SIDE), PLACES)

    assert middle("sphere(0.3, at=(0.5, 0.8, 0.2))", 90.0) == pytest.approx((0.5, -0.8), abs=0.01)
    assert middle("sphere(0.3, at=(0.5, 0, 0.8))", 5.0) == pytest.approx((0.5, -0.8), abs=0.01)
    assert middle("box(2.4, 0.3, 0.3, turn=(0, 0, 45)) & box(2, at=(1.2, 0, 0))", 90.0)[1] < -0.4


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (f"{A} | {B}", f"{B} | {A}"),
        (f"{A} & {B}", f"{B} & {A}"),
        (f"({A} | {B}) | {C}", f"{A} | ({B} | {C})"),
        (f"({A} & {B}) & {C}", f"{A} & ({B} & {C})"),
        (f"~~{A}", A),
        (f"{A} | {B}", f"~(~{A} & ~{B})"),
        (f"{A} & {B}", f"~(~{A} | ~{B})"),
        (f"{A} - {B}", f"{A} & ~{B}"),
        (f"{A} - {B} - {C}", f"{A} - ({B} | {C})"),
        (f"{A} & {ALL}", A),
    ],
)
def test_boolean_identities_hold_in_soft_regions_and_under_noise(one, other):
    first, second = (opacity(shape, amplitude=0.1, step=0.004) for shape in (one, other))
    assert first.max() > 0.2
    np.testing.assert_allclose(first, second, atol=1e-3)


def test_union_intersection_and_difference_share_out_the_density():
    a, b, either, both, rest = (thickness(shape) for shape in (A, B, f"{A} | {B}", f"{A} & {B}", f"{A} - {B}"))
    assert min(both.max(), rest.max(), (either - a).max()) > 0.3
    np.testing.assert_allclose(either + both, a + b, atol=3e-3)
    np.testing.assert_allclose(rest + both, a, atol=3e-3)


def test_bias_and_gain_keep_the_ends_and_move_the_middle():
    values = np.linspace(0, 1, 101)
    for amount in (0.1, 0.5, 0.8):
        assert biased(values, amount)[[0, 50, 100]] == pytest.approx([0, amount, 1])
        assert gained(values, amount)[::25] == pytest.approx([0, (1 - amount) / 2, 0.5, (1 + amount) / 2, 1])
        assert (np.diff(biased(values, amount)) > 0).all() and (np.diff(gained(values, amount)) > 0).all()
    assert biased(values, 0.5) == pytest.approx(values) and gained(values, 0.5) == pytest.approx(values)


@pytest.mark.parametrize(
    ("shape", "settings", "curve"),
    [
        ("sphere(0.8)", {"bias": 0.25}, lambda soft: soft**2),
        ("sphere(0.8)", {"gain": 0.75}, lambda soft: 2 * soft**2 if soft < 0.5 else 1 - 2 * (1 - soft) ** 2),
        ("sphere(0.8) & sphere(0.8)", {}, lambda soft: soft**2),
        ("sphere(0.8) | sphere(0.8)", {}, lambda soft: 2 * soft - soft**2),
        ("sphere(0.8) - sphere(0.8)", {}, lambda soft: soft - soft**2),
        ("sphere(0.8, noise=0)", {"amplitude": 0.3}, lambda soft: soft),
    ],
)
def test_bias_gain_and_booleans_reshape_the_soft_region(shape, settings, curve):
    found = opacity(shape, softness=0.6, **settings)[SIDE // 2]
    np.testing.assert_allclose(found, sphere_opacity(curve, 1.0), atol=5e-4)


def slab_heights(**settings):
    texture = built("hypertexture", preset="plain", slab=True, scale_px=16.0, stretch=10.0, **settings)
    return texture.window(Window(0, 0, 160, 160), ["height"])["height"][..., 0] * texture.relief_px / 16


def test_noise_is_even_and_turbulence_makes_ridges_or_billows():
    noise, ridges, billows = (
        slab_heights(modulation=modulation, amplitude=amplitude, octaves=1)
        for modulation, amplitude in [("noise", 0.2), ("turbulence", 0.2), ("turbulence", -0.2)]
    )
    skews = [np.mean((field - field.mean()) ** 3) / field.std() ** 3 for field in (noise, ridges, billows)]
    assert abs(skews[0]) < 0.2 and skews[1] < -0.3 and skews[2] > 0.3
    assert 0.2 < np.ptp(noise) <= 0.4 and noise.mean() == pytest.approx(0.25, abs=0.015)


def test_hairs_stand_on_the_hard_region():
    fur = opacity("sphere(1)", side=192, preset="fur", softness=0.8, hairs=25.0, curl=0.0, density=20.0)
    turns = np.linspace(0, math.tau, 400, endpoint=False)

    def ring(radius, turned=0.0):
        return ndimage.map_coordinates(
            fur, 95.5 + 64 * radius * np.array([np.sin(turns + turned), np.cos(turns + turned)])
        )

    assert ring(0.55).min() > 0.99 and np.abs(ring(1.45)).max() < 1e-3
    assert np.corrcoef(ring(1.1), ring(1.2))[0, 1] > 0.6 > 0.3 > np.corrcoef(ring(1.1), ring(1.1, 0.09))[0, 1]


def test_one_part_shades_another_and_thinner_matter_shades_less():
    def table(more="", **settings):
        shape, view = f"box(2.8, 2.8, 0.4, at=(0, 0, -0.2)){more}", {"turn_deg": 0.0, "tilt_deg": 90.0}
        greens = pb.synthesize("hypertexture", preset="plain", size=(30, 30), shape=shape, **view, **settings)[..., 1]
        return np.array([greens[11, 22], greens[24, 5]])  # away from the lamp, and toward it

    ball = " | sphere(0.35, at=(0, 0, 0.65))"
    shaded, lit = table(ball) / table()
    assert shaded < 0.7 and lit > 0.98
    assert shaded + 0.1 < (table(ball, density=1.0) / table(density=1.0))[0] < 0.99


def record_of(**settings):
    texture, scratch = built("hypertexture", **settings), np.empty((SCRATCH_VECTORS, LANES), np.float32)
    record = texture._volume.record
    record["stack"], record["axes"] = scratch.ctypes.data, texture._volume.lattices.about(0, 0)
    return record, (texture, scratch)


@numba.njit
def refract_downward(models, offsets):
    start = load_floats(offsets.ctypes.data), *spread((0.0, 0.0, 0.0))[1:]
    way = marching.refracted(models[0], start, spread((0.0, 0.0, -1.0)))[1]
    store_floats(offsets.ctypes.data, way[0])
    return offsets


@pytest.mark.parametrize("index", [1.0, 1.33, 1.5, 2.0])
@pytest.mark.parametrize("step", [0.001, 0.004])
def test_a_glass_ball_bends_rays_by_snells_law(index, step):
    shape = "sphere(1) | sphere(0.01, at=(0, 1, -1.2))"  # the speck lowers the floor
    record, _kept = record_of(preset="glass", shape=shape, amplitude=0.0, softness=0.004, refraction=index, step=step)
    offsets = np.linspace(0, 0.8, LANES, dtype=np.float32)
    expected = -2 * (np.arcsin(offsets) - np.arcsin(offsets / index))
    np.testing.assert_allclose(np.arcsin(refract_downward(record, offsets.copy())), expected, atol=0.015)


@numba.njit
def noise_at(models, points):
    values = np.empty(points.shape[1], np.float32)
    for first in range(0, len(values), LANES):
        x, y, z = [points[axis, first:].ctypes.data for axis in range(3)]
        point = load_floats(x), load_floats(y), load_floats(z)
        store_floats(values[first:].ctypes.data, lattices.noise(models[0], np.int64(lattices.FIRST_OCTAVE), point))
    return values


def test_the_noise_has_the_size_and_slope_that_marching_assumes():
    record, _kept = record_of(preset="cloud", frequency=1.0)
    points = np.random.default_rng(0).uniform(-40, 40, (3, 2**17)).astype(np.float32)
    values = noise_at(record, points)
    slopes = (noise_at(record, points + np.float32([[0.006], [0], [0.008]])) - values) / 0.01
    assert abs(values.mean()) < 0.005 and np.abs(values).mean() == pytest.approx(lattices.MEAN_MAGNITUDE, abs=0.005)
    assert np.quantile(np.abs(slopes), 0.99) < lattices.STEEPEST
    for shift in np.eye(3, dtype=np.float32):
        assert abs(np.corrcoef(values, noise_at(record, points + 2 * shift[:, None]))[0, 1]) < 0.02
