"""The library's table of tasks, and the task strings that are written from it."""

from __future__ import annotations

import ctypes
import enum
import functools
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import abi
from .errors import ArgumentError, Error
from .library import c_string, check, last_error, library


class Kind(enum.IntEnum):
    """fr_param_type."""

    NUMBER = 0
    INTEGER = 1
    CHOICE = 2
    TEXT = 3
    IMAGE = 4


class Flag(enum.IntFlag):
    OPTIONAL = 1
    ESTIMATED = 2
    ADVANCED = 4
    ENGINE = 8
    OWN_SIZE = 16
    MARKS = 32
    SELECTION = 64
    HOLES = 128
    STROKES = 256
    PICTURE_MODEL = 512
    FILL_MODEL = 1024
    FACE_MODEL = 2048


@dataclass(frozen=True)
class Param:
    name: str
    label: str
    help: str
    kind: Kind
    flags: Flag
    minimum: float
    maximum: float
    initial: float
    choices: tuple[str, ...]
    group: str
    needs: str


@dataclass(frozen=True)
class Task:
    name: str
    label: str
    help: str
    params: Mapping[str, Param]
    hidden: bool


def until_null(pointers: Any) -> Iterator[Any]:
    return itertools.takewhile(bool, (pointers[i] for i in itertools.count())) if pointers else iter(())


def _param(p: abi.Param) -> Param:
    return Param(
        name=p.name.decode(),
        label=p.label.decode(),
        help=p.help.decode(),
        kind=Kind(p.type),
        flags=Flag(p.flags),
        minimum=p.minimum,
        maximum=p.maximum,
        initial=p.initial,
        choices=tuple(choice.decode() for choice in until_null(p.choices)),
        group=p.group.decode(),
        needs=p.needs.decode(),
    )


@functools.lru_cache(maxsize=1)
def tasks() -> Mapping[str, Task]:
    """The tasks by name, in the order for a menu."""
    found = {}
    for pointer in itertools.takewhile(bool, map(library().fr_task_at, itertools.count())):
        row = pointer.contents
        params = {param.name: param for param in (_param(p.contents) for p in until_null(row.params))}
        task = Task(row.name.decode(), row.label.decode(), row.help.decode(), params, bool(row.hidden))
        found[task.name] = task
    if not found:  # as after a fork
        raise Error(last_error())
    return found


def find_task(name: str) -> Task:
    if name not in tasks():
        raise ArgumentError(f"unknown task {name!r}; the tasks are {', '.join(tasks())}")
    return tasks()[name]


class Step(NamedTuple):
    task: Task
    values: dict[str, str]


def steps_of(text: str) -> list[Step]:
    """Has the library read a task string. It checks the tasks' names, but not their parameters."""
    first, steps = ctypes.POINTER(abi.Step)(), []
    check(library().fr_steps_parse(c_string(text), ctypes.byref(first)))
    try:
        pointer = first
        while pointer:
            step = pointer.contents
            # A value may be empty, so the names say where both lists end.
            values = {_text(name): _text(step.values[i]) for i, name in enumerate(_strings(step.names))}
            steps.append(Step(tasks()[step.task.contents.name.decode()], values))
            pointer = step.next
        return steps
    finally:
        library().fr_steps_free(first)


def _strings(pointers: Any) -> Iterator[bytes]:
    return itertools.takewhile(lambda text: text is not None, (pointers[i] for i in itertools.count()))


def _text(encoded: bytes) -> str:
    return encoded.decode(errors="surrogateescape")


def task_string(task: str, values: Mapping[str, object]) -> str:
    """Adds parameters to a task's first step. Every value is quoted, so none can pass for a second parameter."""
    quoted = {name: str(value).replace('"', '""') for name, value in values.items()}
    words = task.split(maxsplit=1)
    return " ".join([*words[:1], *(f'{name}="{value}"' for name, value in quoted.items()), *words[1:]])
