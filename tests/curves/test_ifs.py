"""The model, and its fit."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.curves import fitting
from plumbago.curves.fitting import MAX_CONDITION, blocks_of, fit_curve, fit_to_blocks, rms
from plumbago.curves.ifs import Ifs, blending, contraction, plain_attractor
from plumbago.curves.sampling import diagonal_of, resampled, usual_count
from plumbago.formats.outlines import Outline, read_outline
from support.curves import rough_walk
from support.needs import sample

KINDS = [(4, 2, 2), (4, 2, 3), (3, 4, 2), (2, 3, 3), (5, 3, 3)]
HALF, RISE = 1 / 6, np.sqrt(3) / 6
KOCH = np.array(
    [
        [[1 / 3, 0, 0], [0, 1 / 3, 0]],
        [[HALF, -RISE, 1 / 3], [RISE, HALF, 0]],
        [[HALF, RISE, 0.5], [-RISE, HALF, RISE]],
        [[1 / 3, 0, 2 / 3], [0, 1 / 3, 0]],
    ]
)


def known_ifs(control_points, transforms):
    random, smooth = np.random.default_rng(1), Ifs.polynomial(control_points, transforms)
    changes = random.normal(0, 0.07, smooth.transforms.shape)
    leaning = random.normal(0, 0.1, smooth.displacements.shape)
    return Ifs(smooth.transforms + changes - changes.mean(axis=2, keepdims=True), smooth.displacements + leaning)


@pytest.mark.parametrize(("control_points", "transforms", "dimensions"), KINDS)
def test_all_the_detail_gives_the_curve_back(control_points, transforms, dimensions):
    ifs = known_ifs(control_points, transforms)
    points = rough_walk(ifs.points_at(5), dimensions)
    polygon, details = ifs.analyse(points, 5)
    assert polygon.shape == (control_points, dimensions)
    assert polygon.size + sum(detail.size for detail in details) == points.size
    assert np.abs(ifs.synthesise(polygon, details) - points).max() < 1e-9
    assert np.abs(ifs.synthesise(polygon, details[:-1], 1) - points).max() > 0.1


@pytest.mark.parametrize(("control_points", "transforms", "dimensions"), KINDS)
def test_affine_maps_move_the_control_points_and_turn_the_detail(control_points, transforms, dimensions):
    ifs, random = known_ifs(control_points, transforms), np.random.default_rng(2)
    points = rough_walk(ifs.points_at(4), dimensions)
    linear, shift = random.normal(size=(dimensions, dimensions)), 100 * random.normal(size=dimensions)
    (polygon, details), (moved, turned) = ifs.analyse(points, 4), ifs.analyse(points @ linear + shift, 4)
    np.testing.assert_allclose(moved, polygon @ linear + shift, atol=1e-9)
    np.testing.assert_allclose(np.vstack(turned), np.vstack(details) @ linear, atol=1e-9)
    np.testing.assert_allclose(
        ifs.without_detail(points @ linear + shift, 2), ifs.without_detail(points, 2) @ linear + shift, atol=1e-9
    )


def test_a_child_is_its_transform_of_the_polygon_plus_displaced_detail():
    ifs, polygon, detail = known_ifs(3, 2), rough_walk(3), rough_walk(3, seed=1)
    children = [ifs.transforms[at] @ polygon + ifs.displacements[at] @ detail for at in range(2)]
    np.testing.assert_allclose(ifs.synthesise(polygon, [detail]), np.vstack(children))
    np.testing.assert_allclose(ifs.synthesise(polygon, bare_levels=4), blending(ifs.transforms, 4) @ polygon)
    with pytest.raises(pb.PlumbagoError, match="multiple of 12 points"):
        ifs.analyse(rough_walk(18), 2)


def test_de_casteljaus_matrices_make_a_parabola():
    left = np.array([[1, 0, 0], [0.5, 0.5, 0], [0.25, 0.5, 0.25]])
    ifs = Ifs.of(np.array([left, left[::-1, ::-1]]))
    x, y = ifs.synthesise(np.array([[0.0, 0], [0.5, 0], [1, 1]]), bare_levels=8).T
    assert np.abs(y - x**2).max() < 1e-5
    assert 0.5 <= contraction(ifs.transforms) < 0.65  # a bound on the true 0.5


def test_a_plain_ifs_makes_kochs_curve():
    points = plain_attractor(KOCH, 4)
    np.testing.assert_allclose(np.hypot(*np.diff(points, axis=0).T), np.full(256, 3.0**-4))
    np.testing.assert_allclose(points[[0, 128, -1]], [[0, 0], [0.5, RISE], [1, 0]], atol=1e-12)


@pytest.mark.parametrize(("control_points", "transforms", "dimensions"), KINDS[:4])
def test_the_ifs_that_made_a_curve_is_found_again(control_points, transforms, dimensions):
    ifs, smooth = known_ifs(control_points, transforms), Ifs.polynomial(control_points, transforms)
    polygon, levels = rough_walk(control_points, dimensions), ifs.levels_near(256)
    points = ifs.synthesise(polygon, bare_levels=levels)
    assert rms(smooth.without_detail(points, 2) - points) > 1e-4
    found = fit_curve(points, smooth, 2)
    assert max(found.errors) < 1e-9
    np.testing.assert_allclose(found.ifs.transforms, ifs.transforms, atol=1e-6)
    np.testing.assert_allclose(found.ifs.analyse(points, levels)[0], polygon, atol=1e-6)


def test_a_long_curves_ifs_is_found_from_some_of_its_points():
    points = known_ifs(4, 2).synthesise(rough_walk(4), bare_levels=11)
    assert fit_curve(points, Ifs.polynomial(), 3).errors[0] < 1e-9


def test_three_control_points_find_a_plain_ifs():
    points = np.array([[0, 0], [0.5, 0.1], [0.9, 0.0]])
    for _ in range(4):
        points = np.vstack([points @ each[:, :2].T + each[:, 2] for each in KOCH])
    assert fit_curve(points, Ifs.polynomial(3, 4), 2).errors[0] < 1e-9


def test_each_stage_lowers_the_error_and_leaves_a_sound_model():
    points, smooth = rough_walk(512), Ifs.polynomial()
    found, weights = fit_curve(points, smooth, 3), blending(smooth.transforms, 7)
    errors = np.array([rms(weights @ np.linalg.lstsq(weights, points)[0] - points), *found.errors])
    assert (errors[1:] < 0.99 * errors[:-1]).all()
    assert found.errors[2] == pytest.approx(rms(found.ifs.without_detail(points, 3) - points))
    assert contraction(found.ifs.transforms) < 1
    assert np.linalg.cond(found.ifs.matrix) < 1.1 * MAX_CONDITION
    assert np.abs(found.ifs.synthesise(*found.ifs.analyse(points, 7)) - points).max() < 1e-9
    assert found.numbers(points) == (128, 24)


def test_the_second_stage_gains_by_its_displacements():
    points, start = rough_walk(512), Ifs.of(known_ifs(4, 2).transforms)
    found = fit_to_blocks(blocks_of(points, 32), start, moves_transforms=False)
    np.testing.assert_array_equal(found.transforms, start.transforms)
    assert rms(found.without_detail(points, 3) - points) < 0.995 * rms(start.without_detail(points, 3) - points)


def test_a_fit_owes_its_second_error_to_more_than_the_detail_that_is_kept(monkeypatch):
    def without_second_stage(blocks, start, moves_transforms=True):
        return fit_to_blocks(blocks, start) if moves_transforms else start

    points, smooth = rough_walk(512), Ifs.polynomial()
    error = fit_curve(points, smooth, 3).errors[1]
    monkeypatch.setattr(fitting, "fit_to_blocks", without_second_stage)
    assert error < 0.995 * fit_curve(points, smooth, 3).errors[1]


@pytest.mark.parametrize("name", ["grapevine_1_blade.txt", "grapevine_2_blade.txt", "pliman_1.csv", "pliman_2.csv"])
def test_an_eighth_of_a_leaf_is_within_half_a_percent(name):
    leaf = read_outline(sample(f"leaves/{name}"))
    points = resampled(leaf, 1024).points
    found = fit_curve(points, Ifs.polynomial(), 3)
    assert leaf.is_closed
    assert found.errors[0] > found.errors[1] > found.errors[2]
    assert rms(found.ifs.without_detail(points, 3) - points) < 0.005 * diagonal_of(leaf)
    assert np.abs(found.ifs.synthesise(*found.ifs.analyse(points, 8)) - points).max() < 1e-9


@pytest.mark.parametrize(("given", "taken"), [(3, 1024), (16, 1024), (256, 256), (2422, 2048), (100_000, 65536)])
def test_any_length_is_brought_to_one_that_the_model_takes(given, taken):
    assert usual_count(Outline(np.zeros((given, 2)), False), Ifs.polynomial()) == taken


def test_resampling_is_even_and_keeps_the_ends():
    corners = np.array([[0.0, 0], [0, 0], [3, 0], [3, 4]])
    np.testing.assert_allclose(
        resampled(Outline(corners, False), 8).points[[0, 3, 4, 7]], [[0, 0], [3, 0], [3, 1], [3, 4]]
    )
    np.testing.assert_allclose(resampled(Outline(corners, True), 12).points[[7, 11]], [[3, 4], [0.6, 0.8]])
