"""The dialog's left side: the preview, and the choice of what it shows."""

from __future__ import annotations

from ._dialog import words
from ._dialog.lens import ZOOMS, zoom_label
from ._dialog.session import Session
from .brush_bar import BrushBar
from .qt import QtWidgets
from .viewport import Viewport


class PreviewPane(QtWidgets.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.viewport = session, Viewport(session)
        bar = QtWidgets.QHBoxLayout()
        for name, (label, tip) in words.VIEWS.items():
            button = QtWidgets.QRadioButton(label)
            button.setObjectName(name)
            button.setToolTip(tip)
            button.setChecked(name == session.canvas.view)
            button.clicked.connect(lambda _, name=name: session.set_view(name))
            bar.addWidget(button)
        compare = QtWidgets.QPushButton(words.COMPARE[0])
        compare.setObjectName("compare")
        compare.setToolTip(words.COMPARE[1])
        compare.setAutoDefault(False)
        compare.pressed.connect(lambda: session.compare(True))
        compare.released.connect(lambda: session.compare(False))
        self._zoom = QtWidgets.QComboBox()
        self._zoom.setObjectName("zoom")
        self._zoom.setAccessibleName("Zoom")
        self._zoom.setToolTip(words.ZOOM_TIP)
        self._zoom.addItems([zoom_label(zoom) for zoom in ZOOMS])
        self._zoom.setCurrentIndex(ZOOMS.index(session.canvas.lens.choice))
        self._zoom.currentIndexChanged.connect(lambda index: session.set_zoom(ZOOMS[index]))
        self.status = QtWidgets.QLabel(words.WORKING)
        self.status.setMinimumWidth(self.status.sizeHint().width())  # so that the dialog keeps its size
        bar.addStretch()
        for widget in (self.status, compare, self._zoom):
            bar.addWidget(widget)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.viewport, 1)
        self._brush = BrushBar(session)
        layout.addWidget(self._brush)
        layout.addLayout(bar)

    def sync(self) -> None:
        self._zoom.setCurrentIndex(ZOOMS.index(self._session.canvas.lens.choice))
        self.status.setText(words.WORKING if self._session.busy else "")
        self._brush.sync()
        self.viewport.sync()
