"""The library's table of tasks, and the task strings that are written from it."""

from __future__ import annotations

import enum
import functools
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import abi
from .errors import ArgumentError, Error
from .library import last_error, library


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


def _until_null(pointers: Any) -> Iterator[Any]:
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
        choices=tuple(choice.decode() for choice in _until_null(p.choices)),
        group=p.group.decode(),
        needs=p.needs.decode(),
    )


@functools.lru_cache(maxsize=1)
def tasks() -> Mapping[str, Task]:
    """The tasks by name, in the order for a menu."""
    found = {}
    for pointer in itertools.takewhile(bool, map(library().fr_task_at, itertools.count())):
        row = pointer.contents
        params = {param.name: param for param in (_param(p.contents) for p in _until_null(row.params))}
        task = Task(row.name.decode(), row.label.decode(), row.help.decode(), params, bool(row.hidden))
        found[task.name] = task
    if not found:  # as after a fork
        raise Error(last_error())
    return found


def find_task(name: str) -> Task:
    if name not in tasks():
        raise ArgumentError(f"unknown task {name!r}; the tasks are {', '.join(tasks())}")
    return tasks()[name]


def task_string(task: str, values: Mapping[str, object]) -> str:
    """Adds parameters to a task. Every value is quoted, so none can pass for a second parameter."""
    quoted = {name: str(value).replace('"', '""') for name, value in values.items()}
    return " ".join([task, *(f'{name}="{value}"' for name, value in quoted.items())])
