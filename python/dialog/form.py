"""A task's controls, as data: which rows there are, what each shows, and the values that they make."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from .._binding.errors import Error
from .._binding.table import Flag, Kind, Param, Task
from .brush import can_be_painted
from .subject import PAINTED, Subject
from .words import choice_label, wording

NUMBERS = (Kind.NUMBER, Kind.INTEGER)
# These have no row, but a slider under Detail.
SLIDERS = ("strength", "keep-grain", "sharpen")
# Rows that matter only beside one of these.
NEEDS_ONE_OF = {"refine": ("gaussian", "defocus", "motion")}


def is_switch(param: Param) -> bool:
    return set(param.choices) == {"yes", "no"}


def step_of(param: Param) -> float:
    return 1 if param.kind is Kind.INTEGER or param.maximum > 100 else 0.1


def _number(value: Any) -> float | None:
    try:
        return float(value) if math.isfinite(float(value)) else None
    except (TypeError, ValueError):
        return None


class Row:
    """One parameter, or a group of which at most one is given. If there is a choice, modes lists it."""

    def __init__(self, params: Sequence[Param]) -> None:
        first, words = params[0], wording(params[0])
        self.params, self.advanced = params, words.advanced
        self.name, self.label, self.tip = first.name, words.label, words.tip
        self._autos = int(Flag.OPTIONAL in first.flags and first.kind in NUMBERS)  # modes before the parameters'
        self.modes = ["Auto", "Manual"] if self._autos else []
        if len(params) > 1:
            self.name, self.label, self.tip = first.group, first.group.capitalize(), f"How to give the {first.group}."
            self.modes = ["Auto"] * self._autos + [wording(param).label for param in params]
        self.mode = 0

    @property
    def chosen(self) -> Param | None:
        return self.params[self.mode - self._autos] if self.mode >= self._autos else None

    def choose(self, param: Param) -> None:
        self.mode = self.params.index(param) + self._autos


class Form:
    def __init__(self, task: Task, subject: Subject, stored: Mapping[str, Any]) -> None:
        """task has the editor's switches too. What is stored and makes no sense is passed over."""
        self.task, self._layers, self._selected = task, list(subject.layer_labels), subject.coverage is not None
        self.on = True  # or its step is switched off
        self.sliders = [task.params[name] for name in SLIDERS if name in task.params]
        self.measured: Mapping[str, float] = {}
        groups: dict[tuple[bool, str], list[Param]] = {}
        for param in task.params.values():
            if param not in self.sliders:
                groups.setdefault((wording(param).advanced, param.group or param.name), []).append(param)
        self.rows = sorted(map(Row, groups.values()), key=lambda row: row.advanced)
        self._held: dict[str, Any] = {}  # also for the parameters that are not chosen just now
        for name, param in task.params.items():
            self._held[name] = param.initial if param.kind in NUMBERS else next(iter(param.choices), None)
        for name, param in task.params.items():
            if name in stored:
                self.set(param, stored[name])

    def fits(self, subject: Subject) -> bool:
        return (self._layers, self._selected) == (subject.layer_labels, subject.coverage is not None)

    def options(self, param: Param) -> list[tuple[str, str | None]]:
        """The labels and values for a menu."""
        if param.kind is Kind.CHOICE:
            return [(choice_label(choice), choice) for choice in param.choices]
        without = "Transparent pixels" if Flag.HOLES in param.flags else "None"
        if Flag.SELECTION in param.flags and (self._selected or Flag.HOLES not in param.flags):
            without = "The selection" if self._selected else "The whole photo"
        painted = [("Painted on the preview", PAINTED)] if can_be_painted(param) else []
        return [(without, None), *painted, *((label, label) for label in self._layers)]

    def get(self, param: Param) -> Any:
        value = self._held[param.name]
        return round(value) if param.kind is Kind.INTEGER else value

    def set(self, param: Param, value: Any) -> None:
        """Gives a parameter, in place of the rest of its group."""
        if param.kind in NUMBERS:
            if (number := _number(value)) is None:
                return
            value = min(max(number, param.minimum), param.maximum)
        elif param.kind is Kind.TEXT:
            value = value if isinstance(value, str) and value else None
        elif value not in [option for _, option in self.options(param)]:
            return
        self._held[param.name] = value
        for row in self.rows:
            if param in row.params:
                row.choose(param)
            elif param.group and param.group == row.params[0].group:
                row.mode = 0

    def set_mode(self, row: Row, mode: int) -> None:
        """Going over to setting a value by hand starts from what was measured."""
        was_auto, row.mode = row.chosen is None, mode
        if was_auto:
            for param in self.task.params.values():
                if param.name in self.measured and (param in row.params or param.needs in [p.name for p in row.params]):
                    self._held[param.name] = round(self.measured[param.name], 1)
        if row.chosen:
            self.set(row.chosen, self._held[row.chosen.name])

    def values(self) -> dict[str, Any]:
        """The parameters that are given."""
        chosen = [row.chosen for row in self.rows if row.chosen and self._held[row.chosen.name] is not None]
        given = [p for p in chosen if not (Flag.OPTIONAL in p.flags and self.get(p) in p.choices[:1])]
        given += [p for p in self.sliders if self.get(p) != p.initial]
        return {p.name: self.get(p) for p in given if p.needs in ("", *(other.name for other in given))}

    def check(self) -> None:
        """Raises if a choice has been left half made."""
        for row in self.rows:
            if row.modes and row.chosen and self._held[row.chosen.name] is None:
                raise Error(f"Pick the layer that shows the {row.name}.")

    def applies(self, row: Row) -> bool:
        first = row.params[0]
        return any(name in ("", *self.values()) for name in NEEDS_ONE_OF.get(first.name, [first.needs]))

    def estimate(self, row: Row) -> str:
        """What Auto stands for, once that is known."""
        for param in row.params:
            if row.chosen is None and param.name in self.measured:
                words = wording(param)
                what = words.label if len(row.params) > 1 else "Measured"
                return f"{what}: {round(self.measured[param.name], 1):g} {words.unit}".strip()
        return ""
