"""The widgets for a task's form."""

from __future__ import annotations

from typing import Any

from ._binding.models import is_model
from ._binding.table import Param
from ._dialog import words
from ._dialog.form import Row, is_switch
from ._dialog.session import Session
from .editors import editor_for
from .qt import Qt, QtCore, QtWidgets


class Line(QtWidgets.QWidget):
    def __init__(self, row: Row, session: Session) -> None:
        super().__init__()
        self.row, self._session = row, session
        self.label = QtWidgets.QLabel(f"{row.label}:")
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
        self.setVisible(shown)
        self.label.setVisible(shown and not is_switch(row.params[0]))
        with QtCore.QSignalBlocker(self._mode):
            self._mode.setCurrentIndex(row.mode)
        self._estimate.setText(form.estimate(row))
        self._estimate.setVisible(row.chosen is None)
        for param, editor in self._editors.items():
            editor.widget.setVisible(param == row.chosen)
            value = self._session.model_label(param) if is_model(param) else form.get(param)
            # Showing the same value again would undo what is being typed.
            if self._showing.get(param.name, ...) != value:
                self._showing[param.name] = value
                with QtCore.QSignalBlocker(editor.widget):
                    editor.show(value)


class SliderLine(QtWidgets.QWidget):
    """It moves in hundredths."""

    def __init__(self, param: Param, session: Session) -> None:
        super().__init__()
        self._param, self._form, text = param, session.form, words.wording(param)
        self.label, self._number = QtWidgets.QLabel(f"{text.label}:"), QtWidgets.QLabel()
        self._number.setMinimumWidth(self.fontMetrics().horizontalAdvance("000%"))
        self._number.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._slider = QtWidgets.QSlider(Qt.Orientation.Horizontal)
        self._slider.setObjectName(param.name)
        self._slider.setAccessibleName(text.label)
        self._slider.setRange(round(100 * param.minimum), round(100 * param.maximum))
        self._slider.valueChanged.connect(lambda value: session.set(param, value / 100))
        for widget in (self.label, self._slider):
            widget.setToolTip(text.tip)
        layout = QtWidgets.QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._slider, 1)
        layout.addWidget(self._number)

    def sync(self) -> None:
        value = self._form.get(self._param)
        with QtCore.QSignalBlocker(self._slider):
            self._slider.setValue(round(100 * value))
        self._number.setText(words.percent(value))


class FormWidget(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.form, self._session = session.form, session
        self._lines = [Line(row, session) for row in self.form.rows]
        self._sliders = [SliderLine(param, session) for param in self.form.sliders]
        self._grid = QtWidgets.QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self._draw = QtWidgets.QPushButton(words.DRAW[0])
        self._draw.setCheckable(True)
        self._draw.setAutoDefault(False)
        self._draw.toggled.connect(session.set_drawing)
        self._rings, advanced = QtWidgets.QCheckBox(words.RINGS[0]), QtWidgets.QCheckBox("Ad&vanced")
        self._rings.setChecked(session.canvas.rings_marks)
        self._rings.toggled.connect(session.ring_marks)
        advanced.setChecked(session.settings.advanced)
        advanced.toggled.connect(session.set_advanced)

        for slider in self._sliders:
            self._add(slider.label, slider)
        if session.can_draw:
            self._add_wide(self._draw, "draw", words.DRAW[1])
        self._add_lines(advanced=False)
        self._add_wide(self._rings, "rings", words.RINGS[1])
        self._add_wide(advanced, "advanced", words.ADVANCED_TIP)
        self._add_lines(advanced=True)
        self._grid.setRowStretch(self._grid.rowCount(), 1)

    def _add_wide(self, widget: QtWidgets.QWidget, name: str, tip: str) -> None:
        widget.setObjectName(name)
        widget.setToolTip(tip)
        self._add(widget)

    def _add_lines(self, advanced: bool) -> None:
        for line in self._lines:
            if line.row.advanced == advanced:
                self._add(*[line.label, line][is_switch(line.row.params[0]) :])

    def _add(self, *widgets: QtWidgets.QWidget) -> None:
        place = self._grid.rowCount()
        for column, widget in enumerate(widgets):
            self._grid.addWidget(widget, place, column, 1, 2 // len(widgets))

    def sync(self) -> None:
        self._draw.setChecked(self._session.drawing)
        self._rings.setVisible(self._session.finds_marks)
        for slider in self._sliders:
            slider.sync()
        for line in self._lines:
            line.sync()
