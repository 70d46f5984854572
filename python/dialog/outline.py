"""A line round what a mask marks, one screen pixel wide. Long integers stand in for arrays of pixels."""

from __future__ import annotations

import math
from operator import itemgetter

from .._binding.request import Rect
from .drawing import Loader, Picture
from .lens import Lens

ANTS = b"\0\0\0\0" * 4 + b"\xff\xff\xff\0" * 4
MAGENTA = b"\xff\x20\xe0\0" * 8
PAINTS = b"\xff\xe0\x20\0" * 8, b"\x20\xe0\xff\0" * 8  # yellow and cyan, round what was painted
HALF_TO_WHITE = bytes([0] * 128 + [255] * 128)


def outline(mask: bytes, whole: Rect, lens: Lens, shown: Rect, pattern: bytes, load: Loader) -> Picture:
    """The mask has a byte for each pixel of `whole`, the layer. `shown` is where the photo is on the screen."""
    # Spare columns keep the rows apart, and this many make the pattern slant.
    width, height = shown.width + 8 - (shown.width - 1) % 8, shown.height
    marked = int.from_bytes(_on_screen(mask, whole, lens, shown, width), "little")
    around = marked << 8 | marked >> 8 | marked << 8 * width | marked >> 8 * width
    size = width * height
    rgba = bytearray(pattern * (size // 8 + 1))[: 4 * size]
    rgba[3::4] = (around & ~marked).to_bytes(size + width, "little")[:size]
    image = load(bytes(rgba), (width, height), (width, height), False)
    return Picture(image, shown._replace(width=width), shown, False)


def _on_screen(mask: bytes, whole: Rect, lens: Lens, shown: Rect, width: int) -> bytes:
    """A screen pixel is marked if any that it covers is, so that specks stay visible from afar."""

    def sources(start: int, count: int, scale: float, limit: int) -> list[int]:
        return [min(max(math.floor((start + i) / (lens.zoom * scale)), 0), limit - 1) for i in range(count)]

    left, top = lens.origin
    columns = sources(left + shown.x, shown.width, lens.scale[0], whole.width)
    rows = sources(top + shown.y, shown.height, lens.scale[1], whole.height)
    covered = math.ceil(1 / (lens.zoom * min(lens.scale)))
    first, end = columns[0], min(columns[-1] + covered, whole.width)
    pick = itemgetter(*(x - first for x in columns), *[end - first] * (width - shown.width))
    lines = {}
    for y in set(rows):
        pooled = 0
        for row in range(y, min(y + covered, whole.height)):
            pooled |= int.from_bytes(mask[row * whole.width + first : row * whole.width + end], "little")
        for _ in range(covered - 1):
            pooled |= pooled >> 8
        line = pooled.to_bytes(end - first + 1, "little").translate(HALF_TO_WHITE)
        lines[y] = bytes(pick(line)) if pooled else bytes(width)
    return b"".join(lines[y] for y in rows)
