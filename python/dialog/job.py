"""A chain of steps on one layer, from the dialog's values to the restored pixels."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

from .._binding.errors import Error
from .._binding.preview import Preview
from .._binding.request import Pixels, Rect, Request
from .._binding.run import restore_into
from .._binding.table import Flag, Step
from .chain import Chain, text_of
from .geometry import scaled
from .subject import PAINTED, Subject
from .words import NOTHING_TO_FILL

FAILURES = Error, MemoryError
FILLS = "mask-fills"  # how a step reads its masks
QUICK = ("strength", "keep-grain")  # In the last step, a preview answers these at once, as it does t.


class Job:
    def __init__(self, subject: Subject, chain: Chain, preview: Preview | None = None) -> None:
        """Restoring uses what the preview has computed, and makes it wait."""
        self.subject, self.chain, self.preview = subject, chain, preview
        switches = {param.name for step in chain.steps for param in subject.switches(step.task)}
        if bad := [name for name in switches if set(chain.given(name)) - {"yes", "no"}]:
            raise Error(f"{bad[0]} must be yes or no")
        self.switched_on = {name for name in switches if "yes" in chain.given(name)}
        steps = list(chain.without(*switches, *chain.pictures()).steps)
        images = self._pictures(steps)
        self.request = Request(subject.pixels, text_of(steps), chain.t, subject.linear, images)
        self.shape = self.request.output_shape()
        self.scale = self.shape.width / subject.whole.width, self.shape.height / subject.whole.height
        self.enlarges, self.adds_colour = self.scale != (1, 1), self.shape.channels > subject.pixels.shape.channels
        self.area = scaled(subject.area, *self.scale)
        # A new image gets all of the selection's rectangle.
        self.coverage = None if self.enlarges else subject.coverage
        # All that the result depends on, in two parts. A preview can be kept while only the first changes.
        self.controls = (chain.t, *map(steps[-1].values.get, QUICK))
        text = text_of([*steps[:-1], *Chain(steps[-1:]).without(*QUICK).steps])
        self.identity = text, subject.linear, subject.pixels, images, self.coverage

    def _pictures(self, steps: list[Step]) -> dict[str, Pixels]:
        """Reads the layers that are named, or what stands in for them, and tells the steps how they are meant."""
        images, subject = {}, self.subject
        masks: dict[int, set[str | None]] = {}  # by step, where they come from
        for name, (index, param) in self.chain.pictures().items():
            label = next(iter(self.chain.given(name)), None)
            if len(set(self.chain.given(name))) > 1:
                raise Error(f"{name} is given twice: it goes to the first step that takes it")
            image = None
            if label is not None:
                image = subject.picture_for(param, label)
            elif Flag.SELECTION in param.flags and (Flag.HOLES in param.flags or not self._resizes(steps[:index])):
                image = subject.selection_for(param)
            if image:
                images[name] = image
                if Flag.MARKS in param.flags:
                    masks.setdefault(index, set()).add(label)
            elif Flag.HOLES in param.flags and subject.pixels.shape.channels % 2:
                raise Error(NOTHING_TO_FILL)
        for index, labels in masks.items():
            task, values = steps[index]
            # The library would take a selection of nearly everything for strokes on white.
            if labels <= {None, PAINTED} and FILLS in task.params and values.get(FILLS, "auto") == "auto":
                values[FILLS] = "white"
        return images

    def _resizes(self, steps: list[Step]) -> bool:
        photo = self.subject.pixels
        return bool(steps) and Request(photo, text_of(steps), self.chain.t).output_shape()[:2] != photo.shape[:2]

    @property
    def layer_name(self) -> str:
        return f"{self.subject.name} ({self.chain.label})"

    def restore(self, proceed: Callable[[float], bool], whole: bool = False) -> Pixels:
        """The result: within area, or all of it."""
        area = Rect(0, 0, *self.shape[:2]) if whole else self.area
        result = Pixels.blank(self.shape._replace(width=area.width, height=area.height))
        fill = self.preview.restore_into if self.preview else restore_into
        fill(result, dataclasses.replace(self.request, region=area), proceed)
        return result

    def original(self) -> Pixels:
        """A copy of the whole layer, with the result's channels."""
        source, result = self.subject.pixels, Pixels.blank(self.shape)
        few, many = source.shape.channels, self.shape.channels
        for channel in range(many):
            result.owner[channel::many] = source.owner[max(channel - (many - few), 0) :: few]
        return result
