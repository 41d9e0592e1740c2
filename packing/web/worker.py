"""A process that calls functions for the server, so that no crash, hang or compile is the server's own.

It reads pickled calls on standard input, and writes pickled news and answers on standard output.
"""

import os
import pickle
import queue
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, Literal, NamedTuple

import psutil

from packing.errors import InputError, PackingError


class Line(NamedTuple):
    """A call's line to the server. It is the first argument of every function that is called."""

    tell: Callable[[Any], None]
    stop: threading.Event


class Message(NamedTuple):
    kind: Literal["news", "answer", "error"]
    content: Any


def kill_with_children(process: psutil.Process) -> None:
    """A first compile has a process of its own."""
    with suppress(psutil.Error):
        for member in (*process.children(recursive=True), process):
            with suppress(psutil.Error):
                member.kill()


def _listen(source: IO[bytes], calls: queue.Queue[Any]) -> None:
    """None asks the latest call to stop. The pipe closes when the server ends, however it does."""
    stop = threading.Event()
    try:
        while True:
            if (call := pickle.load(source)) is None:
                stop.set()
            else:
                stop = threading.Event()
                calls.put((*call, stop))
    finally:
        kill_with_children(psutil.Process())


def _answer(function: Callable[..., Any], arguments: tuple[Any, ...], line: Line) -> Message:
    try:
        return Message("answer", function(line, *arguments))
    except PackingError as error:
        return Message("error", error)
    except MemoryError:
        return Message("error", InputError("out of memory: split the job"))
    except Exception as error:
        traceback.print_exc()
        return Message("error", PackingError(f"unexpected {type(error).__name__}: {error}"))


def work() -> None:
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a library prints must not end up among the answers.
    os.dup2(sys.stderr.fileno(), 1)
    calls: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(source, calls), daemon=True).start()

    def send(message: Message) -> None:
        sink.write(pickle.dumps(message))
        sink.flush()

    while True:
        function, arguments, stop = calls.get()
        send(_answer(function, arguments, Line(lambda news: send(Message("news", news)), stop)))
        del arguments
