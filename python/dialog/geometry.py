"""Rectangles."""

from __future__ import annotations

from collections.abc import Iterator

from .._binding.request import Rect

# Krita passes pixels in arrays of at most 2 GB, and the dialog must stay awake between them.
STRIP_PIXELS = 1 << 19


def moved(rect: Rect, x: int, y: int) -> Rect:
    return Rect(rect.x + x, rect.y + y, rect.width, rect.height)


def grown(rect: Rect, by: int) -> Rect:
    return Rect(rect.x - by, rect.y - by, rect.width + 2 * by, rect.height + 2 * by)


def scaled(rect: Rect, across: float, down: float) -> Rect:
    """Neighbours stay neighbours, and nothing shrinks to less than a pixel."""
    left, top = round(rect.x * across), round(rect.y * down)
    right, bottom = round((rect.x + rect.width) * across), round((rect.y + rect.height) * down)
    return Rect(left, top, max(right - left, 1), max(bottom - top, 1))


def overlap(a: Rect, b: Rect) -> Rect | None:
    left, top = max(a.x, b.x), max(a.y, b.y)
    width, height = min(a.x + a.width, b.x + b.width) - left, min(a.y + a.height, b.y + b.height) - top
    return Rect(left, top, width, height) if width > 0 and height > 0 else None


def strips(rect: Rect) -> Iterator[Rect]:
    rows = max(STRIP_PIXELS // rect.width, 1)
    for top in range(0, rect.height, rows):
        yield Rect(rect.x, rect.y + top, rect.width, min(rows, rect.height - top))


def window_in(area: Rect, centre: tuple[float, float], width: int, height: int) -> Rect:
    """The part of an area, at most width by height, that is most nearly centred on a point."""
    width, height = min(max(width, 1), area.width), min(max(height, 1), area.height)
    x = min(max(round(centre[0] - width / 2), area.x), area.x + area.width - width)
    y = min(max(round(centre[1] - height / 2), area.y), area.y + area.height - height)
    return Rect(x, y, width, height)


def centre_of(rect: Rect) -> tuple[float, float]:
    return rect.x + rect.width / 2, rect.y + rect.height / 2
