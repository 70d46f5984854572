"""The types and functions of flowrestore.h."""

from __future__ import annotations

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_float,
    c_int,
    c_int32,
    c_size_t,
    c_ssize_t,
    c_uint32,
    c_void_p,
)
from typing import Any


class Image(Structure):
    _fields_ = (
        ("pixels", c_void_p),
        ("width", c_int32),
        ("height", c_int32),
        ("channels", c_int32),
        ("sample", c_int),
        ("row_stride", c_ssize_t),
    )


class EngineOptions(Structure):
    _fields_ = (("size", c_size_t), ("model", c_char_p), ("device", c_char_p), ("threads", c_int32))


class Rect(Structure):
    _fields_ = (("x", c_int32), ("y", c_int32), ("width", c_int32), ("height", c_int32))


class NamedImage(Structure):
    _fields_ = (("name", c_char_p), ("image", POINTER(Image)))


Progress = CFUNCTYPE(c_int, c_double, c_void_p)


class Request(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("image", POINTER(Image)),
        ("task", c_char_p),
        ("t", c_float),
        ("linear", c_int32),
        ("images", POINTER(NamedImage)),
        ("image_count", c_size_t),
        ("region", Rect),
        ("progress", Progress),
        ("user", c_void_p),
    )


class Report(Structure):
    pass


Report._fields_ = (
    ("size", c_size_t),
    ("line", c_char_p),
    ("untouched", c_int32),
    ("advice", c_char_p),
    ("found", POINTER(Image)),
    ("warnings", POINTER(c_char_p)),
    ("steps", POINTER(POINTER(Report))),
    ("task", c_char_p),
)


class PreviewState(Structure):
    _fields_ = (("size", c_size_t), ("stage", c_int), ("busy", c_int32), ("serial", c_uint32))


class Param(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("name", c_char_p),
        ("label", c_char_p),
        ("help", c_char_p),
        ("type", c_int),
        ("flags", c_uint32),
        ("minimum", c_double),
        ("maximum", c_double),
        ("initial", c_double),
        ("choices", POINTER(c_char_p)),
        ("group", c_char_p),
        ("needs", c_char_p),
    )


class Task(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("name", c_char_p),
        ("label", c_char_p),
        ("help", c_char_p),
        ("params", POINTER(POINTER(Param))),
        ("hidden", c_int32),
    )


class Step(Structure):
    pass


Step._fields_ = (
    ("size", c_size_t),
    ("task", POINTER(Task)),
    ("names", POINTER(c_char_p)),
    ("values", POINTER(c_char_p)),
    ("next", POINTER(Step)),
)

# Each function's result, then its arguments. Engines and previews are opaque pointers.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "fr_last_error": (c_char_p,),
    "fr_engine_create": (c_int, POINTER(EngineOptions), POINTER(c_void_p)),
    "fr_engine_free": (None, c_void_p),
    "fr_engine_device": (c_char_p, c_void_p),
    "fr_output_shape": (c_int, POINTER(Request), POINTER(Image)),
    "fr_restore_reporting": (c_int, c_void_p, POINTER(Request), POINTER(Image), POINTER(POINTER(Report))),
    "fr_inspect": (c_int, POINTER(Image), c_int32, POINTER(POINTER(Report))),
    "fr_report_value": (c_double, POINTER(Report), c_char_p),
    "fr_report_free": (None, POINTER(Report)),
    "fr_preview_create": (c_int, c_void_p, POINTER(c_void_p)),
    "fr_preview_free": (None, c_void_p),
    "fr_preview_request": (c_int, c_void_p, POINTER(Request)),
    "fr_preview_poll": (c_int, c_void_p, POINTER(PreviewState)),
    "fr_preview_draw": (c_int, c_void_p, c_int, POINTER(Image)),
    "fr_preview_restore": (c_int, c_void_p, POINTER(Request), POINTER(Image)),
    "fr_preview_estimate": (c_double, c_void_p, c_char_p),
    "fr_preview_report": (c_int, c_void_p, POINTER(POINTER(Report))),
    "fr_task_at": (POINTER(Task), c_int32),
    "fr_model_at": (c_char_p, c_uint32, c_int32),
    "fr_model_add": (c_int, c_uint32, c_char_p, Progress, c_void_p, POINTER(c_char_p)),
    "fr_steps_parse": (c_int, c_char_p, POINTER(POINTER(Step))),
    "fr_steps_free": (None, POINTER(Step)),
}
