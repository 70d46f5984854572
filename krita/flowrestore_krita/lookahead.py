"""The slider from faithful to detailed."""

from __future__ import annotations

from ._dialog.session import Session
from ._dialog.words import SLIDER_TIP
from .qt import Qt, QtWidgets

STEPS = 100


class Lookahead(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setToolTip(SLIDER_TIP)
        self._slider = QtWidgets.QSlider(Qt.Orientation.Horizontal)
        self._slider.setObjectName("t")
        self._slider.setAccessibleName("Detail")
        self._slider.setToolTip(SLIDER_TIP)
        self._slider.setRange(0, STEPS)
        self._slider.valueChanged.connect(lambda value: session.set_t(value / STEPS))
        self._number = QtWidgets.QLabel()
        self._number.setBuddy(self._slider)
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._slider, 0, 0, 1, 3)
        grid.addWidget(QtWidgets.QLabel("Faithful"), 1, 0, Qt.AlignmentFlag.AlignLeft)
        grid.addWidget(self._number, 1, 1, Qt.AlignmentFlag.AlignHCenter)
        grid.addWidget(QtWidgets.QLabel("Detailed"), 1, 2, Qt.AlignmentFlag.AlignRight)
        self.setFocusProxy(self._slider)

    def sync(self) -> None:
        step = round(self._session.steps.t * STEPS)
        self._slider.blockSignals(True)
        self._slider.setValue(step)
        self._slider.blockSignals(False)
        self._number.setText(f"Detai&l {step}%")
