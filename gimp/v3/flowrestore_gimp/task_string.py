"""Reads a script's task string, since some of its parameters name layers and never reach the library."""

import re

from ._binding.errors import Error
from ._binding.table import Task, tasks

# The library's own rule: white space parts words, except within double quotes, where "" is one quote.
WORD = re.compile(r'(?:[^\s"]|"[^"]*")+', re.ASCII)
QUOTED = re.compile(r'"((?:[^"]|"")*)"')


def editors_task(name: str) -> Task:
    shown = {task.name: task for task in tasks().values() if not task.hidden}
    if name not in shown:
        raise Error(f'unknown task "{name}"; the tasks are {", ".join(shown)}')
    return shown[name]


def parse(text: str) -> tuple[Task, dict[str, str]]:
    """The values are not checked: the library does that, when it gets them."""
    if text.count('"') % 2:
        raise Error("the task has a quote that is never closed")
    words = [QUOTED.sub(lambda quoted: quoted[1].replace('""', '"'), word) for word in WORD.findall(text)]
    name, *words = [word for word in words if word] or [""]
    task, values = editors_task(name), {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals or not re.fullmatch(r'[^\s"]+', name):
            raise Error(f'"{word}" is not a parameter: write name=value, with no spaces')
        if name in values:
            raise Error(f"{name} is given twice")
        values[name] = value
    return task, values
