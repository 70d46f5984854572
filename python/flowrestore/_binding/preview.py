"""A region that is restored in the background, for a dialog."""

from __future__ import annotations

import ctypes
import enum
import weakref
from collections.abc import Callable
from typing import NamedTuple

from . import abi
from .library import check, library
from .report import Findings, receive
from .request import Pixels, Request
from .run import watched


class View(enum.IntEnum):
    """fr_view."""

    RESULT = 0
    ORIGINAL = 1
    DETAIL = 2


class State(NamedTuple):
    waiting: bool  # there is only the original to show
    exact: bool
    busy: bool
    serial: int


_STAGE_WAITING, _STAGE_EXACT = 0, 2


class Preview:
    """An fr_preview on the library's own engine. Use it from one thread."""

    def __init__(self) -> None:
        self._pointer = ctypes.c_void_p()
        check(library().fr_preview_create(None, ctypes.byref(self._pointer)))
        self._in_force: list[Request] = []
        self._free = weakref.finalize(self, self._release, self._pointer, self._in_force)

    @staticmethod
    def _release(pointer: ctypes.c_void_p, in_force: list[Request]) -> None:
        """The library reads the request's pixels until it is freed, so they go second."""
        library().fr_preview_free(pointer)
        pointer.value = None
        in_force.clear()

    def close(self) -> None:
        self._free()

    def request(self, request: Request) -> None:
        check(library().fr_preview_request(self._pointer, request.to_c()))
        self._in_force[:] = [request]

    def poll(self) -> State:
        state = abi.PreviewState(size=ctypes.sizeof(abi.PreviewState))
        check(library().fr_preview_poll(self._pointer, state))
        return State(state.stage == _STAGE_WAITING, state.stage == _STAGE_EXACT, bool(state.busy), state.serial)

    def draw(self, view: View, output: Pixels) -> Pixels:
        check(library().fr_preview_draw(self._pointer, view, output.to_c()))
        return output

    def restore_into(self, output: Pixels, request: Request, proceed: Callable[[float], bool]) -> None:
        """Fills output, with what it can use of its own work. proceed returns False to cancel."""
        watched(
            lambda asked: check(library().fr_preview_restore(self._pointer, asked, output.to_c())), request, proceed
        )

    def report(self) -> Findings | None:
        return receive(lambda place: library().fr_preview_report(self._pointer, place))
