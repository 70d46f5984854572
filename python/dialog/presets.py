"""Steps and their settings, under a name; and the same as a command."""

from __future__ import annotations

import json
import os
import shlex
import subprocess
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .._binding.errors import Error
from .._binding.table import Flag, Kind, Param, Step
from .chain import Chain, text_of, value_text
from .settings import t_of

BUILT_IN = {
    "Old print": "oldphoto",
    "Old print, twice as large": "oldphoto scale=2",
    "Dusty slide or negative": "dust then auto keep-grain=0.5",
    "Picture from a newspaper": "descreen then auto",
    "Small picture from the web": "upscale scale=4",
}


def portable(chain: Chain) -> Chain:
    """Leaves out what belongs to one document or editor, and what is at its default."""

    def counts(param: Param | None, value: str) -> bool:
        if param is None or param.kind is Kind.IMAGE:
            return False
        return Flag.OPTIONAL in param.flags or value != next(iter(param.choices), value_text(param.initial))

    steps = [
        Step(task, {name: value for name, value in values.items() if counts(task.params.get(name), value)})
        for task, values in chain.steps
    ]
    return Chain(steps, chain.t)


def command_line(chain: Chain) -> str:
    """A command that does the same to each photo in a folder."""
    (task, values), *later = portable(chain).steps
    words = ["flowrestore", task.name, "photos/", "-o", "restored/", "-t", value_text(chain.t)]
    words += [f"--{name}={value}" for name, value in values.items()]
    for step in later:
        bare = all(step.task.params[name].kind is not Kind.TEXT for name in step.values)  # so nothing needs quotes
        words += ["--then", text_of([step]).replace('"', "") if bare else text_of([step])]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


class Presets:
    """The user's own are kept as JSON, which docs/window.md defines. Each change is stored at once."""

    def __init__(self, text: str, store: Callable[[str], None]) -> None:
        self._store = store
        self._own: dict[str, Any] = {}
        with suppress(ValueError):
            if isinstance(stored := json.loads(text), dict):
                self._own = stored

    @property
    def own(self) -> list[str]:
        return sorted(self._own, key=str.casefold)

    def chains(self) -> dict[str, Chain]:
        """Those that this release can run. The user's own take the place of built-in ones of the same name."""
        entries = {name: {"steps": text} for name, text in BUILT_IN.items()}
        entries.update((name, self._own[name]) for name in self.own)
        found = {}
        for name, entry in entries.items():
            if isinstance(entry, dict):
                with suppress(Error):
                    found[name] = Chain.parse(str(entry.get("steps", "")), t_of(entry.get("t")))
        return found

    def save(self, name: str, chain: Chain) -> None:
        self._own[name] = {"steps": text_of(portable(chain).steps), "t": chain.t}
        self._store(json.dumps(self._own))

    def delete(self, name: str) -> None:
        del self._own[name]
        self._store(json.dumps(self._own))
