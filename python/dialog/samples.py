"""Work on packed pixels, which are in arrays. Slices do it, since there is no NumPy."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from typing import Any

from .._binding.request import Pixels, Rect, Sample, Shape
from .geometry import strips


def white(sample: Sample) -> float:
    return {Sample.U8: 0xFF, Sample.U16: 0xFFFF, Sample.F32: 1.0}[sample]


def crop(pixels: Pixels, rect: Rect, step: int = 1) -> Pixels:
    """Takes one pixel in `step`, both ways."""
    width, _, channels, sample = pixels.shape
    across, rows = len(range(0, rect.width, step)), range(rect.y, rect.y + rect.height, step)
    samples: array[Any] = array(sample.typecode)
    line = array(sample.typecode, [0]) * (across * channels)
    for y in rows:
        start, end = (y * width + rect.x) * channels, (y * width + rect.x + rect.width) * channels
        if step == 1:
            line = pixels.owner[start:end]
        else:
            for channel in range(channels):
                line[channel::channels] = pixels.owner[start + channel : end : step * channels]
        samples += line
    return Pixels.of(Shape(across, len(rows), channels, sample), samples)


def in_strips(pixels: Pixels) -> Iterator[tuple[Rect, array[Any]]]:
    """Each strip from the top, with its samples."""
    width, height, channels, _ = pixels.shape
    for strip in strips(Rect(0, 0, width, height)):
        yield strip, pixels.owner[strip.y * width * channels : (strip.y + strip.height) * width * channels]


def alpha_counts(pixels: Pixels) -> tuple[float, float]:
    """The shares of the pixels that are clear, and that are opaque."""
    width, height, channels, sample = pixels.shape
    if channels % 2:
        return 0, 1
    alpha = pixels.owner[channels - 1 :: channels]
    alpha = alpha.tobytes() if sample is Sample.U8 else alpha  # which counts far faster
    return alpha.count(0) / (width * height), alpha.count(white(sample)) / (width * height)


def as_rgba(pixels: Pixels) -> bytes:
    """Spreads 8-bit numbers as they are, with no colour management."""
    width, height, channels, _ = pixels.shape
    samples, rgba = pixels.owner.tobytes(), bytearray(b"\xff") * (4 * width * height)
    if channels == 4:
        return bytes(samples)
    for channel in range(3):
        rgba[channel::4] = samples[channel if channels == 3 else 0 :: channels]
    if channels == 2:
        rgba[3::4] = samples[1::2]
    return bytes(rgba)


def pasted(into: Pixels, part: Pixels, place: Rect) -> Pixels:
    """Changes `into`, and returns it."""
    width, channels = into.shape.width, into.shape.channels
    row = place.width * channels
    for y in range(place.height):
        start = ((place.y + y) * width + place.x) * channels
        into.owner[start : start + row] = part.owner[y * row : (y + 1) * row]
    return into
