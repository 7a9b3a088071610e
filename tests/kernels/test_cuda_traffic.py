"""What the cuda backend asks of a GPU does not grow with the number of tiles, and nothing crosses the bus twice."""

import numpy as np
import pytest
from cuda_figures import Ledger, count_drawing, count_textures

from plumbago.bench.work import waves
from plumbago.kernels.interface import PLANES, TILE, TilePool
from support import fake_cupy, needs
from support.device_arrays import traffic

PLANE_BYTES = 4 * TILE**2


@pytest.fixture(scope="module")
def works():
    with fake_cupy.array_gpu(launches := []):
        count_drawing(ledger := Ledger(launches), (210, 50), waves(6))
        count_textures(ledger, 512)
    return ledger.works


def test_a_frame_is_one_launch_to_draw_and_one_to_read(works):
    _, frames, totals, kernels = works["Live `2B` over marks"]
    assert set(kernels) == {"deposit", "read_marks", "copy_tiles"}
    assert max(kernels.values()) <= frames
    assert totals["uploads"] == totals["launches"]
    assert totals["waits"] == totals["downloads"] == kernels["read_marks"] + kernels["copy_tiles"]
    assert totals["array calls"] == 0


def test_lifting_and_undoing_move_all_their_tiles_together(works):
    for name in ("Lifting that pen", "Undoing that stroke"):
        _, tiles, totals, _ = works[name]
        assert tiles > 30
        assert (totals["downloads"], totals["bytes down"]) == (1, tiles * 3 * PLANE_BYTES)
        assert totals["launches"] <= 2
        assert totals["waits"] <= 2


def test_replay_leaves_the_tiles_on_the_device(works):
    _, tiles, totals, kernels = works["Replay over marks"]
    assert (kernels, totals["downloads"], totals["waits"]) == ({"deposit": 1}, 0, 1)
    assert totals["uploads"] <= 2  # another tip may reach a new tile, which needs its paper
    paper_bytes = works["Replay on new paper"].totals["bytes up"] - totals["bytes up"]
    assert paper_bytes == pytest.approx(tiles * PLANE_BYTES, rel=0.1)


def test_export_fetches_bytes_and_not_planes(works):
    _, tiles, totals, _ = works["Export"]
    assert 0 < totals["bytes down"] < 1.2 * tiles * PLANE_BYTES


def test_a_cascade_fetches_each_pixel_once(works):
    _, tiles, totals, kernels = works["`cascade`"]
    assert (kernels, totals["uploads"], totals["waits"]) == ({"accumulate": 1}, 2, 1)
    assert totals["bytes down"] == tiles * PLANE_BYTES


def test_a_round_of_quilting_is_one_upload_and_one_download(works):
    totals = works["`quilt`"].totals
    assert totals["uploads"] - 1 == totals["launches"] == totals["downloads"] == totals["waits"] <= 20


def test_matching_histograms_waits_only_for_the_result(works):
    assert works["`heeger-bergen`"].totals["waits"] == 1


def test_the_stand_in_counts_the_waits_that_cupy_hides():
    xp = fake_cupy.stand_in()
    bins = xp.arange(4)
    traffic.clear()
    xp.bincount(bins), bins[bins > 1], int(bins.max())
    assert traffic["waits"] == 4


def test_more_tiles_than_a_chunk_are_copied_in_order(monkeypatch):
    needs.emulator()
    monkeypatch.setattr(TilePool, "CHUNK", 2)
    written, slots = np.random.default_rng(0).random((3, 2, TILE, TILE), np.float32), np.array([3, 0, 2], np.int32)
    with fake_cupy.installed(order="random") as cuda:
        (pool := TilePool(backend := cuda.CudaBackend())).add_blank(4)
        backend.write_tiles(pool, slots, PLANES - 2, list(written))
        backend.read_tiles(pool, np.arange(4, dtype=np.int32), 0, list(read := np.ones((4, PLANES, TILE, TILE))))
    expected = np.zeros_like(read)
    expected[slots, -2:] = written
    assert np.array_equal(read, expected)
