"""Batches on a dask cluster of the test's own, on the loopback interface."""

import socket
import subprocess
import sys
import threading
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import imagecodecs
import numpy as np
import pytest

from plumbago.batch import cluster
from plumbago.errors import PlumbagoError
from support import needs
from support.commands import plumbago, process_for, refused
from support.display import until
from support.textures import blobs, coded
from support.traces import spans_in

SCENES = {
    "quilt": '[texture]\nmethod = "quilt"\nexample = "grain.png"\nsize = [1200, 8000]\n'
    '[output]\nmaps = ["height", "normal"]',
    "noise": '[texture]\nmethod = "noise"\nsize = [300, 1100]\n[output]\nformat = "tif"',
    "drawing": '[sheet]\nsize = "40x60mm"\npaper = "grain.png"\n[[strokes]]\nfile = "a.csv"',
}


@pytest.fixture
def client():
    needs.module("distributed", "cluster")
    from distributed import Client, LocalCluster

    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as local, Client(local) as client:
        yield client


def plain_worker(address, threads=1):
    options = ["--no-nanny", f"--nthreads={threads}", "--no-dashboard"]
    return [sys.executable, "-m", "distributed.cli.dask_worker", address, *options]


def test_a_cluster_makes_the_same_bytes_even_when_a_worker_is_killed(client, here):
    Path("grain.png").write_bytes(imagecodecs.png_encode(coded(blobs(), np.uint8)))
    Path("a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,2,0.9\n0,0,38,58,0.9\n")
    for name, text in SCENES.items():
        Path(f"{name}.toml").write_text(f"version = 1\n{text}")
    address, scenes = client.scheduler.address, " ".join(f"{name}.toml" for name in SCENES)
    assert plumbago(f"batch {scenes} -o local --backend cpu") == 0
    Path("elsewhere").mkdir()

    with ExitStack() as stack:

        def start(command, **options):
            process = stack.enter_context(subprocess.Popen(command, **options))
            stack.callback(process.terminate)
            return process

        doomed = start(plain_worker(address), cwd="elsewhere")
        run = start(process_for(f"batch {scenes} -o cluster --scheduler {address} --backend cpu"))
        until(lambda: list(Path("cluster").glob(".*/*-normal-*")), "a band", 30)
        assert any(client.processing().values())
        doomed.kill()
        start(process_for(f"worker {address}"), cwd="elsewhere")
        assert run.wait(240) == 0

    names = sorted(path.name for path in Path("cluster").iterdir())
    assert names == ["drawing.png", "noise.tif", "quilt_height.png", "quilt_normal.png"]
    assert [name for name in names if Path("cluster", name).read_bytes() != Path("local", name).read_bytes()] == []


def test_a_profile_shows_the_workers_bands_within_their_scene(client, here):
    Path("noise.toml").write_text(f"version = 1\n{SCENES['noise']}")
    with subprocess.Popen(plain_worker(address := client.scheduler.address, threads=2)) as worker:
        try:
            assert plumbago(f"batch noise.toml -o out --scheduler {address} --profile trace.json") == 0
        finally:
            worker.kill()
    spans = spans_in("trace.json")
    [scene], bands = ([each for each in spans if each.name == name] for name in ("scene", "band"))
    assert sorted(band.args["index"] for band in bands) == [0, 1, 2]
    for band in bands:
        assert band.process.startswith("worker") and band.process.endswith(f":{worker.pid}") and band.pid != scene.pid
        assert scene.ts < band.ts < scene.ts + scene.dur - band.dur


def test_a_worker_listens_only_where_the_scheduler_is_and_runs_nothing_from_its_folder(client, here):
    import psutil

    Path("distributed.py").write_text("raise SystemExit")
    with subprocess.Popen([sys.executable, "-P", "-m", "plumbago", "worker", client.scheduler.address]) as worker:
        try:
            until(client.nthreads, "the worker", 180)
            sockets = [each for child in psutil.Process(worker.pid).children(True) for each in child.net_connections()]
            assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
        finally:
            worker.terminate()


def run_on(address, said):
    with cluster.cluster_runner(address, "cpu", said) as run:
        run(SimpleNamespace(digest="0"), None, range(9), None)


def test_a_scheduler_that_goes_away_is_named(client, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 3)
    address, said = client.scheduler.address, []

    def close_once_there_is_work():
        until(lambda: client.cluster.scheduler.tasks, "the tasks")
        client.cluster.sync(client.cluster.scheduler.close)

    (closer := threading.Thread(target=close_once_there_is_work)).start()
    with pytest.raises(PlumbagoError, match=f"{address} has gone"):
        run_on(address, said.append)
    closer.join()
    assert said == [f"Waiting for workers; start them with: plumbago worker {address}"]


@pytest.mark.parametrize("fault", ["killed", "missing"])
def test_a_failure_of_the_workers_is_explained_and_the_other_bands_are_withdrawn(client, monkeypatch, fault):
    from distributed import KilledWorker

    def fail(_):
        until(lambda: len(client.cluster.scheduler.tasks) == 1 + cluster.BANDS_PER_WORKER, "the tasks")
        raise KilledWorker("band", None, 3) if fault == "killed" else ModuleNotFoundError("No module named 'plumbago'")

    monkeypatch.setattr(cluster, "_finished", fail)
    with cluster.cluster_runner(client.scheduler.address, "cpu", print) as run:
        with pytest.raises(PlumbagoError, match=r"4 workers died|needs the same Plumbago") as kept:
            run(SimpleNamespace(digest="0"), None, range(9), None)
        until(lambda: not client.cluster.scheduler.tasks, f"no task to be left after {kept.value}")


def test_a_scheduler_that_does_not_answer_is_named(here, monkeypatch):
    needs.module("distributed", "cluster")
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        refused(f"batch a.toml -o out --scheduler tcp://127.0.0.1:{silent.getsockname()[1]}", "no scheduler answers")
    assert not list(here.iterdir())


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:port", "pigeon://127.0.0.1:1"])
def test_a_worker_refuses_what_is_no_address(address):
    needs.module("distributed", "cluster")
    refused(f"worker {address}", "is no scheduler's address")


def test_without_the_extra_it_says_what_to_install(here, monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda _: None)
    refused("batch a.toml -o out --scheduler unused", "install the extra 'cluster'")


@pytest.mark.parametrize(
    ("gpus", "visible", "expected"), [(0, "", [""]), (3, "", ["0", "1", "2"]), (2, "5,7", ["5", "7"])]
)
def test_there_is_one_worker_to_each_gpu(monkeypatch, gpus, visible, expected):
    monkeypatch.setattr(cluster, "gpu_count", lambda: gpus)
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", visible)
    assert [each["CUDA_VISIBLE_DEVICES"] for each in cluster.worker_environments()] == expected
