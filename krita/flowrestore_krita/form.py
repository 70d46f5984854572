"""The widgets for a task's form."""

from __future__ import annotations

from typing import Any

from ._dialog import words
from ._dialog.form import Row, is_switch
from ._dialog.session import Session
from .editors import editor_for
from .qt import QtCore, QtWidgets


class Line(QtWidgets.QWidget):
    def __init__(self, row: Row, session: Session) -> None:
        super().__init__()
        self.row, self._session = row, session
        self.label = QtWidgets.QLabel("" if is_switch(row.params[0]) else f"{row.label}:")
        self.label.setToolTip(row.tip)
        self._mode = QtWidgets.QComboBox(self)
        self._mode.setObjectName(f"{row.name}-mode")
        self._mode.setToolTip(row.tip)
        self._mode.addItems(row.modes)
        self._mode.setVisible(bool(row.modes))
        self._mode.currentIndexChanged.connect(lambda mode: session.set_mode(row, mode))
        self._estimate = QtWidgets.QLabel()
        self._estimate.setObjectName(f"{row.name}-estimate")
        self._estimate.setWordWrap(True)
        self._editors = {param: editor_for(param, session) for param in row.params}
        self._showing: dict[str, Any] = {}
        layout = QtWidgets.QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._mode)
        for widget in (self._estimate, *(editor.widget for editor in self._editors.values())):
            layout.addWidget(widget, 1)

    def sync(self) -> None:
        form, row, shown = self._session.form, self.row, self._session.shows(self.row)
        for widget in (self, self.label):
            widget.setVisible(shown)
        with QtCore.QSignalBlocker(self._mode):
            self._mode.setCurrentIndex(row.mode)
        self._estimate.setText(form.estimate(row))
        self._estimate.setVisible(row.chosen is None)
        for param, editor in self._editors.items():
            editor.widget.setVisible(param == row.chosen)
            # Showing the same value again would undo what is being typed.
            if self._showing.get(param.name, ...) != (value := form.get(param)):
                self._showing[param.name] = value
                with QtCore.QSignalBlocker(editor.widget):
                    editor.show(value)


class FormWidget(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.form, self._session = session.form, session
        self._lines = [Line(row, session) for row in self.form.rows]
        self._grid = QtWidgets.QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self._draw = QtWidgets.QPushButton(words.DRAW[0])
        self._draw.setCheckable(True)
        self._draw.setAutoDefault(False)
        self._draw.toggled.connect(session.set_drawing)
        rings, advanced = QtWidgets.QCheckBox(words.RINGS[0]), QtWidgets.QCheckBox("Ad&vanced")
        rings.setChecked(session.canvas.rings_marks)
        rings.toggled.connect(session.ring_marks)
        advanced.setChecked(session.settings.advanced)
        advanced.toggled.connect(session.set_advanced)

        if session.can_draw:
            self._add_wide(self._draw, "draw", words.DRAW[1])
        self._add_lines(advanced=False)
        if session.finds_marks:
            self._add_wide(rings, "rings", words.RINGS[1])
        self._add_wide(advanced, "advanced", words.ADVANCED_TIP)
        self._add_lines(advanced=True)
        self._grid.setRowStretch(self._grid.rowCount(), 1)

    def _add_wide(self, widget: QtWidgets.QWidget, name: str, tip: str) -> None:
        widget.setObjectName(name)
        widget.setToolTip(tip)
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)

    def _add_lines(self, advanced: bool) -> None:
        for line in self._lines:
            if line.row.advanced == advanced:
                place = self._grid.rowCount()
                self._grid.addWidget(line.label, place, 0)
                self._grid.addWidget(line, place, 1)

    def sync(self) -> None:
        self._draw.setChecked(self._session.drawing)
        for line in self._lines:
            line.sync()
