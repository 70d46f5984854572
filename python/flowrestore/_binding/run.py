"""Runs a request so that it can be watched, cancelled and interrupted."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Callable
from typing import TypeVar

from . import abi
from .engine import EngineHandle
from .errors import Cancelled
from .library import library
from .report import Findings, receive
from .request import Pixels, Request

T = TypeVar("T")
POLL_SECONDS = 0.05


def restore_into(
    output: Pixels, request: Request, proceed: Callable[[float], bool], engine: EngineHandle | None = None
) -> Findings:
    """Fills output. proceed is as for watched."""

    def call(c_request: abi.Request) -> Findings | None:
        arguments = engine.pointer if engine else None, c_request, output.to_c()
        return receive(lambda place: library().fr_restore_reporting(*arguments, place))

    findings = watched(call, request, proceed)
    assert findings is not None
    return findings


def watched(call: Callable[[abi.Request], T], request: Request, proceed: Callable[[float], bool]) -> T:
    """On the calling thread, proceed is told the share done, and returns False to cancel.

    The library is called from a second thread. On the main one, Ctrl-C would be raised on entry to the
    ctypes callback, outside any try block, where ctypes prints it and carries on.
    """
    reports: queue.SimpleQueue[float | Exception | None] = queue.SimpleQueue()
    stop = threading.Event()
    results: list[T] = []

    def report(done: float, _user: object) -> bool:
        reports.put(done)
        return not stop.is_set()

    # This closure keeps the pixels and the engine alive, even if a second Ctrl-C abandons the thread.
    def work() -> None:
        try:
            c_request = request.to_c()
            c_request.progress = abi.Progress(report)
            results.append(call(c_request))
            reports.put(None)
        except Exception as error:
            reports.put(error)

    worker = threading.Thread(target=work, name="flowrestore")
    try:
        worker.start()
        _watch(reports, proceed)
    finally:
        stop.set()
        if worker.is_alive():
            worker.join()
    return results[0]


def _watch(reports: queue.SimpleQueue[float | Exception | None], proceed: Callable[[float], bool]) -> None:
    """Passes reports on until None, which means success, or an exception."""
    done = 0.0
    while True:
        news = []
        with contextlib.suppress(queue.Empty):
            news.append(reports.get(timeout=POLL_SECONDS))
        # A slow callback hears only the latest share, or it would fall ever further behind.
        while not reports.empty():
            news.append(reports.get())
        for report in news:
            if isinstance(report, Exception):
                raise report
            done = done if report is None else report
        if not proceed(done):
            raise Cancelled("cancelled")
        if None in news:
            return
