"""A loaded model."""

from __future__ import annotations

import ctypes
import weakref

from . import abi
from .errors import Error
from .library import c_int32, c_string, check, last_error, library


class EngineHandle:
    """An fr_engine. It is freed with its last reference, and so never under a call that holds one."""

    def __init__(self, model: str | None, device: str, threads: int) -> None:
        options = abi.EngineOptions(
            size=ctypes.sizeof(abi.EngineOptions),
            model=None if model is None else c_string(model),
            device=c_string(device),
            threads=c_int32("threads", threads),
        )
        self.pointer = ctypes.c_void_p()
        check(library().fr_engine_create(options, ctypes.byref(self.pointer)))
        # At exit a daemon thread may still be using it.
        weakref.finalize(self, library().fr_engine_free, self.pointer).atexit = False

    def device(self) -> str:
        name: bytes = library().fr_engine_device(self.pointer)
        if not name:  # as after a fork
            raise Error(last_error())
        return name.decode()
