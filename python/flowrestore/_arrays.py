"""NumPy arrays as the library's pixels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._binding.errors import ArgumentError
from ._binding.request import Pixels, Sample, Shape


def _sample_for(what: str, dtype: np.dtype[Any]) -> Sample:
    if dtype.kind == "f":
        return Sample.F32
    if dtype.kind == "u" and dtype.itemsize <= 2:
        return Sample.U8 if dtype.itemsize == 1 else Sample.U16
    raise ArgumentError(f"{what} has dtype {dtype}, but must be uint8, uint16, or float from 0 to 1")


def to_pixels(what: str, array: NDArray[Any]) -> Pixels:
    """Shares the array's memory where the library can read it as it lies, and otherwise copies it."""
    if array.ndim not in (2, 3) or (array.ndim == 3 and not 1 <= array.shape[2] <= 4):
        raise ArgumentError(
            f"{what} has shape {array.shape}, but must be (height, width) or (height, width, 1 to 4 channels)"
        )
    if array.size == 0:
        raise ArgumentError(f"{what} has shape {array.shape}, and so no pixels")
    sample = _sample_for(what, array.dtype)
    array = np.atleast_3d(np.asarray(array))
    height, width, channels = array.shape
    if array.dtype != sample.typecode or not array[0].flags.c_contiguous or array.strides[0] < array[0].nbytes:
        array = np.array(array, dtype=sample.typecode, order="C")
    return Pixels(Shape(width, height, channels, sample), array, array.ctypes.data, array.strides[0])


def blank(shape: Shape) -> Pixels:
    """Room for a result, whose owner is a (height, width, channels) array."""
    return to_pixels("the result", np.empty((shape.height, shape.width, shape.channels), shape.sample.typecode))


def like(result: NDArray[Any], original: NDArray[Any]) -> NDArray[Any]:
    """Gives a result the original's dtype and, if it is still grey, its number of axes."""
    if original.ndim == 2 and result.shape[2] == 1:
        result = result[:, :, 0]
    return result.astype(original.dtype, copy=False)
