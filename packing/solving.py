"""`solve`: one door to every backend, with the limits enforced and the layout checked."""

import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from packing.backend.problem import Problem
from packing.backend.registry import create_solver
from packing.backend.run import Run
from packing.backend.scaling import Scaling
from packing.backend.solver import Solver, check_takes
from packing.backend.supervision import Supervision
from packing.checking.layout import verify
from packing.errors import InputError, InvalidLayoutError
from packing.heuristics.start.shelves import shelf_layout
from packing.model import Instance, Progress, Result, sheets_in
from packing.model.bulk import collector_paused
from packing.model.sizes import to_text

MAX_WORKERS = 256

# Scaling back and checking come after the search, and must fit in the time limit too.
# They take about this long, or with many different pieces a few times as long as the scaling.
_FINISH_SECONDS_PER_PIECE = 1.2e-5
# Sheets and guillotine layouts are also tidied, and cuts are planned and replayed.
# Where all pieces differ, no sheet repeats, and both take twice as long.
_TIDYING_SECONDS_PER_PIECE, _CUTS_SECONDS_PER_PIECE = 1e-5, 3e-5
_LEAST_SHARE_SEARCHED = 0.2
# Loading a backend takes up to a second. A job with no time left that takes longer to finish does without.
_LOADING_SECONDS = 1
# Tidying could mend a faulty layout and so hide a backend's fault. Where it costs little, check before too.
_MOST_CHECKED_UNTIDIED = 1000


class _AreaOnly(Solver):
    """Stands in for a backend that there is no time to load."""

    name = "area"

    def solve(self, problem: Problem, run: Run) -> None:
        area = sum(length * width * quantity for length, width, quantity, _ in problem.shapes)
        run.raise_bound(-(-area // problem.width), "area")


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(MAX_WORKERS, len(affinity(0)) if affinity else os.cpu_count() or 1)


def solve(
    instance: Instance,
    backend: str | type[Solver] = "a2",
    *,
    time_limit: float = 30,
    workers: int | None = None,
    seed: int = 0,
    gap: float = 0,
    start: Result | None = None,
    options: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the shortest layout that `backend` can in `time_limit` seconds, with a lower bound.

    `workers` defaults to all usable cores. The search ends early once the layout is proved within `gap`
    per cent, or when `stop` is set. `start` is a layout to improve; its bound is not trusted. `options`
    go to the backend. `on_progress` is called on this thread for every better length or bound.
    """
    began = time.perf_counter()
    workers = usable_cores() if workers is None else workers
    check_limits(time_limit, workers, seed, gap)
    solver = create_solver(backend, options)
    scaling_began = time.perf_counter()
    with collector_paused():
        scaling = Scaling(instance)
    scaling_time = time.perf_counter() - scaling_began
    problem = scaling.problem
    check_takes(solver, problem)

    layout, source = shelf_layout(problem), "shelves"
    if start is not None:
        try:
            # Its cuts are planned anew, so they may be for another kerf.
            verify(instance, start.model_copy(update={"cuts": (), "guillotine": False}))
        except InvalidLayoutError as error:
            raise InputError(f"the start is not a valid layout of this instance:\n{error}") from None
        given = scaling.layout(start.placements)
        if problem.length_of(given) <= problem.length_of(layout):
            layout, source = given, "start"

    finishing_time, elapsed = _finishing_seconds(problem, scaling_time), time.perf_counter() - began
    searching_time = time_limit - finishing_time - elapsed
    if problem.sheet_length or problem.guillotine:
        # A limit that cannot be kept anyway is better overrun with a good layout than with the first.
        searching_time = max(searching_time, time_limit * _LEAST_SHARE_SEARCHED)
    is_late = searching_time < 0 and finishing_time > _LOADING_SECONDS
    search = Supervision(
        _AreaOnly() if is_late else solver, scaling, began, gap, on_progress, stop or threading.Event()
    )
    run = Run(
        problem,
        layout,
        time_limit=searching_time,
        workers=workers,
        seed=seed,
        layout_source=source,
        on_improvement=search.note,
    )
    search.supervise(run)
    with collector_paused():
        result = _finished(instance, scaling, search, run, solver.name)
    return result.model_copy(update={"stats": search.stats(run), "seconds": round(search.elapsed, 6)})


def _finished(instance: Instance, scaling: Scaling, search: Supervision, run: Run, backend: str) -> Result:
    """The run's layout tidied, with its cuts, and checked."""
    problem = scaling.problem
    if problem.sheet_length or problem.guillotine:
        from packing.cutting import plan_cuts, tidy  # A free strip starts sooner without it.

        if problem.piece_count <= _MOST_CHECKED_UNTIDIED:
            verify(instance, _result(instance, scaling, run, backend))
        search.replace_layout(run, tidy(problem, run.layout))
    result = _result(instance, scaling, run, backend)
    if instance.guillotine:
        result = result.model_copy(update={"cuts": plan_cuts(instance, result.placements)})
    verify(instance, result)
    return result


def _result(instance: Instance, scaling: Scaling, run: Run, backend: str) -> Result:
    """The run's layout and bound in the user's units, not yet checked."""
    length, lower_bound = scaling.length(run.length), scaling.length(run.lower_bound)
    if lower_bound > length:
        claim = f"claimed the bound {to_text(lower_bound)} beside a layout of length {to_text(length)}"
        raise InvalidLayoutError([f"backend {backend!r} {claim}"])
    return Result.model_construct(
        status="optimal" if lower_bound == length else "feasible",
        length=length,
        lower_bound=lower_bound,
        strip_width=instance.width,
        backend=backend,
        seconds=0.0,
        placements=scaling.placements(run.layout),
        unit=instance.unit,
        **_constraints(instance, length),
    )


def _finishing_seconds(problem: Problem, scaling_time: float) -> float:
    seconds = max(_FINISH_SECONDS_PER_PIECE * problem.piece_count, 3 * scaling_time)
    if problem.sheet_length or problem.guillotine:
        each = _TIDYING_SECONDS_PER_PIECE + _CUTS_SECONDS_PER_PIECE * problem.guillotine
        seconds += each * (problem.piece_count + len(problem.shapes))
    return seconds


def _constraints(instance: Instance, length: Decimal) -> dict[str, Any]:
    """What a result says of sheets and guillotine cuts. That of a free strip says nothing, as in format 1."""
    if not (instance.sheet_length or instance.guillotine):
        return {}
    fields = {name: getattr(instance, name) for name in ("sheet_length", "guillotine", "spacing", "margin")}
    return {
        **fields,
        "format": 2,
        "sheets": instance.sheet_length and sheets_in(length, instance.sheet_length),
    }


def check_limits(time_limit: float, workers: int, seed: int, gap: float) -> None:
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {time_limit}")
    if not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"workers must be a whole number from 1 to {MAX_WORKERS}, not {workers}")
    if not (isinstance(seed, int) and 0 <= seed < 2**31):
        raise InputError(f"the seed must be a whole number from 0 to {2**31 - 1}, not {seed}")
    if not 0 <= gap < math.inf:
        raise InputError(f"the gap must be 0 per cent or more, not {gap}")
