"""Finds and loads the shared library."""

from __future__ import annotations

import ctypes
import functools
import os
import sys
from pathlib import Path

from . import abi
from .errors import BY_STATUS, ArgumentError, Error

FILE_NAMES = {"win32": "flowrestore.dll", "darwin": "libflowrestore.1.dylib"}


# Loading waits for the first call, so that a process may import the package and then fork. There is
# no lock, which a fork could inherit held; loading twice gives the same library.
@functools.lru_cache(maxsize=1)
def library() -> ctypes.CDLL:
    bundled = Path(__file__).with_name("lib") / FILE_NAMES.get(sys.platform, "libflowrestore.so.1")
    path = os.path.abspath(os.environ.get("FLOWRESTORE_LIBRARY") or bundled)
    try:
        loaded = ctypes.CDLL(path)
        for name, (result, *arguments) in abi.FUNCTIONS.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise Error(f"cannot load {path} ({error}): install the flowrestore package made for this system") from error
    return loaded


def last_error() -> str:
    """Says why this thread's last call failed."""
    message: bytes = library().fr_last_error()
    return message.decode(errors="replace")


def check(status: int) -> None:
    """Raises what a status stands for. Call it on the thread that got the status."""
    if status:
        raise BY_STATUS.get(status, Error)(last_error())


def c_string(text: str) -> bytes:
    if "\0" in text:
        raise ArgumentError(f"{text!r} has a null character")
    return text.encode(errors="surrogateescape")


def c_int32(what: str, number: int) -> int:
    """Refuses a number that ctypes would silently wrap round."""
    if not -(2**31) <= number < 2**31:
        raise ArgumentError(f"{what} is out of range: {number}")
    return number
