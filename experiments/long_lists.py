"""Times lists of very many different pieces: `python -m experiments.long_lists [KIND ...]`.

For each kind it gives the time and the gap at each limit, and how long a stop takes to be answered.
"""

import argparse
import math
import threading
import time
from decimal import Decimal
from random import Random
from typing import Any

import packing

# The range of the sides in ticks, their decimals, and the rest of the instance.
KINDS: dict[str, tuple[range, int, dict[str, Any]]] = {
    "whole": (range(20, 601), 0, {"width": 1500}),
    "decimal": (range(200, 6001), 1, {"width": 1500}),
    "turns": (range(200, 6001), 1, {"width": 1500, "rotate": True}),
    "kerf": (range(2000, 60001), 2, {"width": 1500, "rotate": True, "spacing": "3.2", "margin": 10}),
    "small": (range(10, 1001), 0, {"width": 100_000}),
    "large": (range(100, 1401), 0, {"width": 1500}),
    "large-turns": (range(100, 1401), 0, {"width": 1500, "rotate": True}),
    "sheets": (range(200, 6001), 1, {"width": 1500, "sheet_length": 3000}),
    "guillotine": (range(200, 6001), 1, {"width": 1500, "guillotine": True}),
}
_STOP_AFTER_SECONDS = 3


def long_list(kind: str, pieces: int) -> packing.Instance:
    sides, decimals, rest = KINDS[kind]
    sizes = [Decimal(side).scaleb(-decimals) for side in sides]
    pairs = (divmod(pair, len(sizes)) for pair in Random(0).sample(range(len(sizes) ** 2), pieces))
    return packing.Instance(items=[packing.Item(length=sizes[a], width=sizes[b]) for a, b in pairs], **rest)


def at_limit(instance: packing.Instance, limit: float, workers: int) -> str:
    began = time.perf_counter()
    result = packing.solve(instance, time_limit=limit, workers=workers)
    return f"{time.perf_counter() - began:.1f} s, {result.gap:.2f}%"


def after_stop(instance: packing.Instance, workers: int) -> str:
    stop, due = threading.Event(), time.perf_counter() + _STOP_AFTER_SECONDS
    threading.Timer(_STOP_AFTER_SECONDS, stop.set).start()
    result = packing.solve(instance, time_limit=math.inf, workers=workers, stop=stop)
    return f"{time.perf_counter() - due:.1f} s, {result.gap:.2f}%"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--pieces", type=int, default=200_000)
    parser.add_argument("--limits", type=float, nargs="*", default=[2, 10])
    parser.add_argument("--workers", type=int, default=1)
    asked = parser.parse_args()
    print("| kind |", *(f"limit {limit:g} s |" for limit in asked.limits), "after a stop |")
    print("| --- |" + " --: |" * (len(asked.limits) + 1))
    for kind in asked.kinds:
        packing.solve(long_list(kind, 2))  # Loads the kernels.
        instance = long_list(kind, asked.pieces)
        cells = [at_limit(instance, limit, asked.workers) for limit in asked.limits]
        print("|", " | ".join([kind, *cells, after_stop(instance, asked.workers)]), "|", flush=True)


if __name__ == "__main__":
    main()
