"""Pixels and requests, as Python objects that keep their memory alive while C reads it."""

from __future__ import annotations

import ctypes
import enum
from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import abi
from .library import c_int32, c_string, check, library


class Sample(enum.IntEnum):
    """fr_sample."""

    U8 = 0
    U16 = 1
    F32 = 2

    @property
    def typecode(self) -> str:
        """Its name in the array module, and in NumPy."""
        return "BHf"[self]


class Shape(NamedTuple):
    width: int
    height: int
    channels: int
    sample: Sample


class Rect(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True, eq=False)
class Pixels:
    """Interleaved samples at an address, and the object that owns them. Each is equal only to itself."""

    shape: Shape
    owner: Any
    address: int
    row_stride: int = 0

    @staticmethod
    def of(shape: Shape, samples: array[Any]) -> Pixels:
        """Wraps packed samples, whose number must not change afterwards."""
        if len(samples) != shape.width * shape.height * shape.channels or samples.typecode != shape.sample.typecode:
            raise ValueError(f"{len(samples)} samples of type {samples.typecode} do not make {shape}")
        return Pixels(shape, samples, samples.buffer_info()[0])

    @staticmethod
    def blank(shape: Shape) -> Pixels:
        return Pixels.of(shape, array(shape.sample.typecode, [0]) * (shape.width * shape.height * shape.channels))

    def to_c(self) -> abi.Image:
        return abi.Image(self.address, *(c_int32("an image's size", n) for n in self.shape), self.row_stride)


@dataclass(frozen=True)
class Request:
    """fr_request, without its callback."""

    image: Pixels
    task: str
    t: float
    linear: bool = False
    images: Mapping[str, Pixels] = field(default_factory=dict)
    region: Rect | None = None

    def to_c(self) -> abi.Request:
        named = [abi.NamedImage(c_string(name), ctypes.pointer(image.to_c())) for name, image in self.images.items()]
        return abi.Request(
            size=ctypes.sizeof(abi.Request),
            image=ctypes.pointer(self.image.to_c()),
            task=c_string(self.task),
            t=self.t,
            linear=self.linear,
            images=(abi.NamedImage * len(named))(*named),
            image_count=len(named),
            region=abi.Rect(*(c_int32("the region", n) for n in self.region or ())),
        )

    def output_shape(self) -> Shape:
        """Checks the request, and describes its result."""
        shape = abi.Image()
        check(library().fr_output_shape(self.to_c(), shape))
        return Shape(shape.width, shape.height, shape.channels, Sample(shape.sample))
