"""The dialog's state. Widgets call its methods, call tick from a timer, and show its attributes when that says so."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable, Mapping
from typing import Any

from .._binding.errors import Cancelled, Error
from .._binding.request import Rect
from .._binding.table import Kind, Param, Task, tasks
from . import words
from .canvas import Canvas
from .drawing import Loader
from .form import Form, Row
from .job import Job
from .pointer import Pointer
from .settings import FIRST_TASK, Settings
from .subject import Offer, Subject

TICK_MILLISECONDS = 15
WATCH_SECONDS = 0.4  # between looks at the editor
FAILURES = Error, MemoryError


def menu_tasks() -> list[Task]:
    return sorted((task for task in tasks().values() if not task.hidden), key=lambda task: task.name != FIRST_TASK)


class Session:
    def __init__(
        self, subject: Subject, settings: Settings, load: Loader, given: Mapping[str, Any] | None = None
    ) -> None:
        """given takes the place of the first task's stored values. After a run, settings holds what to store."""
        self.subject, self.settings = subject, settings
        self.tasks = [
            dataclasses.replace(task, params={**task.params, **{p.name: p for p in subject.switches(task)}})
            for task in menu_tasks()
        ]
        self.canvas = Canvas(subject, settings.view if settings.view in words.VIEWS else "after", load)
        self.pointer = Pointer(self)
        self.report = ""  # what was found
        self.message, self.refused = "", False  # what OK will do, or else why it cannot
        self.failure = ""  # why the last run failed
        self.offer: Offer | None = None
        self.drawing = False  # a drag draws the streak
        self._job: Job | None = None
        self._edited = self._moved = self._changed = True
        self._unreadable, self._watched = "", time.monotonic()
        task = next((task for task in self.tasks if task.name == settings.task), self.tasks[0])
        self.form = self._new_form(task, given or settings.values_for(task))

    @property
    def can_draw(self) -> bool:
        return "motion" in self.form.task.params

    @property
    def finds_marks(self) -> bool:
        return self.form.task.name == "dust"

    @property
    def settled(self) -> bool:
        """Whether the preview is the true one for all that has been set."""
        return not (self._edited or self._moved or self._changed or self.canvas.stage.busy)

    def shows(self, row: Row) -> bool:
        return (self.settings.advanced or not row.advanced) and self.form.applies(row)

    def choose_task(self, index: int) -> None:
        self._remember()
        self.failure = ""
        self.form = self._new_form(self.tasks[index], self.settings.values_for(self.tasks[index]))

    def reset(self) -> None:
        self.form = self._new_form(self.form.task, {})

    def set_t(self, t: float) -> None:
        self.form.t, self._edited = t, True

    def set(self, param: Param, value: Any) -> None:
        self.form.set(param, value)
        self._edited = True

    def set_mode(self, row: Row, mode: int) -> None:
        self.form.set_mode(row, mode)
        self._edited = True

    def set_streak(self, length: float, angle: float) -> None:
        self.set(self.form.task.params["motion"], length)
        self.set(self.form.task.params["angle"], angle)
        self.drawing = False

    def set_drawing(self, drawing: bool) -> None:
        self.drawing = drawing

    def set_advanced(self, shown: bool) -> None:
        self.settings.advanced, self._changed = shown, True

    def set_view(self, view: str) -> None:
        self.canvas.view, self._moved = view, True

    def set_zoom(self, zoom: float | None) -> None:
        self.canvas.lens.choice, self._moved = zoom, True

    def compare(self, held: bool) -> None:
        self.canvas.comparing, self._changed = held, True

    def ring_marks(self, shown: bool) -> None:
        self.canvas.rings_marks, self._changed = shown, True

    def resize(self, width: int, height: int) -> None:
        screen = Rect(0, 0, max(width, 1), max(height, 1))
        if screen != self.canvas.lens.screen:
            self.canvas.lens.screen, self._moved = screen, True

    def look_again(self) -> None:
        self._moved = True

    def repaint(self) -> None:
        self._changed = True

    def accept_offer(self) -> None:
        if self.offer:
            self.offer.accept()
            self._watch()
            self._edited = True

    def tick(self) -> bool:
        """Acts on all that was set since the last time, and says whether there is anything new to show."""
        if time.monotonic() > self._watched + WATCH_SECONDS:
            self._watch()
        edited, moved, changed = self._edited, self._moved, self._changed
        self._edited = self._moved = self._changed = False
        stage = self.canvas.stage
        try:
            if edited:
                self._job = self._new_job()
                self.message, self.refused = self.subject.outcome(self._job), False
            if self._job and (edited or moved):
                self.canvas.lens.look_at(self._job.area if self._job.enlarges else self.subject.whole, self._job.scale)
                stage.show(self._job, self.canvas.lens, self.canvas.view == "detail")
            changed |= stage.poll()
        except FAILURES as error:
            self._refuse(str(error))
            return True
        # The last line stays until the next is known, or the panel would jump at every edit.
        if stage.findings:
            self.report, self.form.measured = words.sentence(stage.findings.line), stage.findings.measured
        return edited or moved or changed

    def run(self, proceed: Callable[[float, str], bool]) -> bool:
        """Applies the task, and says whether that was done. If it is stopped or fails, the dialog can go on."""
        self.canvas.stage.stop()
        self._watch()
        began = time.monotonic()
        try:
            job = self._new_job()
            self.subject.apply(job, lambda done: proceed(done, words.progress(done, time.monotonic() - began)))
        except FAILURES as error:
            stopped = isinstance(error, Cancelled)
            self.failure = "" if stopped else f"{words.sentence(str(error))} The image is unchanged."
            self._edited = True
            return False
        self._remember()
        return True

    def close(self) -> None:
        self.canvas.stage.stop()
        self._job = None

    def _new_form(self, task: Task, stored: Mapping[str, Any]) -> Form:
        form = Form(task, self.subject, stored)
        if "hints" in task.params and "hints" not in form.values():
            form.set(task.params["hints"], self.subject.obvious_strokes())
        self.canvas.finds_kernel = "kernel" in task.params
        self.report, self.drawing, self._edited = "", False, True
        return form

    def _new_job(self) -> Job:
        self.offer = None
        if self._unreadable:
            raise Error(self._unreadable)
        self.offer = self.subject.offer(self.form.task)
        if self.offer and self.offer.blocks:
            raise Error(self.offer.text)
        self.form.check()
        return Job(self.subject, self.form.task, self.form.values(), self.form.t)

    def _watch(self) -> None:
        form, before = self.form, self._unreadable
        picked = [value for name, value in form.values().items() if form.task.params[name].kind is Kind.IMAGE]
        try:
            changed, self._unreadable = self.subject.refresh(picked), ""
        except FAILURES as error:
            changed, self._unreadable = False, words.sentence(str(error))
        self._edited |= changed or self._unreadable != before
        if changed and not form.fits(self.subject):
            self.form = self._new_form(form.task, {"t": form.t, **form.values()})
        self._watched = time.monotonic()

    def _refuse(self, why: str) -> None:
        self.close()
        self.canvas.lens.look_at(self.subject.whole, (1, 1))
        self.report, self.message, self.refused = "", words.sentence(why), True
        self._edited, self._changed = False, True

    def _remember(self) -> None:
        self.settings.task, self.settings.view = FIRST_TASK, self.canvas.view
        self.settings.remember(self.form.task, self.form.t, self.form.values())
