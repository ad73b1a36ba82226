"""The kernels and their driver: on the host harness, and on a real device where marked `gpu`."""

import gc
import logging
from importlib.util import find_spec
from types import SimpleNamespace

import numpy as np
import pytest

import percoseries
from percoseries import gpu
from percoseries.cpu.redelmeier import RedelmeierPlan, table_of
from percoseries.cpu.redelmeier.frontier import Search
from percoseries.cpu.work import NativeWork
from percoseries.gpu import advice, device_search, self_test, source
from percoseries.gpu.device_search import DeviceSearch
from percoseries.gpu.driver import GpuWork
from percoseries.lattice.graph_file import load_graph
from percoseries.lattice.lattice_file import load_lattice
from percoseries.lattice.periodic import Lattice
from percoseries.runs.tasks import add_tally
from support import brute, need, refused, same_numbers
from support.host_gpu import HostCupy
from support.spaces import SHAPES, random_graph, random_lattice


@pytest.fixture(params=["host", pytest.param("device", marks=pytest.mark.gpu)])
def cupy(request):
    return HostCupy() if request.param == "host" else gpu.find_device()[0]


@pytest.fixture(params=["host", "ptx", pytest.param("device", marks=pytest.mark.gpu)])
def any_build(request):
    need(request.param != "ptx" or find_spec("cupy"), "CuPy (the nvrtc extra)")
    on_host = HostCupy(through_ptx=request.param == "ptx")
    return gpu.find_device()[0] if request.param == "device" else on_host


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
def test_random_spaces_equal_brute_force(model, any_build, seed):
    cupy, tuning = any_build, {"hand_off": seed % 6, "batch_rows": 3 + 9 * seed}
    path, edges = random_graph(seed)
    table = on_gpu(RedelmeierPlan(model, 6, True, load_graph(path, "0")), cupy, **tuning)
    assert table.rows == brute.graph_table(model, 6, edges, 0)
    path, sites, bonds = random_lattice(seed)
    table = on_gpu(RedelmeierPlan(model, 4, True, load_lattice(path)), cupy, **tuning)
    assert table.rows == brute.lattice_table(model, 4, sites, bonds)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("shape", SHAPES)
def test_whole_graphs_equal_brute_force(model, any_build, shape, seed):
    graph = SHAPES[shape](seed)
    expected = brute.whole_graph_table(model, 5, graph)
    plans = [RedelmeierPlan(model, 5, each, load_graph(graph)) for each in (True, False)]
    table, counts = (on_gpu(plan, any_build, hand_off=[0, None][seed]) for plan in plans)
    assert table.rows == expected and counts == table.counts()


@pytest.mark.parametrize("perimeters", [True, False])
def test_a_search_from_seeds(model, any_build, perimeters):
    plan = RedelmeierPlan(model, 8, perimeters, Lattice.hypercubic(2), pointed=True)
    verb = percoseries.perimeter if perimeters else percoseries.count
    assert on_gpu(plan, any_build) == verb(model, 8, dim=2).table


def test_a_race_stops_the_translated_kernel():
    need(find_spec("cupy"), "CuPy (the nvrtc extra)")
    cupy = HostCupy(through_ptx=True)
    code = 'extern "C" __global__ void racy(int* total) { *total += 1; }'
    kernel = cupy.RawModule(code=code, options=source.OPTIONS).get_function("racy")
    with pytest.raises(AssertionError, match="a sanitizer stopped"):
        kernel((4,), (128,), (cupy.zeros(1, np.int32),))


def test_no_array_waits_for_the_cycle_collector():
    cupy = HostCupy()
    work = GpuWork(RedelmeierPlan("bond", 8, True, Lattice.hypercubic(2)), None, cupy, "test")
    gc.disable()
    try:
        before, allocations = len(cupy.alive), cupy.allocations
        assert work.run(0) and cupy.allocations > allocations and len(cupy.alive) == before
    finally:
        gc.enable()


def test_each_launch_has_bounded_work(model, monkeypatch):
    monkeypatch.setattr(device_search, "STATE_WORK", 20_000)
    monkeypatch.setattr(device_search, "LAUNCH_WORK", 10**5)
    monkeypatch.setattr(device_search, "_MOST_THREADS", 8)
    lattice, polls, bounds = Lattice.hypercubic(2), [], []
    search = Search(RedelmeierPlan(model, 8, True, lattice), lattice)
    device = DeviceSearch(HostCupy(), search)
    kernel = device.kernels["finish_subtrees"]

    def watched(grid, block, arguments):
        kernel(grid, block, arguments)
        length, rows, size = map(int, arguments[5:8])
        bounds.append(rows * device.work(size - search.size_of(length)))
        assert arguments[-1].get().sum() <= bounds[-1]

    device.kernels["finish_subtrees"] = watched
    tally = device.subtrees(search.roots(), lambda: polls.append(1))
    assert tally == search.engine.finish(search.roots(), 8, NativeWork().stop)
    assert len(polls) == len(bounds) > 10 and max(bounds) <= 10**5


@pytest.mark.parametrize(
    ("cuda", "capability", "words"),
    [
        (13000, (7, 0), "7.0, so it needs percoseries's 'cuda12'"),
        (13000, (7, 5), "'cuda13'"),
        (12040, (9, 0), "'cuda12'"),
        (11080, (8, 0), "needs 12 or later"),
    ],
)
def test_the_advice_fits_the_card(cli, monkeypatch, cuda, capability, words):
    def give(out, value):
        out[0] = value

    driver = SimpleNamespace(
        cuInit=lambda flags: 0,
        cuDriverGetVersion=lambda out: give(out, cuda),
        cuDeviceGet=give,
        cuDeviceGetAttribute=lambda out, key, device: give(out, capability[key - 75]),
    )
    monkeypatch.setattr(advice, "driver", lambda: driver)
    monkeypatch.setattr(gpu, "find_spec", lambda name: None)
    refused(cli("count", "site", 5, "--device", "gpu"), words)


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


def test_the_self_test_runs_every_kernel_of_every_build(model, monkeypatch):
    cupy = HostCupy()
    monkeypatch.setattr(gpu, "load_cupy", lambda: cupy)
    for cells, (_, attempt) in zip(source.BUILDS, self_test.trials(model), strict=True):
        cupy.launches.clear(), cupy.sources.clear()
        attempt()
        assert cupy.sources == {source.kernel_source(model == "bond", cells)}
        assert set(cupy.launches) == set(source.KERNELS)


@pytest.mark.slow
def test_verify_sees_a_fault_in_one_build(cupy, monkeypatch):
    def faulty(bond, cells):
        text = source.kernel_source(bond, cells)
        return (
            text.replace("choice = animal.next;\n    }", "choice = animal.end;\n    }")
            if bond and cells > 128
            else text
        )

    monkeypatch.setattr(gpu, "load_cupy", lambda: cupy)
    monkeypatch.setattr(device_search, "kernel_source", faulty)
    monkeypatch.setattr(self_test, "BUILDS", (128, 1024))
    failed = [check.name for check in percoseries.verify().checks if not check.passed]
    assert failed == ["bond, every GPU kernel, built for 1024 cells"]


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
