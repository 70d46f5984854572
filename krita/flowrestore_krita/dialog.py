"""The dialog: widgets for a session."""

from __future__ import annotations

import html

from ._dialog import words
from ._dialog.presets import Presets
from ._dialog.results import Results
from ._dialog.session import TICK_MILLISECONDS, Session
from ._dialog.settings import Settings
from .form import FormWidget
from .lookahead import Lookahead
from .preview_pane import PreviewPane
from .qt import Qt, QtCore, QtGui, QtWidgets
from .steps_panel import StepsPanel
from .viewport import load

PANEL_CHARACTERS = 48
Role = QtWidgets.QDialogButtonBox.ButtonRole


class Dialog(QtWidgets.QDialog):
    """It is accepted once the result is in place, and settings then holds its values."""

    def __init__(
        self, results: Results, settings: Settings, presets: Presets, parent: QtWidgets.QWidget | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Flow Restore: {results.subject.name}")
        self.session = session = Session(results, settings, presets, load)
        self._running = self._cancelled = self._ticking = False
        self.pane = PreviewPane(session)
        self._steps, self.warnings = StepsPanel(session), QtWidgets.QLabel()
        self._help, self.report, self.message = QtWidgets.QLabel(), QtWidgets.QLabel(), QtWidgets.QLabel()
        self._lookahead = Lookahead(session)
        self._form_slot, self._form = QtWidgets.QScrollArea(), FormWidget(session)
        self._controls = QtWidgets.QWidget()
        self.progress = QtWidgets.QProgressBar()
        self.ok, self.cancel, self._reset = (QtWidgets.QPushButton(text) for text in ("&OK", "&Cancel", "&Reset"))
        self._reset.setObjectName("reset")
        self._reset.setToolTip(words.RESET_TIP)
        buttons = QtWidgets.QDialogButtonBox()
        buttons.addButton(self.ok, Role.AcceptRole)
        buttons.addButton(self.cancel, Role.RejectRole)
        buttons.addButton(self._reset, Role.ResetRole)
        self._lay_out(buttons)
        self._sync()

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._reset.clicked.connect(lambda: session.steps.reset())
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self.tick)

    def _lay_out(self, buttons: QtWidgets.QDialogButtonBox) -> None:
        controls = QtWidgets.QVBoxLayout(self._controls)
        controls.setContentsMargins(0, 0, 0, 0)
        controls.setSpacing(10)
        lines = self.report, self.warnings, self.message
        for widget in (self._steps, self._help, self._lookahead, self._form_slot, *lines):
            controls.addWidget(widget, int(widget is self._form_slot))
        self._controls.setFixedWidth(PANEL_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        self._form_slot.setWidgetResizable(True)
        self._form_slot.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self._form_slot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._form_slot.setWidget(self._form)
        for label in (self._help, *lines):
            label.setWordWrap(True)
        self.report.setTextFormat(Qt.TextFormat.PlainText)
        self.progress.hide()
        self.ok.setDefault(True)
        self._lookahead.setFocus()
        grid = QtWidgets.QGridLayout(self)
        grid.setHorizontalSpacing(14)
        grid.addWidget(self.pane, 0, 0, 3, 1)
        for row, part in enumerate((self._controls, self.progress, buttons)):
            grid.addWidget(part, row, 1)

    def showEvent(self, event: QtGui.QShowEvent | None) -> None:
        super().showEvent(event)
        self._timer.start(TICK_MILLISECONDS)

    def keyPressEvent(self, event: QtGui.QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_B:
            self.session.compare(True)
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QtGui.QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_B and not event.isAutoRepeat():
            self.session.compare(False)

    def tick(self) -> None:
        """Krita handles events while it converts colours, so this can be called from within itself."""
        if self._running or self._ticking:
            return
        self._ticking = True
        try:
            if self.session.tick():
                self._sync()
        finally:
            self._ticking = False

    def _sync(self) -> None:
        session = self.session
        if self._form.form is not session.form:
            self._form = FormWidget(session)
            self._form_slot.setWidget(self._form)
        for part in (self._steps, self._form, self._lookahead, self.pane):
            part.sync()
        self._help.setText(session.form.task.help)
        self.report.setText(session.report)
        self.warnings.setText("".join(_paragraph(text, bold=True) for text in session.warnings.splitlines()))
        self.warnings.setVisible(bool(session.warnings))
        lines = (session.failure, True), (session.message, session.refused)
        self.message.setText("".join(_paragraph(text, bold) for text, bold in lines if text))
        self.ok.setEnabled(not session.refused)

    def accept(self) -> None:
        if self._ticking:
            QtCore.QTimer.singleShot(TICK_MILLISECONDS, self.accept)
        if self._running or self._ticking:
            return
        self._set_running(True)
        try:
            done = self.session.run(self._proceed)
        finally:
            self._set_running(False)
        if done:
            self._close()
            super().accept()

    def reject(self) -> None:
        """While a job runs, Cancel, Esc and the close button stop it, and leave the dialog open."""
        if self._running:
            self._cancelled = True
        elif self._ticking:
            QtCore.QTimer.singleShot(TICK_MILLISECONDS, self.reject)
        else:
            self._close()
            super().reject()

    def _close(self) -> None:
        self._timer.stop()
        self.session.close()

    def _set_running(self, running: bool) -> None:
        self.cancel.setFocus()  # which also makes a number that was being typed count
        self._running, self._cancelled = running, False
        for widget in (self._controls, self.pane, self.ok, self._reset):
            widget.setEnabled(not running)
        self.progress.setValue(0)
        self.progress.setVisible(running)

    def _proceed(self, done: float, text: str) -> bool:
        self.progress.setFormat(text)
        self.progress.setValue(round(100 * done))
        QtWidgets.QApplication.processEvents()
        return not self._cancelled


def _paragraph(text: str, bold: bool) -> str:
    return f"<p><b>{html.escape(text)}</b></p>" if bold else f"<p>{html.escape(text)}</p>"
