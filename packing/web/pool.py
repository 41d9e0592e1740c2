"""A few worker processes, started when they are first needed and kept for the next call."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import psutil

from packing.errors import BackendError
from packing.web.worker import Message, kill_with_children

_T = TypeVar("_T")

# Python seldom gives memory back, so a worker that one large job has swollen is not kept.
_MOST_KEPT_BYTES = 2**30
_POLL_SECONDS = 0.05


class _Worker:
    def __init__(self, scratch: Path) -> None:
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process = psutil.Popen(
            [sys.executable, "-P", "-c", "from packing.web.worker import work; work()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": paths, "TMPDIR": str(scratch)},
            # Ctrl-C is for the server, which then ends its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def is_fit(self) -> bool:
        with suppress(psutil.Error):
            return self._process.poll() is None and self._process.memory_info().rss < _MOST_KEPT_BYTES
        return False

    def call(self, call: object, on_news: Callable[[Any], object], stop: threading.Event) -> Message:
        answered = threading.Event()
        relay = threading.Thread(target=self._relay, args=(stop, answered), daemon=True)
        self._send(call)
        relay.start()
        try:
            while (message := cast(Message, pickle.load(self._process.stdout))).kind == "news":
                on_news(message.content)
            return message
        except BaseException:
            # Or the next call would get the rest of this one's answer.
            self.kill()
            raise
        finally:
            answered.set()
            relay.join()

    def _relay(self, stop: threading.Event, answered: threading.Event) -> None:
        while not answered.wait(_POLL_SECONDS):
            if stop.is_set():
                with suppress(OSError, ValueError):
                    self._send(None)
                return

    def _send(self, message: object) -> None:
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def kill(self) -> None:
        kill_with_children(self._process)
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()


class Pool:
    """At most `size` calls run at once. Workers keep their temporary files in `scratch`."""

    def __init__(self, size: int, scratch: Path) -> None:
        self._scratch = scratch
        self._turns = threading.Semaphore(size)
        self._lock = threading.Lock()
        self._all: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._closed = False

    def call(
        self,
        function: Callable[..., _T],
        *arguments: object,
        on_news: Callable[[Any], object] = lambda _: None,
        stop: threading.Event | None = None,
    ) -> _T:
        """Return or raise what `function(line, *arguments)` does in a worker."""
        with self._turns:
            worker = self._take()
            try:
                message = worker.call((function, arguments), on_news, stop or threading.Event())
            except (EOFError, OSError, pickle.UnpicklingError):
                raise BackendError("a process ended without an answer, perhaps for lack of memory") from None
            finally:
                self._give_back(worker)
        if message.kind == "error":
            raise message.content
        return cast(_T, message.content)

    def _take(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise BackendError("the server is shutting down")
            while self._idle and not self._idle[-1].is_fit:
                self._drop(self._idle.pop())
            worker = self._idle.pop() if self._idle else _Worker(self._scratch)
            self._all.add(worker)
            return worker

    def _give_back(self, worker: _Worker) -> None:
        with self._lock:
            if worker.is_fit:
                self._idle.append(worker)
            else:
                self._drop(worker)

    def _drop(self, worker: _Worker) -> None:
        self._all.discard(worker)
        worker.close()

    def close(self) -> None:
        """End every worker at once, whatever it is doing."""
        with self._lock:
            self._closed = True
            for worker in self._all:
                worker.kill()
