"""A widget for each kind of parameter."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ._binding.models import is_model
from ._binding.table import Kind, Param
from ._dialog import menus
from ._dialog.form import NUMBERS, is_switch, step_of
from ._dialog.session import Session
from ._dialog.words import ADD_MODEL, MODEL_FILES, wording
from .qt import QtWidgets


class Editor(NamedTuple):
    widget: QtWidgets.QWidget
    show: Callable[[Any], None]


def button(name: str, text: tuple[str, str], pressed: Callable[[], None]) -> QtWidgets.QPushButton:
    """text is a label, with & before its key, and a tip."""
    widget = QtWidgets.QPushButton(text[0])
    widget.setObjectName(name)
    widget.setToolTip(text[1])
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: pressed())
    return widget


def menu_button(
    name: str, text: tuple[str, str], sections: Callable[[], list[list[menus.Entry]]]
) -> QtWidgets.QPushButton:
    made = button(name, text, lambda: None)
    popup = QtWidgets.QMenu(made)

    def fill() -> None:
        popup.clear()
        for section in sections():
            for label, act in section:
                if action := popup.addAction(label.replace("&", "&&")):
                    action.setEnabled(act is not None)
                    action.triggered.connect(lambda _checked, act=act: act())
            popup.addSeparator()  # Qt does not show one at the end.

    popup.aboutToShow.connect(fill)
    made.setMenu(popup)
    return made


def editor_for(param: Param, session: Session) -> Editor:
    def changed(value: Any) -> None:
        session.set(param, value)

    if param.kind in NUMBERS:
        editor = _number(param, changed)
    elif is_model(param):
        editor = _models(param, session)
    elif param.kind is Kind.TEXT:
        editor = _line(changed)
    elif is_switch(param):
        editor = _switch(wording(param).label, changed)
    else:
        editor = _menu(session.form.options(param), changed)
    editor.widget.setObjectName(param.name)
    editor.widget.setAccessibleName(wording(param).label)
    editor.widget.setToolTip(wording(param).tip)
    return editor


def _menu(items: list[tuple[str, str | None]], changed: Callable[[Any], None]) -> Editor:
    menu, values = QtWidgets.QComboBox(), [value for _, value in items]
    # A long layer name must not widen the dialog.
    menu.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    menu.addItems([label for label, _ in items])
    menu.currentIndexChanged.connect(lambda index: changed(values[index]))
    return Editor(menu, lambda value: menu.setCurrentIndex(values.index(value)))


def _models(param: Param, session: Session) -> Editor:
    """It shows a label."""

    def ask_file() -> str:
        filters = ";;".join(f"{label} ({pattern})" for label, pattern in MODEL_FILES.items())
        return QtWidgets.QFileDialog.getOpenFileName(made, ADD_MODEL, "", filters)[0]

    made = menu_button(param.name, ("", ""), lambda: menus.models(session, param, ask_file))
    # A long name must not widen the dialog.
    made.setSizePolicy(QtWidgets.QSizePolicy.Policy.Ignored, QtWidgets.QSizePolicy.Policy.Fixed)
    made.setStyleSheet("QPushButton { text-align: left; }")
    return Editor(made, lambda label: made.setText(label.replace("&", "&&")))


def _switch(label: str, changed: Callable[[Any], None]) -> Editor:
    box = QtWidgets.QCheckBox(label)
    box.toggled.connect(lambda on: changed("yes" if on else "no"))
    return Editor(box, lambda value: box.setChecked(value == "yes"))


def _line(changed: Callable[[Any], None]) -> Editor:
    line = QtWidgets.QLineEdit()
    line.setPlaceholderText("Default")
    line.editingFinished.connect(lambda: changed(line.text()))
    return Editor(line, line.setText)


def _number(param: Param, changed: Callable[[Any], None]) -> Editor:
    box, unit = QtWidgets.QDoubleSpinBox(), wording(param).unit
    box.setDecimals(0 if param.kind is Kind.INTEGER else 2)
    box.setRange(param.minimum, param.maximum)
    box.setSingleStep(step_of(param))
    box.setSuffix(f" {unit}" if unit else "")
    box.setKeyboardTracking(False)  # or typing 25 would first preview 2
    box.valueChanged.connect(changed)
    return Editor(box, box.setValue)
