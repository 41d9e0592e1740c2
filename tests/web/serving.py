"""Runs `packing serve` as a user would, and talks to it."""

import signal
import subprocess
import time

import httpx
import psutil

from tests.cli.harness import HANG_SECONDS, command_line, environment

# Its pieces fill a length of 4 exactly.
SMALL = {
    "width": 10,
    "items": [{"length": 4, "width": 6, "id": "panel"}, {"length": 2, "width": 4, "quantity": 2}],
}
# No proof is in reach, so a search of it ends only when it is told to.
HARD_SIDES = [(101 + n * n * 37 % 311, 53 + n * n * n * 11 % 283) for n in range(60)]
HARD = {"width": 1000, "items": [{"length": a, "width": b} for a, b in HARD_SIDES]}
OVER = ("done", "cancelled", "failed")


class Server:
    def __init__(self, port=0, **settings):
        self.process = psutil.Popen(
            command_line("serve", "--no-browser", "--port", port),
            env=environment(**settings),
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        self.address = self.process.stdout.readline().split()[-1]
        self.client = httpx.Client(base_url=self.address, timeout=HANG_SECONDS, trust_env=False)
        self.port = self.client.base_url.port

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.interrupt()
        self.client.close()
        self.process.stdout.close()

    def interrupt(self):
        """Press Ctrl-C, and return the exit code."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
        return self.process.wait(HANG_SECONDS)

    def submit(self, job, **fields):
        response = self.client.post("api/jobs", json={"job": job, **fields})
        assert response.status_code == 202, response.text
        return response.json()

    def until(self, state, *statuses):
        """Follow a job until it has one of these statuses, or is over."""
        give_up = time.monotonic() + HANG_SECONDS
        while state["status"] not in (*statuses, *OVER):
            assert time.monotonic() < give_up, state
            response = self.client.get(f"api/jobs/{state['id']}", params={"after": state["version"]})
            state = response.raise_for_status().json()
        return state

    def solve(self, job, **fields):
        return self.until(self.submit(job, **fields))

    def stop(self, state):
        return self.until(self.client.post(f"api/jobs/{state['id']}/stop").json())
