"""Paints the session's canvas, and passes the mouse and the arrow keys on."""

from __future__ import annotations

from ._binding.request import Rect
from ._dialog.drawing import CHECK_GREYS, CHECK_SIZE, Box, Checks, Item, Picture, Tag
from ._dialog.session import Session
from .qt import Qt, QtCore, QtGui, QtWidgets

ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
CURSORS = {
    "pan": Qt.CursorShape.OpenHandCursor,
    "split": Qt.CursorShape.SplitHCursor,
    "streak": Qt.CursorShape.CrossCursor,
    "paint": Qt.CursorShape.CrossCursor,
    "navigate": Qt.CursorShape.PointingHandCursor,
}
NOTCH = 120  # of a mouse wheel; a touchpad sends fractions
OPAQUE = 0xFF000000


def load(rgba: bytes, size: tuple[int, int], shown: tuple[int, int], smooth: bool) -> QtGui.QImage:
    image = QtGui.QImage(rgba, *size, 4 * size[0], QtGui.QImage.Format.Format_RGBA8888)
    how = Qt.TransformationMode.SmoothTransformation if smooth else Qt.TransformationMode.FastTransformation
    image = image.convertToFormat(QtGui.QImage.Format.Format_ARGB32_Premultiplied)
    return image.scaled(*shown, Qt.AspectRatioMode.IgnoreAspectRatio, how)


class Viewport(QtWidgets.QWidget):
    """The session works in the screen's own pixels, so that 100% is true on a dense screen too."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._turned = session, 0
        self._items: list[Item] = []
        self.setMinimumSize(320, 240)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Expanding, QtWidgets.QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAccessibleName("Preview")

    def sizeHint(self) -> QtCore.QSize:
        return QtCore.QSize(680, 520)

    def sync(self) -> None:
        """Converting colours lets Krita handle events, which would crash it in the middle of painting."""
        self._items = self._session.canvas.items()
        self.update()

    def paintEvent(self, _event: QtGui.QPaintEvent | None) -> None:
        painter, ratio = QtGui.QPainter(self), self.devicePixelRatioF()
        painter.fillRect(self.rect(), self.palette().dark())
        for item in self._items:
            _paint(painter, item, ratio)
        painter.end()

    def resizeEvent(self, _event: QtGui.QResizeEvent | None) -> None:
        self._session.resize(*map(int, self._on_screen(QtCore.QPoint(self.width(), self.height()))))

    def mousePressEvent(self, event: QtGui.QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.RightButton:
            self._session.compare(True)
        elif event:
            self._session.pointer.press(*self._on_screen(event.pos()), _shifted(event))

    def mouseMoveEvent(self, event: QtGui.QMouseEvent | None) -> None:
        if event and event.buttons() == Qt.MouseButton.NoButton:
            self.setCursor(CURSORS[self._session.pointer.tool_at(*self._on_screen(event.pos()), _shifted(event))])
        elif event:
            self._session.pointer.move(*self._on_screen(event.pos()))

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.RightButton:
            self._session.compare(False)
        else:
            self._session.pointer.release()

    def wheelEvent(self, event: QtGui.QWheelEvent | None) -> None:
        self._turned += event.angleDelta().y() if event else 0
        if event and abs(self._turned) >= NOTCH:
            self._session.pointer.wheel(self._turned > 0, *self._on_screen(event.position().toPoint()))
            self._turned = 0

    def keyPressEvent(self, event: QtGui.QKeyEvent | None) -> None:
        for key, step in ARROWS.items():
            if event and event.key() == key:
                self._session.pointer.nudge(*step)
                return
        super().keyPressEvent(event)

    def _on_screen(self, point: QtCore.QPoint) -> tuple[float, float]:
        return point.x() * self.devicePixelRatioF(), point.y() * self.devicePixelRatioF()


def _shifted(event: QtGui.QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


def _paint(painter: QtGui.QPainter, item: Item, ratio: float) -> None:
    def placed(rect: Rect) -> QtCore.QRectF:
        return QtCore.QRectF(*(number / ratio for number in rect))

    if isinstance(item, Picture):
        part = QtCore.QRectF(*item.clip).translated(-item.place.x, -item.place.y)
        painter.drawImage(placed(item.clip), item.image, part)
    elif isinstance(item, Checks):
        painter.fillRect(placed(item.place), _checks())
    elif isinstance(item, Box):
        painter.fillRect(placed(item.place), QtGui.QColor(item.rgb))
    else:
        _tag(painter, item, ratio)


def _checks() -> QtGui.QBrush:
    tile = QtGui.QImage(2, 2, QtGui.QImage.Format.Format_RGB32)
    tile.fill(OPAQUE | CHECK_GREYS[0])
    for corner in (0, 1):
        tile.setPixel(corner, corner, OPAQUE | CHECK_GREYS[1])
    return QtGui.QBrush(tile.scaled(2 * CHECK_SIZE, 2 * CHECK_SIZE))


def _tag(painter: QtGui.QPainter, tag: Tag, ratio: float) -> None:
    metrics, gap = painter.fontMetrics(), 6
    width = metrics.horizontalAdvance(tag.text) + 2 * gap
    place = QtCore.QRectF(tag.x / ratio - width * tag.leftwards, tag.y / ratio, width, metrics.height() + gap)
    painter.fillRect(place, QtGui.QColor(0, 0, 0, 150))
    painter.setPen(QtGui.QColor("white"))
    painter.drawText(place, Qt.AlignmentFlag.AlignCenter, tag.text)
