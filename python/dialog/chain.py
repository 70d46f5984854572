"""All that is asked for at one OK: the steps, with their values as an editor has them, and the slider."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._binding.errors import Error
from .._binding.table import Kind, Param, Step, Task, steps_of, task_string, tasks

USUAL_T = 0.5


def editors_task(name: str) -> Task:
    shown = {task.name: task for task in tasks().values() if not task.hidden}
    if name not in shown:
        raise Error(f'unknown task "{name}"; the tasks are {", ".join(shown)}')
    return shown[name]


def value_text(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def text_of(steps: Sequence[Step]) -> str:
    return " then ".join(task_string(step.task.name, step.values) for step in steps)


class Chain(NamedTuple):
    """Besides the library's parameters, a step may have an editor's switches, and a layer's name for a picture."""

    steps: Sequence[Step]
    t: float = USUAL_T

    @staticmethod
    def parse(text: str, t: float = USUAL_T) -> Chain:
        """The values are checked later, when the library gets them in a request."""
        return Chain([Step(editors_task(step.task.name), step.values) for step in steps_of(text)], t)

    @property
    def label(self) -> str:
        return ", ".join(step.task.label for step in self.steps)

    def pictures(self) -> dict[str, tuple[int, Param]]:
        """By name, each picture that can be given, and the first step that takes it."""
        found: dict[str, tuple[int, Param]] = {}
        for index, step in enumerate(self.steps):
            for name, param in step.task.params.items():
                if param.kind is Kind.IMAGE:
                    found.setdefault(name, (index, param))
        return found

    def given(self, name: str) -> list[str]:
        """The values that the steps give a name."""
        return [step.values[name] for step in self.steps if name in step.values]

    def without(self, *names: str) -> Chain:
        steps = [Step(task, {key: values[key] for key in values if key not in names}) for task, values in self.steps]
        return Chain(steps, self.t)
