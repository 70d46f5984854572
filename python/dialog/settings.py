"""What the dialog remembers. Every later release must read it whole.

Krita stores its text, which docs/krita.md defines. GIMP stores the same values in a key file.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from .._binding.table import Flag, Step, Task
from .chain import USUAL_T, Chain

VERSION = 1
FIRST_TASK = "auto"


def t_of(stored: Any) -> float:
    try:
        return float(stored) if 0 <= float(stored) <= 1 else USUAL_T
    except (TypeError, ValueError):
        return USUAL_T


@dataclass
class Settings:
    task: str = FIRST_TASK  # the one to open on
    t: float = USUAL_T  # for the tasks that have none of their own
    view: str = "after"
    advanced: bool = False
    engine: dict[str, Any] = field(default_factory=dict)
    tasks: dict[str, Any] = field(default_factory=dict)
    last: str = ""  # the task string of the last OK, for repeating it
    # What a later release wrote and this one does not know. It is written back as it was.
    unknown: dict[str, Any] = field(default_factory=dict)
    shares_engine: bool = True  # or each task has its own device, model and threads

    @staticmethod
    def parse(text: str) -> Settings:
        """Takes all that it can. What is missing or damaged gets its default."""
        try:
            stored = json.loads(text)
        except ValueError:
            stored = None
        settings = Settings()
        if isinstance(stored, dict):
            for key, kinds in _KEYS.items():
                value = stored.pop(key, None)
                if isinstance(value, kinds):
                    setattr(settings, key, value)
            settings.t = settings.t if 0 <= settings.t <= 1 else Settings.t
            settings.unknown = stored
        return settings

    def text(self) -> str:
        return json.dumps({"version": VERSION, **self.unknown, **{key: getattr(self, key) for key in _KEYS}})

    def values_for(self, task: Task) -> dict[str, Any]:
        stored = self.tasks.get(task.name)
        return {"t": self.t, **(stored if isinstance(stored, dict) else {}), **self.engine}

    def chain_for(self, task: Task) -> Chain:
        """A task as it was stored, which may have values that make no sense."""
        values = self.values_for(task)
        t = t_of(values.pop("t"))
        return Chain([Step(task, values)], t)

    def last_chain(self) -> Chain:
        steps = Chain.parse(self.last).steps
        return Chain(steps, self.chain_for(steps[0].task).t)

    def remember(self, task: Task, t: float, values: dict[str, Any]) -> None:
        """Stores the parameters that are given, and drops the task's others."""
        if not isinstance(self.tasks.get(task.name), dict):
            self.tasks[task.name] = {}
        self.tasks[task.name]["t"] = t
        for name, param in task.params.items():
            home = self.engine if self.shares_engine and Flag.ENGINE in param.flags else self.tasks[task.name]
            if name in values:
                home[name] = values[name]
            else:
                home.pop(name, None)


_KEYS: dict[str, Any] = {
    "task": str,
    "t": (int, float),
    "view": str,
    "advanced": bool,
    "engine": dict,
    "tasks": dict,
    "last": str,
}
