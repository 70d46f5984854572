"""The slider from faithful to detailed."""

from __future__ import annotations

from .qt import Qt, QtCore, QtWidgets

STEPS = 100


class Lookahead(QtWidgets.QWidget):
    changed = QtCore.pyqtSignal()

    def __init__(self, t: float) -> None:
        super().__init__()
        self.setToolTip("Faithful is smooth, and closest to the truth. Detailed has more texture, some of it invented.")
        self._slider = QtWidgets.QSlider(Qt.Orientation.Horizontal)
        self._slider.setObjectName("t")
        self._slider.setAccessibleName("Lookahead")
        self._slider.setRange(0, STEPS)
        self._slider.setValue(round(t * STEPS))
        self._slider.valueChanged.connect(self._moved)
        self._number = QtWidgets.QLabel()
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._slider, 0, 0, 1, 3)
        grid.addWidget(QtWidgets.QLabel("Faithful"), 1, 0, Qt.AlignmentFlag.AlignLeft)
        grid.addWidget(self._number, 1, 1, Qt.AlignmentFlag.AlignHCenter)
        grid.addWidget(QtWidgets.QLabel("Detailed"), 1, 2, Qt.AlignmentFlag.AlignRight)
        self.setFocusProxy(self._slider)
        self._moved()

    @property
    def t(self) -> float:
        return self._slider.value() / STEPS

    def _moved(self) -> None:
        self._number.setText(f"Lookahead {self.t:.2f}")
        self.changed.emit()
