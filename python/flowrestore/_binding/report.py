"""What a call measured and did."""

from __future__ import annotations

import ctypes
import math
from array import array
from collections.abc import Callable
from typing import Any, NamedTuple

from . import abi
from .library import c_string, check, library
from .request import Pixels, Sample, Shape
from .table import tasks, until_null


class Findings(NamedTuple):
    """A copy of an fr_report."""

    line: str
    untouched: bool
    advice: str
    measured: dict[str, float]
    found: Pixels | None
    warnings: tuple[str, ...] = ()
    steps: tuple[Findings, ...] = ()
    task: str = ""


def receive(call: Callable[[Any], int]) -> Findings | None:
    """Calls a function with the place for a report, and copies and frees any that it leaves there."""
    pointer = ctypes.POINTER(abi.Report)()
    check(call(ctypes.byref(pointer)))
    if not pointer:
        return None
    try:
        return _findings(pointer, {})
    finally:
        library().fr_report_free(pointer)


def _findings(pointer: Any, copies: dict[int, Pixels]) -> Findings:
    """The whole shares what was found with a step, so copies holds each picture by its address."""
    report, names = pointer.contents, {"blur"}.union(*(task.params for task in tasks().values()))
    values = {name: library().fr_report_value(pointer, c_string(name)) for name in sorted(names)}
    address = report.found.contents.pixels if report.found else 0
    if address and address not in copies:
        copies[address] = _copy(report.found.contents)
    return Findings(
        line=report.line.decode(),
        untouched=bool(report.untouched),
        advice=report.advice.decode(),
        measured={name: value for name, value in values.items() if not math.isnan(value)},
        found=copies.get(address),
        warnings=tuple(warning.decode() for warning in until_null(report.warnings)),
        steps=tuple(_findings(step, copies) for step in until_null(report.steps)),
        task=report.task.decode(),
    )


def _copy(image: abi.Image) -> Pixels:
    shape = Shape(image.width, image.height, image.channels, Sample(image.sample))
    return Pixels.of(
        shape, array(shape.sample.typecode, ctypes.string_at(image.pixels, image.row_stride * image.height))
    )


def inspect(image: Pixels, linear: bool) -> Findings:
    findings = receive(lambda place: library().fr_inspect(image.to_c(), linear, place))
    assert findings is not None
    return findings
