"""The part of a session that only changes how the preview is looked at, and never the result."""

from __future__ import annotations

from .._binding.request import Rect
from .canvas import Canvas


class Viewer:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self._moved = True  # another part of the result is needed
        self._changed = True  # there is something new to paint

    def set_view(self, view: str) -> None:
        self.canvas.view, self._moved = view, True

    def set_zoom(self, zoom: float | None) -> None:
        self.canvas.lens.choice, self._moved = zoom, True

    def compare(self, held: bool) -> None:
        self.canvas.comparing, self._changed = held, True

    def ring_marks(self, shown: bool) -> None:
        self.canvas.rings_marks, self._changed = shown, True

    def resize(self, width: int, height: int) -> None:
        screen = Rect(0, 0, max(width, 1), max(height, 1))
        if screen != self.canvas.lens.screen:
            self.canvas.lens.screen, self._moved = screen, True

    def look_again(self) -> None:
        self._moved = True

    def repaint(self) -> None:
        self._changed = True
