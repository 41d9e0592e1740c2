"""200 jobs in a row and 20 at once, on loopback. Fails if one is lost, or if memory keeps rising."""

import io
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import packing
from tests.web.serving import Server

IN_A_ROW, AT_ONCE, ROUNDS = 200, 20, 3
# Until then, the results that the server keeps are still filling their room.
SETTLED = 100
MOST_GROWTH = 1.05


def run_job(server, number):
    """Submit a job of its own, follow it, fetch its layout and check that. Return the seconds."""
    chance = random.Random(number)
    items = [
        {"length": chance.randint(1, 20), "width": chance.randint(1, 20), "id": f"{number}"}
        for _ in range(10)
    ]
    began = time.perf_counter()
    state = server.solve({"width": 30, "items": items}, time_limit=1)
    saved = server.client.get(f"api/jobs/{state['id']}/layout.json").raise_for_status()
    seconds = time.perf_counter() - began
    assert state["status"] == "done", state
    packing.verify(packing.Instance(width=30, items=items), packing.read_result(io.BytesIO(saved.content)))
    return seconds


def report(server, name, seconds):
    family = [server.process, *server.process.children(recursive=True)]
    megabytes = sum(member.memory_info().rss for member in family) / 1e6
    times = f"median {1000 * statistics.median(seconds):.0f} ms, longest {1000 * max(seconds):.0f} ms"
    print(f"{name}: {len(seconds)} verified, {times}; {megabytes:.1f} MB in {len(family)} processes")
    return megabytes


def main():
    with Server() as server, ThreadPoolExecutor(AT_ONCE) as clients:
        run_job(server, -1)
        in_a_row = [
            report(
                server, f"In a row, to job {numbers.stop}", [run_job(server, number) for number in numbers]
            )
            for numbers in (range(SETTLED), range(SETTLED, IN_A_ROW))
        ]
        at_once = [
            report(
                server,
                "At once",
                list(clients.map(run_job, [server] * AT_ONCE, range(first, first + AT_ONCE))),
            )
            for first in range(IN_A_ROW, IN_A_ROW + ROUNDS * AT_ONCE, AT_ONCE)
        ]
        began = time.perf_counter()
        server.interrupt()
        print(f"Ctrl-C ended it in {time.perf_counter() - began:.2f} s")
    for megabytes in (in_a_row, at_once):
        assert megabytes[-1] <= MOST_GROWTH * megabytes[0], "memory keeps rising"


if __name__ == "__main__":
    main()
