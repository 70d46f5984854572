"""A picture at 100% that can be dragged."""

from __future__ import annotations

from .qt import Qt, QtCore, QtGui, QtWidgets

CHECK_SIZE = 8
KEY_STEP = 48
ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Viewport(QtWidgets.QWidget):
    """Its sizes and distances are in the screen's own pixels, so that 100% is true on a dense screen too."""

    panned = QtCore.pyqtSignal(float, float)
    resized = QtCore.pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.picture = QtGui.QImage()
        self._split = False
        self._grabbed_at = QtCore.QPoint()
        self.setMinimumSize(320, 240)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Expanding)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(520, 420)

    def capacity(self) -> tuple[int, int]:
        return int(self.width() * self.devicePixelRatioF()), int(self.height() * self.devicePixelRatioF())

    def show_picture(self, picture: QtGui.QImage, split: bool) -> None:
        self.picture, self._split = picture, split
        self.update()

    def paintEvent(self, _event: QtGui.QPaintEvent | None) -> None:
        painter = QtGui.QPainter(self)
        painter.fillRect(self.rect(), self.palette().dark())
        (width, height), ratio = self.capacity(), self.devicePixelRatioF()
        place = self.picture.rect().translated(
            (width - self.picture.width()) // 2, (height - self.picture.height()) // 2
        )
        target = QtCore.QRectF(place.x() / ratio, place.y() / ratio, place.width() / ratio, place.height() / ratio)
        painter.fillRect(target, _checks())
        painter.drawImage(target, self.picture)
        if self._split:
            _mark_halves(painter, target)
        painter.end()

    def resizeEvent(self, _event: QtGui.QResizeEvent | None) -> None:
        self.resized.emit()

    def mousePressEvent(self, event: QtGui.QMouseEvent | None) -> None:
        if event:
            self._grabbed_at = event.pos()

    def mouseMoveEvent(self, event: QtGui.QMouseEvent | None) -> None:
        if event:
            step, self._grabbed_at = self._grabbed_at - event.pos(), event.pos()
            self.panned.emit(step.x() * self.devicePixelRatioF(), step.y() * self.devicePixelRatioF())

    def keyPressEvent(self, event: QtGui.QKeyEvent | None) -> None:
        for key, (x, y) in ARROWS.items():
            if event and event.key() == key:
                self.panned.emit(x * KEY_STEP, y * KEY_STEP)
                return
        super().keyPressEvent(event)


def _checks() -> QtGui.QBrush:
    tile = QtGui.QImage(2, 2, QtGui.QImage.Format.Format_RGB32)
    tile.fill(0xFF999999)
    for corner in (0, 1):
        tile.setPixel(corner, corner, 0xFFCCCCCC)
    return QtGui.QBrush(tile.scaled(2 * CHECK_SIZE, 2 * CHECK_SIZE))


def _mark_halves(painter: QtGui.QPainter, picture: QtCore.QRectF) -> None:
    middle, gap = picture.center().x(), 6
    painter.setPen(QtGui.QColor("white"))
    painter.drawLine(QtCore.QLineF(middle, picture.top(), middle, picture.bottom() - 1))
    metrics = painter.fontMetrics()
    for text, on_left in (("Before", True), ("After", False)):
        width = metrics.horizontalAdvance(text) + 2 * gap
        left = middle - gap - width if on_left else middle + gap
        tag = QtCore.QRectF(left, picture.top() + gap, width, metrics.height() + gap)
        painter.fillRect(tag, QtGui.QColor(0, 0, 0, 150))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
