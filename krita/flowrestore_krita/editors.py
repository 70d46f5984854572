"""A widget for each kind of parameter."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ._binding.table import Kind, Param
from .qt import QtWidgets


class Editor(NamedTuple):
    widget: QtWidgets.QWidget
    get: Callable[[], Any]  # None when it is left empty
    set: Callable[[Any], None]  # ignores what it cannot show


def editor_for(param: Param, layers: Sequence[str], no_layer: str, changed: Callable[[], None]) -> Editor:
    if param.kind is Kind.IMAGE:
        editor = _menu([(no_layer, None), *((label, label) for label in layers)], changed)
    elif param.kind is Kind.CHOICE:
        editor = _menu([(choice, choice) for choice in param.choices], changed)
    elif param.kind is Kind.TEXT:
        editor = _line(changed)
    else:
        editor = _number(param, changed)
    editor.widget.setObjectName(param.name)
    editor.widget.setAccessibleName(param.label)
    editor.widget.setToolTip(param.help)
    return editor


def _menu(items: list[tuple[str, str | None]], changed: Callable[[], None]) -> Editor:
    menu = QtWidgets.QComboBox()
    # A long layer name must not widen the dialog.
    menu.setSizeAdjustPolicy(QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    menu.addItems([label for label, _ in items])
    menu.currentIndexChanged.connect(lambda _: changed())
    values = [value for _, value in items]

    def choose(value: Any) -> None:
        if value in values:
            menu.setCurrentIndex(values.index(value))

    return Editor(menu, lambda: values[menu.currentIndex()], choose)


def _line(changed: Callable[[], None]) -> Editor:
    line = QtWidgets.QLineEdit()
    line.setPlaceholderText("Default")
    line.editingFinished.connect(changed)
    return Editor(
        line, lambda: line.text() or None, lambda value: line.setText(value if isinstance(value, str) else "")
    )


def _number(param: Param, changed: Callable[[], None]) -> Editor:
    whole = param.kind is Kind.INTEGER
    box = QtWidgets.QDoubleSpinBox()
    box.setDecimals(0 if whole else 2)
    box.setRange(param.minimum, param.maximum)
    box.setSingleStep(1 if whole or param.maximum > 100 else 0.1)
    box.setValue(param.initial)
    box.setKeyboardTracking(False)  # or typing 25 would first preview 2
    box.valueChanged.connect(lambda _: changed())

    def show(value: Any) -> None:
        if isinstance(value, (int, float)) and math.isfinite(value):
            box.setValue(value)

    return Editor(box, lambda: round(box.value()) if whole else box.value(), show)
