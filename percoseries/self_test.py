"""`verify` with no file: each engine, instruction set and device on small problems."""

from functools import partial
from typing import Unpack

from .checks import Verification, check_result
from .cpu.work import supported_isas
from .errors import CheckError, PercoseriesError
from .exact.table import MODELS
from .jobs import JobOptions, job
from .machine import info
from .report.result_file import payload
from .report.results import Result


def _computed(kind: str, model: str, size: int, **options: Unpack[JobOptions]) -> Result:
    """A result that has passed every identity, and equals all that is published of it."""
    options["store"] = False
    try:
        result = job(kind, model, size, **options).run()
    except PercoseriesError as error:
        raise CheckError(str(error)) from None
    if options.get("device") == "gpu" and not result.provenance["device"].startswith("gpu"):
        raise CheckError("the GPU failed during the run")
    report = Verification()
    check_result(result, report)
    for check in report.checks:
        if not check.passed:
            raise CheckError(f"{check.name}: {check.detail}")
    return result


def _search_agrees(model: str, options: JobOptions) -> None:
    searching: JobOptions = {**options, "engine": "redelmeier"}
    for kind in ("perimeter", "count"):
        if payload(_computed(kind, model, 7, **searching)) != payload(_computed(kind, model, 7)):
            raise CheckError(f"its {kind} table differs from the sublattice engine's")
    searching["lattice"] = "triangular"
    _computed("perimeter", model, 7, **searching)


def _methods_agree(model: str) -> None:
    for method, order in (("stars", 9 if model == "bond" else 6), ("pade", 5), ("classical", 4)):
        _computed("series", model, order, method=method)


def self_test() -> Verification:
    report, machine = Verification(), info()
    for model in MODELS:
        report.attempt(
            f"{model}, sublattice counts: published", partial(_computed, "count", model, 12)
        )
        for isa in supported_isas():
            tables = partial(_computed, "perimeter", model, 10, isa=isa)
            report.attempt(f"{model}, sublattice tables, {isa}: identities, published", tables)
            search = partial(_search_agrees, model, {"device": "cpu", "isa": isa})
            report.attempt(f"{model}, Redelmeier, {isa}: sublattice, published", search)
        if machine.gpu:
            search = partial(_search_agrees, model, {"device": "gpu"})
            report.attempt(f"{model}, Redelmeier, {machine.gpu}: sublattice, published", search)
        report.attempt(
            f"{model}, stars, Pade and classical: published", partial(_methods_agree, model)
        )
    report.limits.append("These problems are small. `verify FILE` checks a large result.")
    if not machine.gpu:
        report.limits.append(f"No GPU was tested, as {machine.no_gpu_reason}.")
    return report
