"""Report and inspect()."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import to_request
from ._binding import report

if TYPE_CHECKING:
    from PIL.Image import Image


@dataclass(frozen=True, eq=False)
class Report:
    """What was measured in an image, and what was done about it.

    line       For a person. str() gives it too.
    untouched  Whether the image was left alone; line then says why.
    advice     From inspect(): the task that would help, or None.
    measured   Figures by name: "noise", "blur", "quality" (absent if there is no sign of JPEG), ...
    found      The kernel that deblur estimated, as kernel= takes it, or the mask that dust found, or None.
    warnings   What a person should know before trusting the result.
    steps      A Report for each step of the task, whose name is its `task`.
    """

    line: str
    untouched: bool
    advice: str | None
    measured: dict[str, float]
    found: NDArray[Any] | None
    warnings: tuple[str, ...] = ()
    steps: tuple[Report, ...] = ()
    task: str | None = None

    def __str__(self) -> str:
        return self.line


def to_report(findings: report.Findings) -> Report:
    image = findings.found
    found = np.array(image.owner).reshape(image.shape.height, image.shape.width) if image else None
    steps = tuple(map(to_report, findings.steps))
    advice, task = findings.advice or None, findings.task or None
    return Report(findings.line, findings.untouched, advice, findings.measured, found, findings.warnings, steps, task)


def inspect(image: NDArray[Any] | Image, *, linear: bool = False) -> Report:
    """Measures an image's noise, blur and JPEG quality, and says which task would help."""
    return to_report(report.inspect(to_request(image, "auto", 0, linear, None, {}).image, bool(linear)))
