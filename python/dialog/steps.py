"""The window's list of steps. Each is a form, and one of them is on show."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from .._binding.errors import Error
from .._binding.table import Flag, Kind, Param, Step, Task, tasks
from .chain import USUAL_T, Chain, value_text
from .form import Form, is_switch
from .settings import FIRST_TASK, Settings
from .subject import PAINTED, Subject


class Steps:
    def __init__(self, subject: Subject, settings: Settings, changed: Callable[[], None]) -> None:
        """Call open next. changed is called when the list has, or another form is on show."""
        self._subject, self._settings, self._changed = subject, settings, changed
        shown = sorted((task for task in tasks().values() if not task.hidden), key=lambda task: task.name != FIRST_TASK)
        # The menu's tasks, which have the editor's switches too.
        self.tasks = {
            task.name: dataclasses.replace(task, params={**task.params, **{p.name: p for p in subject.switches(task)}})
            for task in shown
        }
        self.switches = {param.name for task in shown for param in subject.switches(task)}
        self.forms: list[Form] = []
        self.index, self.t = 0, USUAL_T

    @property
    def form(self) -> Form:
        return self.forms[self.index]

    def open(self, chain: Chain) -> None:
        """Takes the place of all the steps."""
        params = [param for task, _ in chain.steps for param in self.tasks[task.name].params.values()]
        common = {param.name for param in params if self._is_shared(param) or param.kind is Kind.IMAGE}
        anywhere = {name: value for name in common for value in chain.given(name)}
        self.forms = [self._new_form(task, {**anywhere, **values}) for task, values in chain.steps]
        self.t = chain.t
        self.select(0)

    def open_preset(self, chain: Chain) -> None:
        """The device, and where the result goes, stay as they are."""
        kept = self._shared()
        self.open(Chain([Step(task, {**kept, **values}) for task, values in chain.steps], chain.t))

    def open_advised(self, task: Task) -> None:
        """What was set by hand for another photo, such as its blur, is left to be measured."""
        by_hand = [p.name for p in task.params.values() if Flag.OPTIONAL in p.flags and not is_switch(p)]
        self.open(self._settings.chain_for(task).without(*(set(by_hand) - set(self._shared()))))

    def choose(self, task: Task) -> None:
        """Makes the step on show another task. Alone, that brings its own slider position."""
        self._remember(self.form)
        if len(self.forms) == 1:
            self.open(self._settings.chain_for(task))
        else:
            self.forms[self.index] = self._stored_form(task)
            self._changed()

    def add(self, task: Task) -> None:
        self.forms.append(self._stored_form(task))
        self.select(len(self.forms) - 1)

    def select(self, index: int) -> None:
        self.index = index
        self._changed()

    def can_move(self, by: int) -> bool:
        return 0 <= self.index + by < len(self.forms)

    def move(self, by: int) -> None:
        if self.can_move(by):
            self.forms.insert(self.index + by, self.forms.pop(self.index))
            self.select(self.index + by)

    def remove(self) -> None:
        if len(self.forms) > 1:
            del self.forms[self.index]
            self.forms[0].on |= len(self.forms) == 1  # With no list, it could not be ticked again.
            self.select(min(self.index, len(self.forms) - 1))

    def turn(self, index: int, on: bool) -> None:
        self.forms[index].on = on
        self._changed()

    def reset(self) -> None:
        alone = len(self.forms) == 1
        self.forms[self.index] = self._new_form(self.form.task, {} if alone else self._shared())
        self.t = USUAL_T if alone else self.t
        self._changed()

    def set(self, param: Param, value: Any) -> None:
        for form in self.forms if self._is_shared(param) else [self.form]:
            if param.name in form.task.params:
                form.set(param, value)

    def refit(self) -> None:
        """Makes the forms again, if the layers that they offer have changed."""
        for index, old in enumerate(self.forms):
            if not old.fits(self._subject):
                self.forms[index] = self._new_form(old.task, old.values())
                self.forms[index].on = old.on

    def is_taken(self, param: Param, form: Form) -> bool:
        """Whether this is a picture that goes to an earlier step."""
        earlier = self.forms[: self.forms.index(form)]
        return param.kind is Kind.IMAGE and any(each.on and param.name in each.task.params for each in earlier)

    def chain(self) -> Chain:
        """The steps that are ticked. Raises if they are not ready to run."""
        steps = []
        for form in filter(lambda form: form.on, self.forms):
            form.check()
            given = {name: value_text(value) for name, value in form.values().items()}
            own = {name: value for name, value in given.items() if not self.is_taken(form.task.params[name], form)}
            steps.append(Step(tasks()[form.task.name], own))
        if not steps:
            raise Error("Every step is switched off. Tick one.")
        return Chain(steps, self.t)

    def remember(self) -> None:
        for form in filter(lambda form: form.on, self.forms):
            self._remember(form)

    def _remember(self, form: Form) -> None:
        self._settings.remember(form.task, self.t, {name: v for name, v in form.values().items() if v != PAINTED})

    def _is_shared(self, param: Param) -> bool:
        return Flag.ENGINE in param.flags or param.name in self.switches

    def _shared(self) -> dict[str, Any]:
        """What is the same for all the steps."""
        return {p.name: form.get(p) for form in self.forms for p in form.task.params.values() if self._is_shared(p)}

    def _stored_form(self, task: Task) -> Form:
        return self._new_form(task, {**self._settings.values_for(task), **self._shared()})

    def _new_form(self, task: Task, values: Mapping[str, Any]) -> Form:
        form = Form(self.tasks[task.name], self._subject, values)
        for param in task.params.values():
            if Flag.STROKES in param.flags and param.name not in form.values():
                form.set(param, self._subject.obvious_strokes(param))
        return form
