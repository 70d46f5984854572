"""Runs each case in another process, so that a driver's crash or hang costs only that case."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import NamedTuple

PASSED, SKIPPED, FAILED = "ok", "not run", "FAILED"


class Skipped(Exception):
    """A case cannot be tried on this machine."""


class Outcome(NamedTuple):
    status: str
    seen: str


def _serve(pipe: Connection) -> None:
    os.setpgrp()  # so that the programs which it starts end with it
    with suppress(EOFError):
        while True:
            case = pipe.recv()
            try:
                outcome = Outcome(PASSED, case())
            except Skipped as reason:
                outcome = Outcome(SKIPPED, str(reason))
            except Exception as error:
                outcome = Outcome(FAILED, f"{type(error).__name__}: {error}")
            pipe.send(outcome)


class Runner:
    """Keeps one process for as long as its cases pass. After a failure, its GPU may be in any state."""

    def __init__(self) -> None:
        self.child: tuple[BaseProcess, Connection] | None = None

    def run(self, case: Callable[[], str], seconds: float) -> Outcome:
        if self.child is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            self.child = context.Process(target=_serve, args=(theirs,)), ours
            self.child[0].start()
            theirs.close()
        process, pipe = self.child
        try:
            pipe.send(case)
            outcome: Outcome = pipe.recv() if pipe.poll(seconds) else Outcome(FAILED, f"no answer in {seconds:.0f} s")
        except (EOFError, ConnectionError):
            process.join(5)
            outcome = Outcome(FAILED, f"the process ended, with status {process.exitcode}")
        if outcome.status == FAILED:
            self.close()
        return outcome

    def close(self) -> None:
        """Ends the process. The next case gets a new one."""
        if self.child:
            (process, pipe), self.child = self.child, None
            assert process.pid
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.join(5)
            pipe.close()
