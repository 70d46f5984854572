"""What the dialog remembers. docs/krita.md defines the format, which every later release must read whole."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

from ._binding.table import Flag, Task

VERSION = 1


@dataclass
class Settings:
    task: str = "auto"
    t: float = 0.5
    view: str = "after"
    advanced: bool = False
    engine: dict[str, Any] = field(default_factory=dict)
    tasks: dict[str, Any] = field(default_factory=dict)
    # What a later release wrote and this one does not know. It is written back as it was.
    unknown: dict[str, Any] = field(default_factory=dict)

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
        return {**(stored if isinstance(stored, dict) else {}), **self.engine}

    def remember(self, task: Task, values: dict[str, Any]) -> None:
        """Stores the parameters that are given. The engine's are shared by all tasks."""
        if not isinstance(self.tasks.get(task.name), dict):
            self.tasks[task.name] = {}
        for name, param in task.params.items():
            home = self.engine if Flag.ENGINE in param.flags else self.tasks[task.name]
            if name in values:
                home[name] = values[name]
            else:
                home.pop(name, None)


_KEYS: dict[str, Any] = {"task": str, "t": (int, float), "view": str, "advanced": bool, "engine": dict, "tasks": dict}
