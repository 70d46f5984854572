"""The dialog's state. Widgets call its methods, call tick from a timer, and show its attributes when that says so."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Sequence
from typing import Any

from .._binding.errors import Cancelled, Error
from .._binding.report import Findings
from .._binding.table import Kind, Param
from . import messages, words
from .adding import Adding
from .advice import Advice
from .brush import Brush, can_be_painted
from .canvas import Canvas
from .chain import Chain, text_of
from .drawing import Loader
from .form import Form, Row
from .job import FAILURES, Job
from .pointer import Pointer
from .presets import Presets
from .results import Offer, Results
from .settings import FIRST_TASK, Settings
from .steps import Steps
from .subject import PAINTED
from .viewer import Viewer

TICK_MILLISECONDS = 15
WATCH_SECONDS = 0.4  # between looks at the editor


class Session(Viewer):
    def __init__(
        self, results: Results, settings: Settings, presets: Presets, load: Loader, given: Chain | None = None
    ) -> None:
        """It opens on what is given, or else on settings.task, where Auto Restore stands for whatever the library
        advises. After a run, settings holds what to store."""
        self.subject, self._results, self.settings, self.presets = results.subject, results, settings, presets
        super().__init__(Canvas(self.subject, settings.view if settings.view in words.VIEWS else "after", load))
        self.brush = Brush(self.subject)
        self.pointer = Pointer(self, self.canvas, self.brush)
        self.report = ""  # what was found
        self._found_warnings: list[str] = []
        self._loss = ""  # the editor's warning
        self.message, self.refused = "", False  # what OK will do, or else why it cannot
        self.failure = ""  # why the last run failed, or a model was refused
        self.offer: Offer | None = None
        self.drawing = False  # a drag draws the streak
        self.finds_marks = False
        self._job: Job | None = None
        self._advice: Advice | None = None
        self.adding: Adding | None = None
        self._edited = True
        self._enlarges, self._unreadable, self._watched = False, "", time.monotonic()
        self.steps = Steps(self.subject, settings, self._on_steps)
        task = self.steps.tasks.get(settings.task) or self.steps.tasks[FIRST_TASK]
        self.steps.open(given or settings.chain_for(task))
        if given is None and task.name == FIRST_TASK:
            self._advice, self.report = Advice(self.subject.pixels, self.subject.linear), words.LOOKING

    @property
    def form(self) -> Form:
        return self.steps.form

    @property
    def chain(self) -> Chain | None:
        """What OK would run, if it can."""
        return self._job.chain if self._job else None

    @property
    def warnings(self) -> str:
        return "\n".join(filter(None, [*self._found_warnings, self._loss]))

    @property
    def can_draw(self) -> bool:
        return "motion" in self.form.task.params

    @property
    def brushes(self) -> list[Param]:
        """What can be painted for the step on show."""
        return [
            p for p in self.form.task.params.values() if can_be_painted(p) and not self.steps.is_taken(p, self.form)
        ]

    @property
    def busy(self) -> bool:
        return bool(self._advice or self.adding) or self.canvas.stage.busy

    @property
    def settled(self) -> bool:
        """Whether the preview is the true one for all that has been set."""
        return not (self._edited or self._moved or self._changed or self.busy)

    def shows(self, row: Row) -> bool:
        if row.name in self.steps.switches:
            return self._results.heeds(row.name, self._enlarges)
        wanted = self.settings.advanced or not row.advanced
        return wanted and self.form.applies(row) and not self.steps.is_taken(row.params[0], self.form)

    def choose_task(self, index: int) -> None:
        self.steps.choose(list(self.steps.tasks.values())[index])

    def set_t(self, t: float) -> None:
        self.steps.t = t
        self._edit()

    def set(self, param: Param, value: Any) -> None:
        self.steps.set(param, value)
        self._edit()

    def choose_model(self, param: Param, name: str | None) -> None:
        self.failure = ""
        self.set(param, name)

    def add_model(self, param: Param, file: str) -> None:
        """Once the library has taken it, it is chosen."""
        self.adding, self.failure = Adding(self.form, param, file), ""
        self._edit()

    def model_label(self, param: Param) -> str:
        if self.adding and (self.adding.form, self.adding.param) == (self.form, param):
            return words.trying(self.adding.file_name)
        return os.path.basename(self.form.get(param) or words.NO_MODEL)

    def set_mode(self, row: Row, mode: int) -> None:
        self.form.set_mode(row, mode)
        self._edit()

    def set_streak(self, length: float, angle: float) -> None:
        self.set(self.form.task.params["motion"], length)
        self.set(self.form.task.params["angle"], angle)
        self.drawing = False

    def set_drawing(self, drawing: bool) -> None:
        self.drawing = drawing

    def choose_brush(self, index: int) -> None:
        """0 is none, and the brushes follow."""
        self.brush.param, self._changed = self.brushes[index - 1] if index > 0 else None, True

    def paint(self, points: Sequence[tuple[float, float]]) -> None:
        if param := self.brush.param:
            self.brush.paint(param, points)
            self.set(param, PAINTED)

    def undo_stroke(self) -> None:
        self.brush.undo()
        self._edit()

    def set_advanced(self, shown: bool) -> None:
        self.settings.advanced, self._changed = shown, True

    def accept_offer(self) -> None:
        if self.offer:
            self.offer.accept()
            self._watch()
            self._edit()

    def tick(self) -> bool:
        """Acts on all that was set since the last time, and says whether there is anything new to show."""
        if time.monotonic() > self._watched + WATCH_SECONDS:
            self._watch()
        self._take_errands()
        edited, moved, changed = self._edited, self._moved, self._changed
        self._edited = self._moved = self._changed = False
        stage = self.canvas.stage
        try:
            if edited:
                self._job = self._new_job()
                self.message, self.refused = self._results.outcome(self._job), False
                self._loss = self._results.warning(self._job)
            if self._job and (edited or moved):
                self._show(self._job)
            changed |= stage.poll()
        except FAILURES as error:
            self._refuse(str(error))
            return True
        if self._advice and (stage.patches or not stage.busy):  # Any sooner, it would hold up the first picture.
            stage.rest()
            self._advice.start()
        # The last line stays until the next is known, or the panel would jump at every edit.
        if stage.findings and (edited or changed) and not self._advice:
            self._show_findings(stage.findings)
        return edited or moved or changed

    def run(self, proceed: Callable[[float, str], bool]) -> bool:
        """Applies the steps, and says whether that was done. If it is stopped or fails, the dialog can go on."""
        adding = self.adding
        while errand := self._advice or self.adding:
            if not proceed(0, words.trying(adding.file_name) if adding else words.LOOKING):
                return False
            errand.start()
            errand.has_ended(TICK_MILLISECONDS / 1000)
            self._take_errands()
        if adding and not adding.name:
            return False
        self._watch()
        began = time.monotonic()
        try:
            job = self._new_job()
            self._show(job)  # which lets go of what the preview holds for any other
            job.preview = self.canvas.stage.preview
            self._results.apply(job, lambda done: proceed(done, words.progress(done, time.monotonic() - began)))
        except FAILURES as error:
            stopped = isinstance(error, Cancelled)
            self.failure = "" if stopped else f"{messages.sentence(str(error))} The image is unchanged."
            self._edited = True
            return False
        self.steps.remember()
        painted = [name for name in job.chain.pictures() if PAINTED in job.chain.given(name)]
        self.settings.task, self.settings.view = FIRST_TASK, self.canvas.view
        self.settings.last = text_of(job.chain.without(*painted).steps)
        return True

    def close(self) -> None:
        if self.adding:
            self.adding.cancel()
        self._stop_preview()

    def _stop_preview(self) -> None:
        self.canvas.stage.stop()
        self._job = None

    def _edit(self) -> None:
        """Once the user has set anything, advice comes too late."""
        if self._advice:
            self._advice, self.report = None, ""
        self._edited = True

    def _on_steps(self) -> None:
        self._edit()
        self.report, self._found_warnings, self.failure = "", [], ""
        self.drawing = self.finds_marks = False
        if self.brush.param not in self.brushes:
            self.brush.param = None

    def _take_errands(self) -> None:
        if self._advice and self._advice.has_ended():
            self._take_advice(self._advice.task)
        if self.adding and self.adding.has_ended():
            self._take_model(self.adding)

    def _take_model(self, added: Adding) -> None:
        self.adding, self._edited = None, True
        if added.name:
            added.form.set(added.param, added.name)
        else:
            self.failure = messages.sentence(added.refusal)

    def _take_advice(self, name: str) -> None:
        self._edit()
        if name in self.steps.tasks and name != self.form.task.name:
            self.steps.open_advised(self.steps.tasks[name])
            self.canvas.stage.linger()

    def _new_job(self) -> Job:
        self.offer = None
        if self._unreadable:
            raise Error(self._unreadable)
        self.offer = self._results.offer(None)
        job = Job(self.subject, self.steps.chain())
        self.offer, self._enlarges = self._results.offer(job), job.enlarges
        if self.offer and self.offer.blocks:
            raise Error(self.offer.text)
        return job

    def _show(self, job: Job) -> None:
        self.canvas.lens.look_at(job.area if job.enlarges else self.subject.whole, job.scale)
        self.canvas.stage.show(job, self.canvas.lens, self.canvas.view == "detail")

    def _show_findings(self, findings: Findings) -> None:
        self.report, self._found_warnings = messages.report(findings), list(map(messages.sentence, findings.warnings))
        self.finds_marks = self.canvas.found_marks is not None
        for form, step in zip((form for form in self.steps.forms if form.on), findings.steps):
            form.measured = step.measured

    def _watch(self) -> None:
        before, forms = self._unreadable, self.steps.forms
        picked = [form.get(p) for form in forms for p in form.task.params.values() if p.kind is Kind.IMAGE]
        try:
            changed, self._unreadable = self.subject.refresh(list(filter(None, picked))), ""
        except FAILURES as error:
            changed, self._unreadable = False, messages.sentence(str(error))
        self._edited |= changed or self._unreadable != before
        if changed:
            self.steps.refit()
            self.brush.refit()
        self._watched = time.monotonic()

    def _refuse(self, why: str) -> None:
        self._stop_preview()
        self.canvas.lens.look_at(self.subject.whole, (1, 1))
        self.report, self._found_warnings, self._loss = "", [], ""
        self.message, self.refused = messages.sentence(why), True
        self._edited, self._changed = False, True
