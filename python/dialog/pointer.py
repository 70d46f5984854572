"""What the mouse does on the preview. Points are on the screen."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Protocol

from .._binding.request import Rect
from .brush import Brush
from .canvas import Canvas, Trail
from .drawing import WHITE
from .geometry import overlap

REACH = 8  # from the split's line
KEY_STEP = 48
SHORTEST_STREAK = 3  # less is a click
ERASER_GREY = 0x808080


class Listener(Protocol):
    """The part of a session that the mouse works."""

    drawing: bool

    @property
    def can_draw(self) -> bool: ...
    def set_streak(self, length: float, angle: float) -> None: ...
    def paint(self, points: Sequence[tuple[float, float]]) -> None: ...
    def look_again(self) -> None: ...
    def repaint(self) -> None: ...


class Pointer:
    def __init__(self, session: Listener, canvas: Canvas, brush: Brush) -> None:
        self._session, self._canvas, self._lens, self._brush = session, canvas, canvas.lens, brush
        self._drag: Callable[[float, float], None] | None = None
        self._last = 0.0, 0.0

    def tool_at(self, x: float, y: float, shift: bool = False) -> str:
        """What a drag from here would do: "navigate", "split", "streak", "paint" or "pan"."""
        navigator = self._canvas.navigator
        if navigator and overlap(navigator, Rect(round(x), round(y), 1, 1)):
            return "navigate"
        if self._brush.param and not self._session.drawing:
            return "pan" if shift else "paint"
        if self._session.can_draw and (self._session.drawing or shift):
            return "streak"
        return "split" if self._canvas.view == "split" and abs(x - self._canvas.split_x) <= REACH else "pan"

    def press(self, x: float, y: float, shift: bool = False) -> None:
        tools = {
            "navigate": self._navigate,
            "split": self._split,
            "streak": self._streak,
            "paint": self._paint,
            "pan": self._pan,
        }
        self._drag, self._last = tools[self.tool_at(x, y, shift)], (x, y)
        self.move(x, y)

    def move(self, x: float, y: float) -> None:
        if self._drag:
            self._drag(x, y)

    def release(self) -> None:
        streak, self._canvas.streak, self._drag = self._canvas.streak, None, None
        if trail := self._canvas.trail:
            self._canvas.trail, (wider, taller) = None, self._lens.scale
            in_result = (self._lens.from_screen(x, y) for x, y in trail.points)
            self._session.paint([(x / wider, y / taller) for x, y in in_result])
        if streak:
            across, up = streak[2] - streak[0], streak[1] - streak[3]
            if (length := math.hypot(across, up)) >= SHORTEST_STREAK:
                # A streak is the same from either end.
                angle = (math.degrees(math.atan2(up, across)) + 90) % 180 - 90
                self._session.set_streak(round(length / self._lens.zoom, 1), round(angle))
            self._session.repaint()

    def wheel(self, closer: bool, x: float, y: float) -> None:
        self._lens.step(closer, x, y)
        self._session.look_again()

    def nudge(self, across: int, down: int) -> None:
        self._lens.pan(across * KEY_STEP, down * KEY_STEP)
        self._session.look_again()

    def _pan(self, x: float, y: float) -> None:
        if (x, y) != self._last:
            self._lens.pan(self._last[0] - x, self._last[1] - y)
            self._last = x, y
            self._session.look_again()

    def _navigate(self, x: float, y: float) -> None:
        if place := self._canvas.navigator:
            left, top, width, height = self._lens.extent
            self._lens.centre = left + width * (x - place.x) / place.width, top + height * (y - place.y) / place.height
            self._session.look_again()

    def _split(self, x: float, _y: float) -> None:
        self._canvas.split = min(max((x + 0.5 - self._canvas.shown.x) / self._canvas.shown.width, 0), 1)
        self._session.repaint()

    def _streak(self, x: float, y: float) -> None:
        self._canvas.streak = (*self._last, x, y)
        self._session.repaint()

    def _paint(self, x: float, y: float) -> None:
        brush = self._brush
        if self._canvas.trail is None:
            size = max(round(brush.size * self._lens.zoom * self._lens.scale[0]), 1)
            self._canvas.trail = Trail(
                [], size, ERASER_GREY if brush.erases else brush.colour if brush.has_colour else WHITE
            )
        self._canvas.trail.points.append((x, y))
        self._session.repaint()
