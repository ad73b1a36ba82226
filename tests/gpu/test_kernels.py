"""The kernels and their driver: on the host harness, and on a real device where marked `gpu`."""

import logging

import numpy as np
import pytest

import percoseries
from percoseries import gpu
from percoseries.cpu.redelmeier import RedelmeierPlan, table_of
from percoseries.cpu.redelmeier.frontier import Search
from percoseries.gpu.device_search import DeviceSearch
from percoseries.gpu.driver import GpuWork
from percoseries.lattice.graph_file import load_graph
from percoseries.lattice.lattice_file import load_lattice
from percoseries.lattice.periodic import Lattice
from percoseries.runs.tasks import add_tally
from support import brute, refused, same_numbers
from support.host_gpu import HostCupy
from support.spaces import random_graph, random_lattice


@pytest.fixture(params=["host", pytest.param("device", marks=pytest.mark.gpu)])
def cupy(request):
    return HostCupy() if request.param == "host" else gpu.find_device()[0]


def table_on_gpu(plan, cupy, **tuning):
    """With one thread, every task finds the device idle."""
    work, tally = GpuWork(plan, None, cupy, "test", **tuning), {}
    for task in range(work.tasks):
        add_tally(tally, work.run(task))
    return table_of(plan.describe(), tally), work.device


def on_gpu(plan, cupy, **tuning):
    table, device = table_on_gpu(plan, cupy, **tuning)
    assert device.startswith("gpu")
    return table


@pytest.mark.parametrize("batch_rows", [1, 7, 1000])
def test_the_frontier_equals_the_cpus(model, cupy, batch_rows):
    lattice = load_lattice("kagome")
    search = Search(RedelmeierPlan(model, 6, True, lattice), lattice)
    device, states = DeviceSearch(cupy, search, batch_rows), search.roots()
    for _ in range(4):
        expected = search.engine.expand(states)
        states = device.expand(states)
        assert states.dtype == expected.dtype and np.array_equal(states, expected)


@pytest.mark.parametrize("batch_rows", [5, 64, None])
@pytest.mark.parametrize("hand_off", [0, 4, 5, 6, None])
def test_every_hand_off_and_batch_size_equals_the_sublattice_engine(
    model, cupy, hand_off, batch_rows
):
    plan = RedelmeierPlan(model, 6, True, Lattice.hypercubic(2))
    table = on_gpu(plan, cupy, hand_off=hand_off, batch_rows=batch_rows)
    assert table == percoseries.perimeter(model, 6, dim=2).table


@pytest.mark.parametrize("perimeters", [True, False])
@pytest.mark.parametrize("size", [1, 2, 7])
def test_every_dimension_at_once(model, cupy, size, perimeters):
    verb = percoseries.perimeter if perimeters else percoseries.count
    assert on_gpu(RedelmeierPlan(model, size, perimeters, None), cupy) == verb(model, size).table


@pytest.mark.parametrize("seed", range(8))
def test_random_spaces_equal_brute_force(model, cupy, seed):
    tuning = {"hand_off": seed % 6, "batch_rows": 3 + 9 * seed}
    path, edges = random_graph(seed)
    table = on_gpu(RedelmeierPlan(model, 6, True, load_graph(path, "0")), cupy, **tuning)
    assert table.rows == brute.graph_table(model, 6, edges, 0)
    path, sites, bonds = random_lattice(seed)
    table = on_gpu(RedelmeierPlan(model, 4, True, load_lattice(path)), cupy, **tuning)
    assert table.rows == brute.lattice_table(model, 4, sites, bonds)


def test_the_gpu_works_beside_the_cpu(model, cupy, monkeypatch, caplog):
    monkeypatch.setattr(gpu, "load_cupy", lambda: cupy)
    with caplog.at_level(logging.INFO, "percoseries"):
        result = percoseries.perimeter(model, 9, dim=3, device="gpu", threads=2)
    assert (result.provenance["engine"], result.provenance["device"][:3]) == ("redelmeier", "gpu")
    assert "device: gpu" in caplog.text
    assert same_numbers(result, percoseries.perimeter(model, 9, dim=3))


def test_auto_takes_the_gpu_except_on_the_hypercubic_lattice(cupy, monkeypatch):
    monkeypatch.setattr(gpu, "load_cupy", lambda: cupy)
    assert percoseries.count("site", 6, lattice="king").provenance["device"].startswith("gpu")
    assert percoseries.count("site", 6, dim=3).provenance["engine"] == "sublattice"
    assert percoseries.verify().passed


@pytest.mark.parametrize("fault", ["fail_at", "no_memory_at"])
def test_a_failure_at_any_point_counts_nothing_twice(fault):
    plan, sound = RedelmeierPlan("bond", 7, True, Lattice.hypercubic(2)), HostCupy()
    expected = on_gpu(plan, sound, batch_rows=200)
    steps = (
        range(1, len(sound.launches) + 1) if fault == "fail_at" else range(4, sound.allocations + 1)
    )
    assert set(sound.launches) == {"count_children", "write_children", "finish_subtrees"}
    for step in steps:
        outcome = table_on_gpu(plan, HostCupy(**{fault: step}), batch_rows=200)
        assert outcome == (expected, "cpu, after the gpu failed")


def test_a_device_that_cannot_be_set_up(cli, monkeypatch):
    monkeypatch.setattr(gpu, "load_cupy", lambda: HostCupy(no_memory_at=1))
    refused(cli("count", "site", 5, "--dim", 2, "--device", "gpu"), "Out of memory")
    status, output, errors = cli("count", "site", 5, "--lattice", "king")
    assert status == 0 and "638" in output and errors.startswith("device: cpu")


def test_asking_for_a_missing_gpu_says_what_to_install(cli, monkeypatch):
    monkeypatch.setattr(gpu, "find_spec", lambda name: None)
    refused(cli("count", "site", 5, "--device", "gpu"), "CuPy is not installed", "cuda12", "cuda13")


def test_the_harness_refuses_an_argument_of_the_wrong_type():
    lattice = Lattice.hypercubic(2)
    search = Search(RedelmeierPlan("site", 4, True, lattice), lattice)
    device = DeviceSearch(HostCupy(), search)
    device.board = (*device.board[:3], 0)
    with pytest.raises(AssertionError, match="wants a scalar int"):
        device.expand(search.roots())
