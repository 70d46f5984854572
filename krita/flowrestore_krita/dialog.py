"""The dialog."""

from __future__ import annotations

import html

from ._binding.errors import Cancelled, Error
from ._binding.table import tasks
from .advice import advice_for, in_krita_terms
from .form import Form
from .job import Job
from .lookahead import Lookahead
from .preview_pane import PreviewPane
from .qt import QtGui, QtWidgets
from .settings import Settings
from .subject import Subject

PANEL_CHARACTERS = 46


class Dialog(QtWidgets.QDialog):
    """It is accepted once the result is in place, and settings then holds its values."""

    def __init__(self, subject: Subject, settings: Settings, parent: QtWidgets.QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Flow Restore: {subject.layer.name()}")
        self._subject, self._settings = subject, settings
        self._tasks = sorted((task for task in tasks().values() if not task.hidden), key=lambda t: t.name != "auto")
        self._running = self._cancelled = False

        self.pane = PreviewPane(settings.view, subject.area)
        self._task_menu = QtWidgets.QComboBox()
        self._task_menu.setObjectName("task")
        self._task_menu.setAccessibleName("Task")
        self._task_menu.addItems([task.label for task in self._tasks])
        self._task_menu.setCurrentIndex(next((i for i, t in enumerate(self._tasks) if t.name == settings.task), 0))
        self._help, self.report, self.message = QtWidgets.QLabel(), QtWidgets.QLabel(), QtWidgets.QLabel()
        self._lookahead = Lookahead(settings.t)
        self._form_slot = QtWidgets.QVBoxLayout()
        self.form = self._new_form()
        self._controls = QtWidgets.QWidget()
        self.progress = QtWidgets.QProgressBar()
        buttons = QtWidgets.QDialogButtonBox()
        self.ok, self.cancel = QtWidgets.QPushButton("OK"), QtWidgets.QPushButton("Cancel")
        buttons.addButton(self.ok, QtWidgets.QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(self.cancel, QtWidgets.QDialogButtonBox.ButtonRole.RejectRole)
        self._lay_out(buttons)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._task_menu.currentIndexChanged.connect(self._switch_task)
        self._lookahead.changed.connect(self._refresh)
        self.pane.updated.connect(self._show_findings)
        self.pane.failed.connect(self._refuse)

    def _lay_out(self, buttons: QtWidgets.QDialogButtonBox) -> None:
        controls = QtWidgets.QVBoxLayout(self._controls)
        controls.setContentsMargins(0, 0, 0, 0)
        controls.addWidget(self._task_menu)
        controls.addWidget(self._help)
        controls.addSpacing(10)
        controls.addWidget(self._lookahead)
        controls.addSpacing(10)
        controls.addLayout(self._form_slot)
        controls.addStretch()
        controls.addWidget(self.report)
        controls.addWidget(self.message)
        self._controls.setFixedWidth(PANEL_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        for label in (self._help, self.report, self.message):
            label.setWordWrap(True)
        self.progress.hide()
        self.ok.setDefault(True)
        self._lookahead.setFocus()
        grid = QtWidgets.QGridLayout(self)
        grid.setHorizontalSpacing(14)
        grid.addWidget(self.pane, 0, 0, 3, 1)
        for row, widget in enumerate((self._controls, self.progress, buttons)):
            grid.addWidget(widget, row, 1)

    def showEvent(self, event: QtGui.QShowEvent | None) -> None:
        super().showEvent(event)
        self._refresh()

    def accept(self) -> None:
        if self._running:
            return
        self.pane.stop()
        self._set_running(True)
        try:
            self._job().run(self._proceed)
        except Cancelled:
            self._set_running(False)
            self._refresh()
        except (Error, MemoryError) as error:
            self._refuse(str(error))
        else:
            self._remember()
            super().accept()
        finally:
            self._set_running(False)

    def reject(self) -> None:
        """While a job runs, Cancel, Esc and the close button stop it, and leave the dialog open."""
        if self._running:
            self._cancelled = True
        else:
            self.pane.stop()
            super().reject()

    def _set_running(self, running: bool) -> None:
        self._running, self._cancelled = running, False
        for widget in (self._controls, self.pane):
            widget.setEnabled(not running)
        if running:
            self.cancel.setFocus()
            self.ok.setEnabled(False)
        self.progress.setValue(0)
        self.progress.setVisible(running)

    def _proceed(self, done: float) -> bool:
        self.progress.setValue(round(100 * done))
        QtWidgets.QApplication.processEvents()
        return not self._cancelled

    def _new_form(self) -> Form:
        task, subject = self._tasks[self._task_menu.currentIndex()], self._subject
        form = Form(task, list(subject.other_layers), subject.coverage is not None, self._settings.values_for(task))
        form.advanced_switch.setChecked(self._settings.advanced)
        form.changed.connect(self._refresh)
        self._form_slot.addWidget(form)
        self._help.setText(task.help)
        return form

    def _switch_task(self) -> None:
        self._remember()
        old = self.form
        old.setParent(None)
        old.deleteLater()
        self.form = self._new_form()
        self._refresh()

    def _remember(self) -> None:
        settings = self._settings
        settings.task, settings.t, settings.view = self.form.task.name, self._lookahead.t, self.pane.view
        settings.advanced = self.form.advanced_switch.isChecked()
        settings.remember(self.form.task, self.form.values())

    def _job(self) -> Job:
        self.form.check()
        return Job(self._subject, self.form.task, self.form.values(), self._lookahead.t)

    def _refresh(self) -> None:
        if self._running or not self.isVisible():
            return
        try:
            job = self._job()
        except (Error, MemoryError) as error:
            self.pane.stop()
            self._refuse(str(error))
            return
        self.message.setText(f"<p>{html.escape(advice_for(job))}</p>")
        self.ok.setEnabled(True)
        self.pane.show_job(job)

    def _show_findings(self) -> None:
        self.form.show_estimates(self.pane.estimate)
        line = self.pane.report_line()
        self.report.setText(in_krita_terms(line) if line else "")

    def _refuse(self, why: str) -> None:
        self.report.clear()
        self.message.setText(f"<b>{html.escape(in_krita_terms(why))}</b>")
        self.ok.setEnabled(False)
