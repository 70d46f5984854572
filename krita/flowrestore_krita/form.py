"""A task's parameters, laid out from the library's table."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._binding.errors import Error
from ._binding.table import Flag, Kind, Param, Task
from .editors import Editor, editor_for
from .qt import QtCore, QtWidgets


class Row(QtWidgets.QWidget):
    """One parameter, or a group of which at most one is given. If they may be left out, a menu says which."""

    def __init__(self, params: Sequence[Param], editors: Sequence[Editor], changed: Callable[[], None]) -> None:
        super().__init__()
        self.params, self._editors = params, editors
        first = params[0]
        self.label = QtWidgets.QLabel(f"{first.group.capitalize() or first.label}:")
        self.label.setToolTip(first.help if len(params) == 1 else "")
        self._mode = QtWidgets.QComboBox(self)
        self._mode.setObjectName(f"{first.group or first.name}-mode")
        labels = ["Manual" if f"{param.label}:" == self.label.text() else param.label for param in params]
        self._autos = int(Flag.OPTIONAL in first.flags)  # entries before the parameters'
        self._mode.addItems(["Auto"] * self._autos + labels)
        self._mode.setMinimumContentsLength(len("Softness"))
        optional_number = Flag.OPTIONAL in first.flags and first.kind in (Kind.NUMBER, Kind.INTEGER)
        self._has_mode = len(params) > 1 or optional_number
        self._mode.setVisible(self._has_mode)
        self._mode.currentIndexChanged.connect(lambda _: changed())
        self._estimate = QtWidgets.QLabel()
        self._estimate.setObjectName(f"{first.group or first.name}-estimate")
        layout = QtWidgets.QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._mode)
        for widget in (self._estimate, *(editor.widget for editor in editors)):
            layout.addWidget(widget, 1)

    def _chosen(self) -> int:
        """The index of the parameter that is given, or -1."""
        return self._mode.currentIndex() - self._autos if self._has_mode else 0

    def values(self) -> dict[str, Any]:
        index = self._chosen()
        value = None if index < 0 else self._editors[index].get()
        return {} if value is None else {self.params[index].name: value}

    def check(self) -> None:
        if self._has_mode and self._chosen() >= 0 and not self.values():
            raise Error(f"Pick the layer that holds the {self.params[self._chosen()].label.lower()}.")

    def set_values(self, values: Mapping[str, Any]) -> None:
        for index, param in enumerate(self.params):
            if param.name in values:
                self._editors[index].set(values[param.name])
                self._mode.setCurrentIndex(index + self._autos)

    def refresh(self, shown: bool) -> None:
        self.setVisible(shown)
        self.label.setVisible(shown)
        self._estimate.setVisible(self._chosen() < 0)
        for index, editor in enumerate(self._editors):
            editor.widget.setVisible(index == self._chosen())

    def show_estimate(self, estimate: Callable[[str], float | None]) -> None:
        text = ""
        for param, editor in zip(self.params, self._editors):
            value = estimate(param.name) if Flag.ESTIMATED in param.flags and self._chosen() < 0 else None
            if value is not None:
                what = f"{param.label.lower()} " if param.group not in ("", param.name) else ""
                text = f"measured: {what}{round(value, 1):g}"
                # Going over to setting it by hand then starts from here.
                with QtCore.QSignalBlocker(editor.widget):
                    editor.set(value)
        self._estimate.setText(text)


class Form(QtWidgets.QWidget):
    changed = QtCore.pyqtSignal()

    def __init__(self, task: Task, layers: Sequence[str], has_selection: bool, values: Mapping[str, Any]) -> None:
        super().__init__()
        self.task = task
        self._rows: list[Row] = []
        self.advanced_switch = QtWidgets.QCheckBox("A&dvanced")
        self.advanced_switch.setObjectName("advanced")
        self.advanced_switch.toggled.connect(lambda _: self._refresh())
        groups: dict[str, list[Param]] = {}
        for param in sorted(task.params.values(), key=lambda param: Flag.ADVANCED in param.flags):
            groups.setdefault(param.group or param.name, []).append(param)
        no_layer = {"mask": "Transparent pixels", "look-at": "The whole photo"}
        if has_selection:
            no_layer = dict.fromkeys(no_layer, "The selection")

        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        for params in groups.values():
            if Flag.ADVANCED in params[0].flags and self.advanced_switch.parent() is None:
                grid.addWidget(self.advanced_switch, grid.rowCount(), 0, 1, 2)
            editors = [editor_for(p, layers, no_layer.get(p.name, "None"), self._edited) for p in params]
            row, line = Row(params, editors, self._edited), grid.rowCount()
            grid.addWidget(row.label, line, 0)
            grid.addWidget(row, line, 1)
            self._rows.append(row)
        for row in self._rows:
            row.set_values(values)
        self._refresh()

    def values(self) -> dict[str, Any]:
        """The parameters that are given."""
        given = {name: value for row in self._rows for name, value in row.values().items()}
        return {name: value for name, value in given.items() if self.task.params[name].needs in ("", *given)}

    def check(self) -> None:
        """Raises if a choice has been left half made."""
        for row in self._rows:
            row.check()

    def show_estimates(self, estimate: Callable[[str], float | None]) -> None:
        for row in self._rows:
            row.show_estimate(estimate)

    def _edited(self) -> None:
        self._refresh()
        self.changed.emit()

    def _refresh(self) -> None:
        given = self.values()
        for row in self._rows:
            first = row.params[0]
            folded = Flag.ADVANCED in first.flags and not self.advanced_switch.isChecked()
            row.refresh(shown=not folded and first.needs in ("", *given))
