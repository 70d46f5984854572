"""Krita's pixel layouts, and the library's. Slices do the work, since there is no NumPy."""

from __future__ import annotations

import struct
from array import array
from collections.abc import Callable
from typing import Any, NamedTuple

from krita import Document, Node

from ._binding.errors import Error
from ._binding.request import Pixels, Rect, Sample, Shape
from ._dialog.geometry import strips

CHANNELS = {"RGBA": 4, "GRAYA": 2}
SAMPLES = {"U8": Sample.U8, "U16": Sample.U16, "F16": Sample.F32, "F32": Sample.F32}
MODEL_NAMES = {"CMYKA": "CMYK", "LABA": "L*a*b*", "XYZA": "XYZ", "YCbCrA": "YCbCr"}
SRGB_PROFILES = ("sRGB-elle-V2-srgbtrc.icc", "sRGB built-in", "sRGB IEC61966-2.1")
LARGEST_HALF = 65504.0


class ColourSpace(NamedTuple):
    """In Krita's names, and in the order that its functions take them."""

    model: str
    depth: str
    profile: str

    @staticmethod
    def of(owner: Node | Document) -> ColourSpace:
        return ColourSpace(owner.colorModel(), owner.colorDepth(), owner.colorProfile())

    @staticmethod
    def supported(layer: Node) -> ColourSpace:
        space = ColourSpace.of(layer)
        if space.model not in CHANNELS or space.depth not in SAMPLES:
            raise Error(
                f"The layer “{layer.name()}” is {MODEL_NAMES.get(space.model, space.model)}, but Flow Restore "
                "needs RGB or grey. Convert it with Layer > Convert > Convert Layer Color Space."
            )
        return space

    @property
    def is_screens(self) -> bool:
        """Whether its numbers can be shown as they are."""
        return self.depth == "U8" and self.profile in SRGB_PROFILES

    def shape(self, width: int, height: int) -> Shape:
        return Shape(width, height, CHANNELS[self.model], SAMPLES[self.depth])

    def read(self, pixel_data: Callable[[int, int, int, int], Any], rect: Rect) -> Pixels:
        """Reads through a method such as Node.pixelData."""
        samples = array(SAMPLES[self.depth].typecode)
        for strip in strips(rect):
            samples += self._decode(pixel_data(*strip).data())
        return Pixels.of(self.shape(rect.width, rect.height), samples)

    def encode(self, samples: array[Any]) -> bytes:
        """Gives the bytes for Node.setPixelData."""
        if self.depth != "F16":
            return self._reordered(samples[:]).tobytes()
        try:
            return struct.pack(f"{len(samples)}e", *samples)
        except OverflowError:
            return struct.pack(f"{len(samples)}e", *(min(max(v, -LARGEST_HALF), LARGEST_HALF) for v in samples))

    def _decode(self, data: bytes) -> array[Any]:
        if self.depth == "F16":
            return array("f", struct.unpack(f"{len(data) // 2}e", data))
        return self._reordered(array(SAMPLES[self.depth].typecode, data))

    def _reordered(self, samples: array[Any]) -> array[Any]:
        """Krita's integer pixels are BGRA, and its float ones RGBA."""
        if self.model == "RGBA" and self.depth in ("U8", "U16"):
            samples[0::4], samples[2::4] = samples[2::4], samples[0::4]
        return samples
