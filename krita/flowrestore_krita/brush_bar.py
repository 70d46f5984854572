"""The brush's controls, under the preview."""

from __future__ import annotations

from ._dialog import words
from ._dialog.brush import SIZES
from ._dialog.session import Session
from .editors import button
from .qt import QtCore, QtGui, QtWidgets

SWATCH = 16


class BrushBar(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, brush = session, session.brush
        self._labels: list[str] = []
        self._what, size, eraser = QtWidgets.QComboBox(), QtWidgets.QSpinBox(), QtWidgets.QCheckBox(words.ERASER[0])
        self._what.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._what.currentIndexChanged.connect(session.choose_brush)
        label = QtWidgets.QLabel(words.PAINT[0])
        label.setBuddy(self._what)
        size.setRange(*SIZES)
        size.setValue(brush.size)
        size.setPrefix(f"{words.BRUSH_SIZE[0]}: ")
        size.valueChanged.connect(lambda value: setattr(brush, "size", value))
        eraser.toggled.connect(lambda on: setattr(brush, "erases", on))
        named = (self._what, "paint", words.PAINT), (size, "brush", words.BRUSH_SIZE), (eraser, "eraser", words.ERASER)
        for widget, name, (_, tip) in named:
            widget.setObjectName(name)
            widget.setToolTip(tip)
        self._colour = button("colour", words.BRUSH_COLOUR, self._pick_colour)
        self._undo = button("undo", words.UNDO_STROKE, session.undo_stroke)
        self._tools: tuple[QtWidgets.QWidget, ...] = size, eraser, self._undo
        layout = QtWidgets.QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for each in (label, self._what, size, self._colour, eraser, self._undo):
            layout.addWidget(each)
        layout.addStretch()
        self._show_colour()

    def sync(self) -> None:
        brushes, brush = self._session.brushes, self._session.brush
        self.setVisible(bool(brushes))
        with QtCore.QSignalBlocker(self._what):
            if (labels := words.brush_labels(brushes)) != self._labels:
                self._labels = labels
                self._what.clear()
                self._what.addItems(labels)
            self._what.setCurrentIndex([None, *brushes].index(brush.param))
        for tool in self._tools:
            tool.setVisible(brush.param is not None)
        self._colour.setVisible(brush.has_colour)
        self._undo.setEnabled(bool(brush.strokes))

    def _pick_colour(self) -> None:
        picked = QtWidgets.QColorDialog.getColor(QtGui.QColor(self._session.brush.colour), self, words.BRUSH_COLOUR[0])
        if picked.isValid():
            self._session.brush.colour = picked.rgb() & 0xFFFFFF
            self._show_colour()

    def _show_colour(self) -> None:
        swatch = QtGui.QPixmap(SWATCH, SWATCH)
        swatch.fill(QtGui.QColor(self._session.brush.colour))
        self._colour.setIcon(QtGui.QIcon(swatch))
