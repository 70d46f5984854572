"""Which part of the result is on the screen, and how large."""

from __future__ import annotations

import math

from .._binding.request import Rect
from .geometry import centre_of, moved, overlap, scaled

ZOOMS = (None, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0)  # None is to fit
CLOSEST = 4.0


def zoom_label(zoom: float | None) -> str:
    return f"{100 * zoom:g}%" if zoom else "Fit"


class Lens:
    """Points and rectangles are in the result's pixels, unless they are said to be on the screen."""

    def __init__(self, extent: Rect, area: Rect) -> None:
        self.screen = Rect(0, 0, 1, 1)
        self.extent, self.scale = extent, (1.0, 1.0)  # what there is to see; result pixels to one of the layer's
        self.choice: float | None = 1.0
        self.centre = centre_of(area)

    def look_at(self, extent: Rect, scale: tuple[float, float]) -> None:
        """The same part of the photo stays in the middle."""
        self.centre = self.centre[0] * scale[0] / self.scale[0], self.centre[1] * scale[1] / self.scale[1]
        self.extent, self.scale = extent, scale

    @property
    def _fitting(self) -> float:
        return min(self.screen.width / self.extent.width, self.screen.height / self.extent.height, CLOSEST)

    @property
    def zoom(self) -> float:
        return self.choice or self._fitting

    @property
    def origin(self) -> tuple[int, int]:
        """The screen's corner, in the zoomed result."""

        def start(first: int, span: int, room: int, centre: float) -> int:
            if span <= room:
                return first - (room - span) // 2
            return min(max(round(centre * self.zoom - room / 2), first), first + span - room)

        x, y, width, height = scaled(self.extent, self.zoom, self.zoom)
        return start(x, width, self.screen.width, self.centre[0]), start(y, height, self.screen.height, self.centre[1])

    def to_screen(self, rect: Rect) -> Rect:
        x, y = self.origin
        return moved(scaled(rect, self.zoom, self.zoom), -x, -y)

    def from_screen(self, x: float, y: float) -> tuple[float, float]:
        left, top = self.origin
        return (left + x) / self.zoom, (top + y) / self.zoom

    @property
    def visible(self) -> Rect:
        left, top = map(math.floor, self.from_screen(0, 0))
        right, bottom = map(math.ceil, self.from_screen(self.screen.width, self.screen.height))
        return overlap(Rect(left, top, right - left, bottom - top), self.extent) or self.extent

    def pan(self, x: float, y: float) -> None:
        """Moves on by a distance on the screen."""
        self.centre = self.from_screen(self.screen.width / 2 + x, self.screen.height / 2 + y)

    def step(self, closer: bool, x: float, y: float) -> None:
        """Goes to the next zoom. What is at a point on the screen stays there."""
        held, steps = self.from_screen(x, y), [zoom for zoom in ZOOMS if zoom]
        if closer:
            self.choice = min((zoom for zoom in steps if zoom > self.zoom), default=CLOSEST)
        elif self.zoom > self._fitting:
            self.choice = max((zoom for zoom in steps if self._fitting < zoom < self.zoom), default=None)
        else:
            self.choice = max((zoom for zoom in steps if 1 <= zoom < self.zoom), default=self.choice)
        middle = centre_of(self.screen)
        self.centre = held[0] + (middle[0] - x) / self.zoom, held[1] + (middle[1] - y) / self.zoom
