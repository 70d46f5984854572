"""Pictures that are painted on the preview. Points and sizes are in the layer's pixels."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .._binding.request import Pixels, Sample, Shape
from .._binding.table import Flag, Param
from .subject import Subject

SIZES, USUAL_SIZE, USUAL_COLOUR = (1, 300), 16, 0xC85A1E


class Stroke(NamedTuple):
    param: Param
    points: Sequence[tuple[float, float]]
    size: int
    ink: bytes  # one pixel


def can_be_painted(param: Param) -> bool:
    return bool(param.flags & (Flag.MARKS | Flag.STROKES))


def dabs(points: Sequence[tuple[float, float]], size: float) -> Iterator[tuple[float, float]]:
    """Places along a path that are close enough for a round brush to leave a smooth line."""
    yield points[0]
    for (x, y), (to_x, to_y) in zip(points, points[1:]):
        count = math.ceil(math.hypot(to_x - x, to_y - y) / max(size / 6, 0.5))
        yield from ((x + (to_x - x) * i / count, y + (to_y - y) * i / count) for i in range(1, count + 1))


def stamp(pixels: Pixels, x: float, y: float, size: float, ink: bytes) -> None:
    """Fills the pixels whose centres are within a disc round the one at a point."""
    width, height, channels, _ = pixels.shape
    column, row, reach = math.floor(x), math.floor(y), math.floor(size / 2)
    for line in range(max(row - reach, 0), min(row + reach + 1, height)):
        half = math.floor(math.sqrt((size / 2) ** 2 - (line - row) ** 2))
        left, end = max(column - half, 0), min(column + half + 1, width)
        if left < end:
            start = (line * width + left) * channels
            pixels.owner[start : start + (end - left) * channels] = array("B", ink * (end - left))


class Brush:
    """It keeps subject.painted up to date."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self.param: Param | None = None  # what a drag paints, if anything
        self.size, self.erases, self.colour = USUAL_SIZE, False, USUAL_COLOUR
        self.strokes: list[Stroke] = []

    @property
    def has_colour(self) -> bool:
        return self.param is not None and Flag.STROKES in self.param.flags

    def paint(self, param: Param, points: Sequence[tuple[float, float]]) -> None:
        ink = self._colour_ink() if Flag.STROKES in param.flags else b"\xff"
        self.strokes.append(Stroke(param, points, self.size, bytes(len(ink)) if self.erases else ink))
        self._draw(self.strokes[-1:], self._subject.painted.get(param.name))

    def undo(self) -> None:
        if self.strokes:
            name = self.strokes.pop().param.name
            del self._subject.painted[name]
            if left := [stroke for stroke in self.strokes if stroke.param.name == name]:
                self._draw(left, None)

    def refit(self) -> None:
        """Forgets what was painted on a layer of another size."""
        if any(old.shape[:2] != self._subject.whole[2:] for old in self._subject.painted.values()):
            self._subject.painted.clear()
            self.strokes.clear()

    def _colour_ink(self) -> bytes:
        levels = [level / 255 for level in self.colour.to_bytes(3, "big")]
        if self._subject.linear:
            levels = [level / 12.92 if level <= 0.04045 else ((level + 0.055) / 1.055) ** 2.4 for level in levels]
        return bytes([*(round(255 * level) for level in levels), 255])

    def _draw(self, strokes: Sequence[Stroke], under: Pixels | None) -> None:
        """Makes a new picture, since the preview may be reading the old one."""
        shape = Shape(*self._subject.whole[2:], len(strokes[0].ink), Sample.U8)
        picture = Pixels.of(shape, under.owner[:]) if under else Pixels.blank(shape)
        for stroke in strokes:
            for x, y in dabs(stroke.points, stroke.size):
                stamp(picture, x, y, stroke.size, stroke.ink)
        self._subject.painted[strokes[0].param.name] = picture
