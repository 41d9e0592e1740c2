"""Sets an experiment's results beside the best published: `python -m experiments.published OUT`.

A group that is named after a column of best-class.csv is held against that, and `class` against `strip`.
Any other is held against best-other.csv, or the known optimum. Those values are layouts, so a bound above
one is a fault, and the exit code is then 1. `--table FILE` also writes a line for each run.
"""

import argparse
import csv
import sys
from collections import defaultdict
from pathlib import Path

INSTANCES = Path(__file__).parents[2] / "shared" / "instances"
_SETTING = ("group", "instance", "pieces", "workers", "time_limit")


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _write_table(path: Path, runs: list[tuple[dict[str, str], float | None]]) -> None:
    """A bound is given only if its certificate was checked."""
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow([*_SETTING, "length", "certified_bound", "best_published"])
        for row, published in runs:
            bound = row["lower_bound"] if row.get("certificate_status") == "checked" else ""
            table.writerow(
                [*map(row.get, _SETTING), row["length"], bound, f"{published:g}" if published else ""]
            )


def main(out: Path, instances: Path = INSTANCES, table: Path | None = None) -> int:
    best = {
        (column, row["instance"]): float(value)
        for row in _rows(Path(instances) / "best-class.csv")
        for column, value in row.items()
        if column != "instance"
    }
    lengths = (row.values() for row in _rows(Path(instances) / "best-other.csv"))
    others = {instance: float(length) for instance, length in lengths if length}
    runs, faults, lines = defaultdict(list), [], []
    for row in _rows(Path(out) / "results.csv"):
        group, instance = row["group"], row["instance"]
        column = "strip" if group == "class" else group
        published = best.get((column, instance)) or others.get(instance) or float(row["optimum"] or 0) or None
        lines.append((row, published))
        if published is None or not row["length"]:
            continue
        counts_sheets = (group, instance) in best and "sheets" in group
        ours, bound = (
            float(row[key])
            for key in (("sheets", "sheet_bound") if counts_sheets else ("length", "lower_bound"))
        )
        runs[group, row["backend"]].append((ours, bound, published))
        if bound > published:
            faults.append(f"{group}, {instance}: the bound {bound:g} exceeds the published {published:g}")
    if table:
        _write_table(table, lines)
    print("| group | backend | runs | total | published | proved | better | worse | worst |")
    print("| --- | --- |" + " --: |" * 7)
    for names, figures in runs.items():
        cells = [
            len(figures),
            *(f"{sum(run[column] for run in figures):.0f}" for column in (0, 2)),
            sum(ours == bound for ours, bound, _ in figures),
            sum(ours < published for ours, _, published in figures),
            sum(ours > published for ours, _, published in figures),
            f"{max(ours / published - 1 for ours, _, published in figures):+.2%}",
        ]
        print("|", " | ".join(map(str, [*names, *cells])), "|")
    print(*faults or ["No bound exceeds a published value."], sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("instances", nargs="?", type=Path, default=INSTANCES)
    parser.add_argument("--table", type=Path)
    sys.exit(main(**vars(parser.parse_args())))
