"""The library's table of tasks, so that the tests need no list of their own."""

import importlib
import sys

from session import ROOT

sys.path.append(str(ROOT / "build/gimp-3/flowrestore"))
_table = importlib.import_module("flowrestore_gimp._binding.table")
TASKS = {name: task for name, task in _table.tasks().items() if not task.hidden}


def without_defaults(task, values):
    """Drops the stored values that say no more than leaving them out would."""
    params = TASKS[task].params.values() if task in TASKS else ()
    defaults = {p.name: (*p.choices, f"{p.initial:g}")[0] for p in params if _table.Flag.OPTIONAL not in p.flags}
    return {name: value for name, value in values.items() if defaults.get(name) != value}


def past_the_sliders(task):
    """The keys that lead from Detail to a task's first row, in GIMP 3."""
    return ["Tab"] * (1 + len(TASKS[task].params.keys() & {"strength", "keep-grain", "sharpen"}))
