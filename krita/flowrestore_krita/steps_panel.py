"""The top of the dialog's panel: the task, the list of steps, and the presets."""

from __future__ import annotations

from functools import partial

from ._dialog import menus, words
from ._dialog.form import Form
from ._dialog.session import Session
from .editors import button, menu_button
from .qt import Qt, QtCore, QtWidgets


class StepsPanel(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, steps = session, session.steps
        self._shown: Form | None = None
        self._task = QtWidgets.QComboBox()
        self._task.setObjectName("task")
        self._task.setAccessibleName("Task")
        self._task.setToolTip(words.TASK_TIP)
        self._task.addItems([task.label for task in steps.tasks.values()])
        self._task.setMaxVisibleItems(len(steps.tasks))
        self._task.currentIndexChanged.connect(session.choose_task)
        top = QtWidgets.QHBoxLayout()
        top.addWidget(self._task, 1)
        top.addWidget(menu_button("then", words.ADD_STEP, lambda: menus.next_steps(session)))
        top.addWidget(menu_button("presets", words.PRESETS, lambda: menus.presets(session, self._ask_name, _copy)))

        self._rows = QtWidgets.QListWidget()
        self._rows.setObjectName("step-list")
        self._rows.setAccessibleName("Steps")
        self._rows.setToolTip(words.STEPS_TIP)
        self._rows.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Ignored)
        self._rows.currentRowChanged.connect(steps.select)
        self._rows.itemChanged.connect(self._ticked)
        self._moves = {by: button(text[0].lower(), text, partial(steps.move, by)) for by, text in words.MOVES.items()}
        self._list = QtWidgets.QWidget()
        grid = QtWidgets.QGridLayout(self._list)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._rows, 0, 0, 3, 1)
        for row, each in enumerate((*self._moves.values(), button("remove", words.REMOVE_STEP, steps.remove))):
            grid.addWidget(each, row, 1)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self._list)

    def sync(self) -> None:
        steps = self._session.steps
        self._list.setVisible(len(steps.forms) > 1)
        with QtCore.QSignalBlocker(self._task), QtCore.QSignalBlocker(self._rows):
            # Krita handles events while a new form reads layers, and the menu must not jump back meanwhile.
            if self._shown is not steps.form:
                self._shown = steps.form
                self._task.setCurrentIndex(list(steps.tasks).index(steps.form.task.name))
            if self._rows.count() != len(steps.forms):
                self._rows.clear()
            for index, form in enumerate(steps.forms):
                item = self._rows.item(index) or QtWidgets.QListWidgetItem(self._rows)
                item.setText(form.task.label)
                item.setCheckState(Qt.CheckState.Checked if form.on else Qt.CheckState.Unchecked)
            self._rows.setCurrentRow(steps.index)
        for by, move in self._moves.items():
            move.setEnabled(steps.can_move(by))

    def _ticked(self, item: QtWidgets.QListWidgetItem) -> None:
        self._session.steps.turn(self._rows.row(item), item.checkState() == Qt.CheckState.Checked)

    def _ask_name(self) -> str:
        name, agreed = QtWidgets.QInputDialog.getText(self, *words.PRESET_NAME)
        return name if agreed else ""


def _copy(text: str) -> None:
    if clipboard := QtWidgets.QApplication.clipboard():
        clipboard.setText(text)
