"""Amplifying and moving detail, on outlines and height fields."""

import numpy as np
import pytest

from plumbago.curves import bands
from plumbago.curves.editing import amplify, frames_along, transfer
from plumbago.curves.fields import amplify_field, fit_field, transfer_field
from plumbago.curves.fitting import blocks_of, fit_to_blocks, rms
from plumbago.curves.ifs import Ifs
from plumbago.formats.outlines import Outline
from support.curves import gear, rough_walk

SMOOTH = Ifs.polynomial()


@pytest.fixture(scope="module")
def rough():
    return fit_to_blocks(blocks_of(rough_walk(512), 32), SMOOTH)


def averaged_over_blocks(values, ifs, levels):
    shifts = range(ifs.points_at(levels))
    ways = [
        np.roll(ifs.without_detail(np.roll(values[::way], shift, 0), levels), -shift, 0)[::way]
        for shift in shifts
        for way in (1, -1)
    ]
    return np.mean(ways, axis=0)


def test_the_seamless_form_is_the_papers_at_every_placing_of_the_blocks(rough):
    field = rough_walk(32, 48)
    down = averaged_over_blocks(field, rough, 2)
    np.testing.assert_allclose(bands.smoothed(field, rough, 2, bands.AROUND), down, atol=1e-10)
    both = averaged_over_blocks(down.T, rough, 2).T
    np.testing.assert_allclose(bands.smoothed(field, rough, 2, bands.AROUND, (0, 1)), both, atol=1e-10)


def test_only_the_classic_form_has_seams():
    outline = Outline(gear(teeth=13, depth=0.2), True)
    legs = [np.hypot(*np.diff(amplify(outline, SMOOTH, [0] * 4, classic).path, axis=0).T) for classic in (False, True)]
    assert legs[0].max() < 1.1 * np.median(legs[0])
    assert legs[1].max() > 2 * np.median(legs[1])


@pytest.mark.parametrize("classic", [False, True])
@pytest.mark.parametrize("gain", [0.25, 1, 3])
def test_a_gain_scales_the_detail(rough, classic, gain):
    outline = Outline(rough_walk(256, 3), False)
    bare = amplify(outline, rough, [0] * 3, classic).points
    assert rms(outline.points - bare) > 1
    louder = amplify(outline, rough, [gain] * 3, classic).points
    np.testing.assert_allclose(louder - bare, gain * (outline.points - bare), atol=1e-9)


@pytest.mark.parametrize("classic", [False, True])
def test_each_level_has_its_own_gain(classic):
    def strengths(gains):
        y = amplify(Outline(np.column_stack([x, waves]), False), SMOOTH, gains, classic).points[:, 1]
        return np.abs(np.fft.rfft(y))[[384, 24]] / 512

    x = np.arange(1024.0)
    waves = np.sin(x * 2 * np.pi * 384 / 1024) + np.sin(x * 2 * np.pi * 24 / 1024)
    np.testing.assert_allclose(strengths([3, 3, 1, 1, 1, 1]), [3, 1], atol=0.1)
    np.testing.assert_allclose(strengths([1, 1, 1, 0.5, 0.5, 0.5]), [1, 0.5], atol=0.1)


def test_an_open_curve_keeps_its_ends(rough):
    outline = Outline(rough_walk(256), False)
    np.testing.assert_allclose(amplify(outline, rough, [4] * 5).points[[0, -1]], outline.points[[0, -1]], atol=1e-9)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_teeth_point_outward_at_the_size_of_their_new_shape(way, dimensions):
    lift = np.eye(2, dimensions)
    ring = Outline(np.roll(gear(depth=0, radius=10), 77, axis=0)[::way] @ lift + 500, True)
    toothed = Outline(gear() @ lift, True)
    radii = np.linalg.norm(transfer(ring, toothed, SMOOTH, [1] * 4).points - 500, axis=1)
    expected = np.linalg.norm(toothed.points, axis=1)
    np.testing.assert_allclose(radii, 10 * expected / expected.mean(), atol=0.02)


def test_a_loops_teeth_leave_an_open_shapes_ends_and_keep_to_one_side():
    line = Outline(np.linspace([0, 0], [6, 0], 256), False)
    ways = [transfer(line, Outline(gear()[::way], True), SMOOTH, [1] * 4).points for way in (1, -1)]
    for points in ways:
        np.testing.assert_allclose(points[[0, -1]], line.points[[0, -1]], atol=1e-9)
        assert -points[:, 1].min() > 1.5 * points[:, 1].max() > 0.01


def test_an_open_textures_teeth_do_not_depend_on_the_way_round_a_shape():
    saw = Outline(np.column_stack([np.linspace(0, 6, 256), -np.hypot(*gear().T)]), False)
    for way in (1, -1):
        radii = np.hypot(*transfer(Outline(gear(depth=0)[::way], True), saw, SMOOTH, [1] * 4).points.T)[16:-16]
        assert radii.max() - 1 > 1.5 * (1 - radii.min()) > 0.01


def test_frames_meet_round_a_knot():
    turn = np.linspace(0, 2 * np.pi, 512, endpoint=False)
    reach = 2 + np.cos(3 * turn)
    frames = frames_along(np.column_stack([reach * np.cos(2 * turn), reach * np.sin(2 * turn), np.sin(3 * turn)]), True)
    np.testing.assert_allclose(frames @ frames.mT, np.broadcast_to(np.eye(3), frames.shape), atol=1e-9)
    assert np.abs(frames - np.roll(frames, 1, axis=0)).max() < 0.05


def test_the_classic_transfer_swaps_vectors_of_detail(rough):
    shape, texture = Outline(gear(depth=0), True), Outline(gear(), True)
    coarse, details = rough.analyse(transfer(shape, texture, rough, [1] * 3, classic=True).points, 3)
    np.testing.assert_allclose(coarse, rough.analyse(shape.points, 3)[0], atol=1e-9)
    moved, given = np.vstack(details), np.vstack(rough.analyse(texture.points, 3)[1])
    scale = np.linalg.norm(moved) / np.linalg.norm(given)
    np.testing.assert_allclose(moved, scale * given, atol=1e-9)
    assert scale == pytest.approx(1, abs=0.1)


def test_a_fields_grain_changes_and_its_swell_stays():
    y, x = np.mgrid[:128, :192] + 0.5
    swell, grain = np.cos(x * np.pi / 64) + np.cos(y * np.pi / 64), 0.2 * np.cos(x * np.pi / 2)
    weave = 0.3 * np.cos(y * np.pi / 2)
    np.testing.assert_allclose(amplify_field(swell + grain, SMOOTH, [3] * 3), swell + 3 * grain, atol=0.02)
    moved = transfer_field(swell + grain, (weave - 5)[:40, :50], SMOOTH, [2] * 3)
    np.testing.assert_allclose(moved, swell + 2 * weave, atol=0.02)


def test_a_fields_own_model_loses_less_of_it():
    field = np.random.default_rng(0).normal(size=(64, 96)).cumsum(axis=0).cumsum(axis=1)
    errors = [
        rms(ifs.without_detail(ifs.without_detail(field, 3).T, 3).T - field) for ifs in (fit_field(field), SMOOTH)
    ]
    assert errors[0] < 0.99 * errors[1]
