"""The user's models folder."""

from __future__ import annotations

import ctypes
import itertools
from collections.abc import Callable

from . import abi
from .library import c_string, check, library
from .table import Flag, Param


def is_model(param: Param) -> bool:
    return bool(param.flags & (Flag.PICTURE_MODEL | Flag.FILL_MODEL | Flag.FACE_MODEL))


def models_for(param: Param) -> list[str]:
    names = (library().fr_model_at(param.flags, index) for index in itertools.count())
    return [name.decode(errors="replace") for name in itertools.takewhile(lambda name: name is not None, names)]


def add_model(param: Param, file: str, proceed: Callable[[], bool]) -> str:
    """Returns its name in the folder. proceed returns False to cancel."""
    name = ctypes.c_char_p()
    progress = abi.Progress(lambda _done, _user: proceed())
    check(library().fr_model_add(param.flags, c_string(file), progress, None, ctypes.byref(name)))
    return (name.value or b"").decode(errors="replace")
