"""One task on one layer, from the dialog's values to the restored pixels."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from .._binding.errors import Error
from .._binding.request import Pixels, Request
from .._binding.run import restore_into
from .._binding.table import Kind, Task, task_string
from .geometry import scaled
from .subject import Subject

NOTHING_TO_FILL = "There is nothing to fill. Select the scratch or object first, or pick a layer as the mask."


class Job:
    """values has the parameters that are given. An image's value is one of subject.layer_labels."""

    def __init__(self, subject: Subject, task: Task, values: Mapping[str, Any], t: float) -> None:
        self.subject, self.task, self.values = subject, task, values
        own = {param.name for param in subject.switches(task)} & set(values)
        if bad := [name for name in own if values[name] not in ("yes", "no")]:
            raise Error(f"{bad[0]} must be yes or no")
        self.switched_on = {name for name in own if values[name] == "yes"}
        pictures = [name for name, param in task.params.items() if param.kind is Kind.IMAGE]
        images = {name: image for name in pictures if (image := subject.image_for(name, values.get(name)))}
        if "mask" in pictures and "mask" not in images and subject.pixels.shape.channels % 2:
            raise Error(NOTHING_TO_FILL)
        if "mask" in images and values.get("mask") is None and values.get("mask-fills", "auto") == "auto":
            # The library would take a selection of nearly everything for strokes on white.
            values = {**values, "mask-fills": "white"}
        text = task_string(task.name, {name: value for name, value in values.items() if name not in (*pictures, *own)})
        self.request = Request(subject.pixels, text, t, subject.linear, images)
        self.shape = self.request.output_shape()
        self.scale = self.shape.width / subject.whole.width, self.shape.height / subject.whole.height
        self.enlarges = self.scale != (1, 1)
        self.area = scaled(subject.area, *self.scale)
        # A new image gets all of the selection's rectangle.
        self.coverage = None if self.enlarges else subject.coverage

    @property
    def layer_name(self) -> str:
        return f"{self.subject.name} ({self.task.label})"

    def restore(self, proceed: Callable[[float], bool]) -> Pixels:
        """The result, within area."""
        result = Pixels.blank(self.shape._replace(width=self.area.width, height=self.area.height))
        restore_into(result, dataclasses.replace(self.request, region=self.area), proceed)
        return result

    def original(self) -> Pixels:
        """A copy of the whole layer, with the result's channels."""
        source, result = self.subject.pixels, Pixels.blank(self.shape)
        few, many = source.shape.channels, self.shape.channels
        for channel in range(many):
            result.owner[channel::many] = source.owner[max(channel - (many - few), 0) :: few]
        return result
