"""Turns Python's arguments into a request, by the library's table of tasks."""

import numbers
import operator
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _pillow
from ._binding.errors import ArgumentError
from ._binding.request import Pixels, Rect, Request
from ._binding.table import Flag, Kind, Param, find_task, steps_of, task_string


def to_request(
    image: object, task: str, t: float, linear: bool, region: Sequence[int] | None, keywords: Mapping[str, object]
) -> Request:
    if not isinstance(task, str):
        raise TypeError(f"the task must be a string such as 'denoise', not {type(task).__name__}")
    if not isinstance(t, numbers.Real):
        raise TypeError(f"t must be a number from 0 to 1, not {type(t).__name__}")
    row = find_task(next(iter(task.split()), ""))
    params = {name.replace("-", "_"): param for name, param in row.params.items()}
    for later in steps_of(task)[1:]:  # A picture goes to the first step that takes it.
        for name, taken in later.task.params.items():
            if taken.kind is Kind.IMAGE:
                params.setdefault(name.replace("-", "_"), taken)
    values: dict[str, object] = {}
    images = {}
    for keyword, value in keywords.items():
        param = params.get(keyword)
        if param is None:
            raise ArgumentError(f"{row.name} has no parameter {keyword!r}; it has {', '.join(params)}")
        if value is None:
            continue
        if param.kind is Kind.IMAGE:
            images[param.name] = _image_param(keyword, param, value)
        else:
            values[param.name] = os.fsdecode(value) if isinstance(value, os.PathLike) else value
    pixels = _arrays.to_pixels("the image", _to_array("the image", image))
    return Request(pixels, task_string(task, values), float(t), bool(linear), images, _rect(region))


def _to_array(what: str, value: object) -> NDArray[Any]:
    if isinstance(value, np.ndarray):
        return value
    if _pillow.is_image(value):
        return _pillow.to_array(what, value)
    raise TypeError(f"{what} must be a NumPy array or a Pillow image, not {type(value).__name__}")


def _image_param(keyword: str, param: Param, value: object) -> Pixels:
    array = _to_array(keyword, value)
    labels = Flag.MARKS in param.flags and array.dtype.kind in "iu" and array.ndim == 2 and array.max(initial=0) <= 1
    if array.dtype == np.bool_:
        array = array.astype(np.uint8) * np.uint8(255)
    elif labels:  # of any integer type
        array = (array > 0).astype(np.uint8) * np.uint8(1 if Flag.HOLES in param.flags else 255)
    return _arrays.to_pixels(keyword, array, relative=Flag.OWN_SIZE in param.flags)


def _rect(region: Sequence[int] | None) -> Rect | None:
    if region is None:
        return None
    # The library would take an empty region for the whole image.
    if len(region) != 4 or min(region[2:]) < 1:
        raise ArgumentError(f"region is {region}, but must be (x, y, width, height), and not empty")
    return Rect(*map(operator.index, region))
