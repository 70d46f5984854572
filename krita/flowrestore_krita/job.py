"""One task on one layer, from the dialog's values to the new layer or document."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from krita import Krita, Node

from ._binding.errors import Cancelled
from ._binding.request import Pixels, Request
from ._binding.run import restore_into
from ._binding.table import Kind, Task, task_string
from .colour_space import ColourSpace
from .coverage import Coverage
from .geometry import moved, scaled, strips
from .scratch import create_document, discard
from .subject import Subject


class Job:
    """values has the parameters that are given. An image's value is a key of subject.other_layers."""

    def __init__(self, subject: Subject, task: Task, values: Mapping[str, Any], t: float) -> None:
        self.subject, self.task = subject, task
        pictures = [name for name, param in task.params.items() if param.kind is Kind.IMAGE]
        images = {name: image for name in pictures if (image := subject.image_for(name, values.get(name)))}
        if "mask" in images and values.get("mask") is None and values.get("mask-fills", "auto") == "auto":
            # The library would take a selection of nearly everything for strokes on white.
            values = {**values, "mask-fills": "white"}
        text = task_string(task.name, {name: value for name, value in values.items() if name not in pictures})
        self.request = Request(subject.pixels, text, t, subject.linear, images)
        self.shape = self.request.output_shape()
        self.scale = self.shape.width / subject.bounds.width
        self.area = scaled(subject.area, self.scale, self.shape.height / subject.bounds.height)
        self.space = subject.space_of(self.shape.channels)
        colour_would_not_show = self.space != subject.space and subject.document.colorModel() == "GRAYA"
        enlarges = self.scale > 1 or self.shape.height > subject.bounds.height
        self.opens_document = enlarges or colour_would_not_show
        # A new document gets all of the selection's rectangle.
        self.coverage: Coverage | None = None if self.opens_document else subject.coverage

    def run(self, proceed: Callable[[float], bool]) -> Node:
        """Returns the new layer. Nothing is added unless all goes well, and proceed never returns False."""
        result = Pixels.blank(self.shape._replace(width=self.area.width, height=self.area.height))
        restore_into(result, dataclasses.replace(self.request, region=self.area), proceed)
        name = f"{self.subject.layer.name()} ({self.task.label})"
        return (self._open_document if self.opens_document else self._add_layer)(result, name, proceed)

    def _add_layer(self, result: Pixels, name: str, proceed: Callable[[float], bool]) -> Node:
        document, original, bounds = self.subject.document, self.subject.layer, self.subject.bounds
        if self.space == ColourSpace.of(document):
            layer = document.createNode(name, "paintlayer")
        else:
            layer = self.subject.scratch(self.space).new_layer()
            layer.setName(name)
        # Writing pixels cannot be undone, but adding a layer that already has them can, in one step.
        self._write(result, layer, bounds.x + self.area.x, bounds.y + self.area.y, proceed)
        original.parentNode().addChildNode(layer, original)
        document.refreshProjection()
        return layer

    def _open_document(self, result: Pixels, name: str, proceed: Callable[[float], bool]) -> Node:
        resolution = self.subject.document.xRes() * self.scale
        document = create_document(self.area.width, self.area.height, name, self.space, resolution)
        layer = document.topLevelNodes()[0]
        try:
            self._write(result, layer, 0, 0, proceed)
        except BaseException:
            discard(document)
            raise
        layer.setName(name)
        layer.setLocked(False)
        document.refreshProjection()
        Krita.instance().activeWindow().addView(document)
        document.setModified(True)  # or closing it would lose it without a question
        return layer

    def _write(self, result: Pixels, layer: Node, x: int, y: int, proceed: Callable[[float], bool]) -> None:
        row = result.shape.width * result.shape.channels
        for strip in strips(self.area._replace(x=0, y=0)):
            samples = result.owner[strip.y * row : (strip.y + strip.height) * row]
            if self.coverage:
                self.coverage.fade(samples, result.shape.channels, moved(strip, self.area.x, self.area.y))
            layer.setPixelData(self.space.encode(samples), *moved(strip, x, y))
            if not proceed(1.0):
                raise Cancelled("cancelled")
