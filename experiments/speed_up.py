"""How much sooner this checkout proves than another: `python -m experiments.speed_up CHECKOUT OUT`.

OUT holds the results of public.toml. Its proofs of `classic`, `class` and `shop` are made again by both, turn
and turn about. A proof that the other does not reach in time is left out.
"""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from experiments.published import INSTANCES

GROUPS = ("classic", "classic-turns", "class", "shop-to-22")
# Quicker proofs are mostly spent in the interpreter.
LEAST_SECONDS = 0.1
SOLVER = """
import json, sys, packing
packing.solve(packing.Instance(width=5, items=[packing.Item(length=n, width=2 + n % 2) for n in range(1, 8)]))
for line in sys.stdin:
    path, rotate, settings = json.loads(line)
    result = packing.solve(packing.read(path, rotate=rotate), **settings)
    print(json.dumps(result.seconds if result.status == "optimal" else None), flush=True)
"""


def start(checkout: Path) -> "subprocess.Popen[str]":
    environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONWARNINGS": "ignore"}
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-c", SOLVER], cwd=checkout, env=environment, stdin=pipe, stdout=pipe, text=True
    )


def seconds(solver: "subprocess.Popen[str]", row: dict[str, str]) -> float | None:
    assert solver.stdin
    assert solver.stdout
    path = INSTANCES.resolve() / row["group"].split("-")[0] / f"{row['instance']}.ins2D"
    settings = {"workers": int(row["workers"]), "time_limit": float(row["time_limit"])}
    print(json.dumps([str(path), "-" in row["group"], settings]), file=solver.stdin, flush=True)
    return json.loads(solver.stdout.readline())


def main(checkout: str, out: str) -> None:
    with Path(out, "results.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["group"] in GROUPS and row["status"] == "optimal"]
    ratios = []
    with start(Path(checkout).resolve()) as theirs, start(Path(__file__).parents[1]) as ours:
        for row in rows:
            if (before := seconds(theirs, row)) and before > LEAST_SECONDS:
                now = seconds(ours, row) or float(row["time_limit"])
                ratios.append(before / now)
                print(f"{row['group']} {row['instance']}: {before:.2f} s, now {now:.2f} s", flush=True)
    print(f"{len(ratios)} proofs, {geometric_mean(ratios):.2f} times faster")


if __name__ == "__main__":
    main(*sys.argv[1:])
