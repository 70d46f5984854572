"""The live preview: it asks the library for the visible region, and draws whatever has arrived."""

from __future__ import annotations

import dataclasses

from ._binding.errors import Error
from ._binding.preview import Preview, State
from ._binding.request import Rect
from .geometry import centre_of, window_in
from .job import Job
from .pictures import VIEWS, compose
from .qt import Qt, QtCore, QtWidgets
from .viewport import Viewport

POLL_MILLISECONDS = 30
IDLE_TEXT = "Drag to pan"


class PreviewPane(QtWidgets.QWidget):
    updated = QtCore.pyqtSignal()
    failed = QtCore.pyqtSignal(str)

    def __init__(self, view: str, area: Rect) -> None:
        super().__init__()
        self.view = view if view in VIEWS else "after"
        self._centre = centre_of(area)  # in the layer's pixels, so that it stays put when the scale changes
        self._preview: Preview | None = None
        self._job: Job | None = None
        self._region = area
        self._drawn: tuple[State, str] | None = None
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._poll)

        self.viewport = Viewport()
        self.viewport.panned.connect(self._pan)
        self.viewport.resized.connect(self._request)
        self.status = QtWidgets.QLabel(IDLE_TEXT)
        self.status.setMinimumWidth(self.status.sizeHint().width())  # so that the dialog keeps its size
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        bar = QtWidgets.QHBoxLayout()
        for name, (label, tip) in VIEWS.items():
            button = QtWidgets.QRadioButton(label)
            button.setObjectName(name)
            button.setToolTip(tip)
            button.setChecked(name == self.view)
            button.clicked.connect(lambda _, name=name: setattr(self, "view", name))
            bar.addWidget(button)
        bar.addStretch()
        bar.addWidget(self.status)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.viewport, 1)
        layout.addLayout(bar)

    @property
    def settled(self) -> bool:
        """Whether the picture on show is the true one for the latest request and view."""
        return self._drawn is not None and self._drawn[0].exact and self._drawn[1] == self.view

    def show_job(self, job: Job) -> None:
        self._job = job
        self._request()

    def stop(self) -> None:
        """Ends the background work, until the next job."""
        self._timer.stop()
        if self._preview:
            self._preview.close()
        self._preview = self._job = self._drawn = None
        self.status.clear()

    def estimate(self, param: str) -> float | None:
        return self._preview.estimate(param) if self._preview else None

    def report_line(self) -> str | None:
        findings = self._preview.report() if self._preview else None
        return findings.line if findings else None

    def _pan(self, x: float, y: float) -> None:
        if self._job:
            scale, (left, top) = self._job.scale, centre_of(self._region)
            self._centre = (left + x) / scale, (top + y) / scale
            self._request()

    def _request(self) -> None:
        job = self._job
        if job is None or not self.isVisible():
            return
        area = job.area if job.opens_document else Rect(0, 0, job.shape.width, job.shape.height)
        centre = self._centre[0] * job.scale, self._centre[1] * job.scale
        self._region, self._drawn = window_in(area, centre, *self.viewport.capacity()), None
        try:
            self._preview = self._preview or Preview()
            self._preview.request(dataclasses.replace(job.request, region=self._region))
        except Error as error:
            self.stop()
            self.failed.emit(str(error))
            return
        if not self._timer.isActive():
            self._timer.start(POLL_MILLISECONDS)

    def _poll(self) -> None:
        preview, job = self._preview, self._job
        if preview is None or job is None:
            return
        try:
            state = preview.poll()
        except Error as error:
            self.viewport.show_picture(compose("before", preview, job, self._region), split=False)
            self.stop()
            self.failed.emit(str(error))
            return
        if (state, self.view) != self._drawn:
            self._drawn = state, self.view
            self.viewport.show_picture(compose(self.view, preview, job, self._region), split=self.view == "split")
            self.status.setText(IDLE_TEXT if state.exact else "Working…")
            self.updated.emit()
