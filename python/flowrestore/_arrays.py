"""NumPy arrays as the library's pixels."""

import sys
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._binding.errors import ArgumentError
from ._binding.request import Pixels, Sample, Shape

# An HDR photo has a few highlights far above white. A tenth of its samples there means another scale.
_FAR_ABOVE_WHITE, _MOST_HIGHLIGHTS = 8, 0.1
# Rows and columns enough to judge that by.
_LINES_SAMPLED = 256


def _sample_for(what: str, dtype: np.dtype[Any]) -> Sample:
    if dtype.kind == "f":
        return Sample.F32
    if dtype.kind == "u" and dtype.itemsize <= 2:
        return Sample.U8 if dtype.itemsize == 1 else Sample.U16
    raise ArgumentError(f"{what} has dtype {dtype}, but must be uint8, uint16, or float from 0 to 1")


def _warn_of_scale(what: str, array: NDArray[Any]) -> None:
    some = array[:: 1 + array.shape[0] // _LINES_SAMPLED, :: 1 + array.shape[1] // _LINES_SAMPLED]
    if np.mean(some > _FAR_ABOVE_WHITE) <= _MOST_HIGHLIGHTS:
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    advice = "if it is on a 0-255 scale, divide it by 255 or pass it as uint8"
    warnings.warn(f"{what} has floats far above 1, which is white: {advice}", stacklevel=level)


def to_pixels(what: str, array: NDArray[Any], relative: bool = False) -> Pixels:
    """Shares the array's memory where the library can read it as it lies, and otherwise copies it."""
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        raise ArgumentError(
            f"{what} has shape {array.shape}, but must be (height, width) or (height, width, 1 to 4 channels)"
        )
    if array.size == 0:
        raise ArgumentError(f"{what} has shape {array.shape}, and so no pixels")
    if relative:
        # Only its proportions matter, so its integers need no white.
        if array.dtype.kind == "i" or (array.dtype.kind == "u" and array.dtype.itemsize > 2):
            array = array / max(array.max(), 1)
    elif array.dtype.kind == "f":
        _warn_of_scale(what, array)
    return _shared(array, _sample_for(what, array.dtype))


def _shared(array: NDArray[Any], sample: Sample) -> Pixels:
    array = np.atleast_3d(np.asarray(array))
    height, width, channels = array.shape
    if array.dtype != sample.typecode or not array[0].flags.c_contiguous or array.strides[0] < array[0].nbytes:
        array = np.array(array, dtype=sample.typecode, order="C")
    return Pixels(Shape(width, height, channels, sample), array, array.ctypes.data, array.strides[0])


def blank(shape: Shape) -> Pixels:
    """Room for a result, whose owner is a (height, width, channels) array."""
    return _shared(np.empty((shape.height, shape.width, shape.channels), shape.sample.typecode), shape.sample)


def like(result: NDArray[Any], original: NDArray[Any]) -> NDArray[Any]:
    """Gives a result the original's dtype and, if it is still grey, its number of axes."""
    if original.ndim == 2 and result.shape[2] == 1:
        result = result[:, :, 0]
    return result.astype(original.dtype, copy=False)
