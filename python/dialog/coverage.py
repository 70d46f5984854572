"""How much of each of a layer's pixels is selected."""

from __future__ import annotations

import re
from array import array
from typing import Any

from .._binding.errors import Error
from .._binding.request import Pixels, Rect, Sample, Shape
from .geometry import strips

ANY_TO_WHITE = bytes([0] + [255] * 255)
NOT_WHOLLY = re.compile(rb"\x00+|[\x01-\xfe]")


class Coverage:
    """One byte a pixel, from 0 to 255. Rectangles are relative to the layer's corner."""

    def __init__(self, data: bytes, width: int, height: int) -> None:
        self.data, self._width, self._height = data, width, height
        rows = {y: row for y in range(height) if (row := self._row(0, y, width)).count(0) < width}
        if not rows:
            raise Error("The selection does not touch the layer. Select a part of the layer, or deselect.")
        left = min(width - len(row.lstrip(b"\0")) for row in rows.values())
        right = max(len(row.rstrip(b"\0")) for row in rows.values())
        self.bounds = Rect(left, min(rows), right - left, max(rows) + 1 - min(rows))

    def within(self, rect: Rect) -> bytes:
        return b"".join(self._row(rect.x, y, rect.width) for y in range(rect.y, rect.y + rect.height))

    def as_mask(self) -> Pixels:
        """White wherever anything is selected, so that a feathered edge has a fill to fade into."""
        return Pixels.of(Shape(self._width, self._height, 1, Sample.U8), array("B", self.data.translate(ANY_TO_WHITE)))

    def fade(self, samples: array[Any], channels: int, rect: Rect) -> None:
        """Multiplies the alpha of a rectangle's samples."""
        for strip in strips(rect):
            shares, start = self.within(strip), (strip.y - rect.y) * rect.width * channels
            alpha = slice(start + channels - 1, start + len(shares) * channels, channels)
            if shares.count(255) == len(shares):
                continue
            if samples.typecode == Sample.F32.typecode:
                faded = [value * share / 255 for value, share in zip(samples[alpha], shares)]
            else:
                faded = [(value * share + 127) // 255 for value, share in zip(samples[alpha], shares)]
            samples[alpha] = array(samples.typecode, faded)

    def blend(self, samples: array[Any], original: array[Any], channels: int, rect: Rect) -> None:
        """Puts a rectangle's original back into its samples, as far as it is not selected. Both have alpha."""
        whole = samples.typecode != Sample.F32.typecode
        for run in NOT_WHOLLY.finditer(self.within(rect)):
            place, share = slice(run.start() * channels, run.end() * channels), run[0][0] / 255
            if share == 0:
                samples[place] = original[place]
                continue
            (*new, new_alpha), (*old, old_alpha) = samples[place], original[place]
            alpha = old_alpha + share * (new_alpha - old_alpha)
            weight = share * new_alpha / alpha if alpha else share
            mixed = [*(b + weight * (a - b) for a, b in zip(new, old)), alpha]
            samples[place] = array(samples.typecode, map(round, mixed) if whole else mixed)

    def _row(self, x: int, y: int, width: int) -> bytes:
        start = y * self._width + x
        return self.data[start : start + width]
