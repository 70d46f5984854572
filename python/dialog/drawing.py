"""The four things that a toolkit has to paint. Rectangles are on the screen."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol, Union

from .._binding.request import Rect


class Loader(Protocol):
    def __call__(self, rgba: bytes, size: tuple[int, int], shown: tuple[int, int], smooth: bool) -> Any:
        """Makes the toolkit's own image from 8-bit sRGB with straight alpha, scaled to the size to be shown."""


class Picture(NamedTuple):
    image: Any  # from the loader
    place: Rect
    clip: Rect  # within place
    opaque: bool


class Checks(NamedTuple):
    """The chequers that stand for transparency."""

    place: Rect


class Box(NamedTuple):
    place: Rect
    rgb: int


class Tag(NamedTuple):
    """A few words, white on dark, that hang from a point."""

    text: str
    x: int
    y: int
    leftwards: bool


Item = Union[Picture, Checks, Box, Tag]
WHITE, BLACK, CHECK_SIZE, CHECK_GREYS = 0xFFFFFF, 0x000000, 8, (0x999999, 0xCCCCCC)


def frame(around: Rect, rgb: int) -> list[Item]:
    x, y, width, height = around
    across = [Rect(x - 1, top, width + 2, 1) for top in (y - 1, y + height)]
    return [Box(side, rgb) for side in (*across, *(Rect(left, y, 1, height) for left in (x - 1, x + width)))]
