"""A part of the photo, ready for the screen."""

from __future__ import annotations

import math
from array import array
from typing import Any, NamedTuple

from .._binding.preview import Preview, View
from .._binding.request import Pixels, Rect, Sample
from .drawing import Checks, Item, Loader, Picture
from .geometry import overlap, scaled
from .job import Job
from .samples import as_rgba, crop
from .subject import Subject

NO_DETAIL = b"\x80\x80\x80\xff"


class Layer(NamedTuple):
    image: Any
    opaque: bool


def _is_opaque(rgba: bytes) -> bool:
    return rgba[3::4].count(255) == len(rgba) // 4


def painted(layers: list[Layer], place: Rect, clip: Rect) -> list[Item]:
    """Layers from the bottom, which hide all that was painted before."""
    shown = overlap(place, clip)
    if shown is None:
        return []
    ground: list[Item] = [] if layers[0].opaque else [Checks(shown)]
    return [*ground, *(Picture(layer.image, place, shown, layer.opaque) for layer in layers)]


def sketch(subject: Subject, part: Rect, place: Rect, load: Loader, smooth: bool) -> Layer:
    """A quick look at a part of the layer, which does not read every pixel if it is reduced much."""
    pixels = crop(subject.pixels, part, max(math.floor(part.width / place.width / 1.5), 1))
    rgba = subject.to_srgb(pixels)
    return Layer(load(rgba, pixels.shape[:2], place[2:], smooth), _is_opaque(rgba))


class Patch:
    """A region of a job's result at one zoom. Make and update it while the preview is on that region."""

    def __init__(self, preview: Preview, job: Job, region: Rect, zoom: float, load: Loader) -> None:
        self.region, self._job, self._load, self._zoom = region, job, load, zoom
        self._output = Pixels.blank(job.shape._replace(width=region.width, height=region.height))
        original = job.subject.to_srgb(preview.draw(View.ORIGINAL, self._output))
        self.before = [self._layer(original)]
        self.after = self.before
        self.exact_for: tuple[object, bool] | None = None  # the job's controls, and whether it shows the added detail
        self._original = original if job.coverage and not self.before[0].opaque else None

    def update(self, preview: Preview, detail: bool) -> None:
        if detail:  # a chart on mid grey, and not colours in the layer's profile
            rgba = as_rgba(preview.draw(View.DETAIL, Pixels.blank(self._output.shape._replace(sample=Sample.U8))))
        else:
            rgba = self._job.subject.to_srgb(preview.draw(View.RESULT, self._output))
        coverage, under = self._job.coverage, []
        if coverage:
            samples, ground = array("B", rgba), NO_DETAIL * (len(rgba) // 4) if detail else self._original
            if ground:
                coverage.blend(samples, array("B", ground), 4, self.region)
            else:  # On opaque pixels the toolkit can do that, and far faster.
                samples[3::4], under = array("B", coverage.within(self.region)), self.before
            rgba = samples.tobytes()
        self.after = [*under, self._layer(rgba)]

    def _layer(self, rgba: bytes) -> Layer:
        shown = scaled(self.region, self._zoom, self._zoom)
        return Layer(self._load(rgba, self.region[2:], shown[2:], self._zoom < 1), _is_opaque(rgba))
