"""The best layouts so far, while `solve_jobs` is still at work."""

from collections.abc import Sequence

from packing.backend.problem import Problem
from packing.backend.run import Run
from packing.backend.solver import Solver
from packing.exact_bb.a2 import A2Solver
from packing.formats.job import Job, Stock
from packing.jobs.choice import Outcome
from packing.model import Instance, Progress, Result
from packing.solving import solve


class Watcher:
    """Give `solve_jobs` its `backend` and its `on_progress`. Another thread may then `look`."""

    def __init__(self, jobs: Sequence[Job], earlier: Sequence[Outcome]) -> None:
        self.outcomes = [Outcome(each.job, dict(each.results)) for each in earlier] or [
            Outcome(job, {stock: _checked(instance, None) for stock, instance in job.instances.items()})
            for job in jobs
        ]
        self._improved: dict[tuple[str | None, Stock], Run] = {}
        self._run: Run | None = None
        watcher = self

        class Watched(A2Solver):
            def __init__(self, options: object = None) -> None:
                super().__init__(options)
                # Each turn has a solver of its own, and tells of progress before it has a run.
                watcher._run = None

            def solve(self, problem: Problem, run: Run) -> None:
                watcher._run = run
                super().solve(problem, run)

        self.backend: type[Solver] = Watched

    def on_progress(self, job: Job, stock: Stock, _: Progress) -> None:
        if self._run:
            self._improved[job.material, stock] = self._run

    def look(self) -> bool:
        """Bring `outcomes` up to date, and say whether there was any news."""
        has_news = False
        for outcome in self.outcomes:
            for stock, instance in outcome.job.instances.items():
                if run := self._improved.pop((outcome.job.material, stock), None):
                    outcome.results[stock] = _better(outcome.results[stock], _checked(instance, run))
                    has_news = True
        return has_news


def _checked(instance: Instance, watched: Run | None) -> Result:
    """The run's record, tidied and checked like any backend's. With no run, the first layout."""

    class Copying(Solver):
        name = A2Solver.name
        supports_rotation = supports_sheets = supports_guillotine = True

        def solve(self, problem: Problem, run: Run) -> None:
            if watched:
                run.offer(watched.layout, watched.layout_source)
                run.raise_bound(watched.lower_bound, watched.bound_source)

    return solve(instance, Copying, workers=1)


def _better(old: Result, new: Result) -> Result:
    """A later turn begins without the bound of an earlier one."""
    best, bound = (new if new.length < old.length else old), max(old.lower_bound, new.lower_bound)
    status = "optimal" if bound == best.length else "feasible"
    return best.model_copy(update={"lower_bound": bound, "status": status})
