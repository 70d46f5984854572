"""Puts a result into Krita, as a new layer or a new document."""

from __future__ import annotations

from collections.abc import Callable

from krita import Krita, Node

from ._binding.errors import Cancelled
from ._binding.request import Pixels, Rect
from ._dialog import words
from ._dialog.geometry import moved
from ._dialog.job import Job
from ._dialog.results import Results
from ._dialog.samples import alpha_counts, crop, in_strips, pasted
from .colour_space import ColourSpace
from .scratch import create_document, discard
from .subject import KritaSubject

GLANCE = 128  # pixels a side that are enough to say what OK will do


class KritaResults(Results):
    subject: KritaSubject

    def __init__(self, subject: KritaSubject) -> None:
        self.subject = subject

    def outcome(self, job: Job) -> str:
        subject = self.subject
        if _opens_document(subject, job):
            return f"OK opens a new document of {words.size(job.area.width, job.area.height)}."
        if _shows_through(subject.layer, crop(subject.pixels, job.area, 1 + max(job.area[2:]) // GLANCE)):
            return f"OK adds a new layer, and hides “{subject.name}”, which would show through it."
        return f"OK adds {'the selected part as ' if job.coverage else ''}a new layer above “{subject.name}”."

    def apply(self, job: Job, proceed: Callable[[float], bool]) -> None:
        put = _open_document if _opens_document(self.subject, job) else _add_layer
        put(self.subject, job, job.restore(proceed), proceed)


def _opens_document(subject: KritaSubject, job: Job) -> bool:
    gains_colour = subject.space_of(job.shape.channels) != subject.space
    return job.enlarges or (gains_colour and subject.document.colorModel() == "GRAYA")


def _shows_through(layer: Node, pixels: Pixels) -> bool:
    """Whether the original and its restored copy together would look denser than either."""
    return layer.opacity() < 255 or layer.blendingMode() != "normal" or sum(alpha_counts(pixels)) < 1 - 1e-12


def _add_layer(subject: KritaSubject, job: Job, result: Pixels, proceed: Callable[[float], bool]) -> None:
    document, original, space = subject.document, subject.layer, subject.space_of(job.shape.channels)
    if space == ColourSpace.of(document):
        layer = document.createNode(job.layer_name, "paintlayer")
    else:
        layer = subject.scratch(space).new_layer()
        layer.setName(job.layer_name)
    area, channels = job.area, job.shape.channels
    replaces = _shows_through(original, crop(subject.pixels, area) if job.coverage else subject.pixels)
    if job.coverage and replaces:
        whole = job.original()
        job.coverage.blend(result.owner, crop(whole, area).owner, channels, area)
        result, area = pasted(whole, result, area), subject.whole
    elif job.coverage:
        job.coverage.fade(result.owner, channels, area)
    # Writing pixels cannot be undone, but adding a layer that already has them can, in one step.
    _write(result, space, layer, moved(area, *subject.bounds[:2]), proceed)
    layer.setOpacity(original.opacity())
    _copy_flags(original, layer)
    if replaces:
        _hide(subject)
    original.parentNode().addChildNode(layer, original)
    if original.blendingMode() != layer.blendingMode():
        layer.setBlendingMode(original.blendingMode())
    document.refreshProjection()


def _copy_flags(original: Node, layer: Node) -> None:
    """Takes over Inherit Alpha, and which channels are switched off."""
    hidden = {channel.name() for channel in original.channels() if not channel.visible()}
    for channel in layer.channels():
        if channel.name() in hidden:
            channel.setVisible(False)
    if original.inheritAlpha():
        layer.setInheritAlpha(True)


def _hide(subject: KritaSubject) -> None:
    """Krita's own action can be undone, unlike setVisible, but takes all the layers that are selected."""
    krita, layer = Krita.instance(), subject.layer
    selected = [node.uniqueId() for node in krita.activeWindow().activeView().selectedNodes()]
    if layer.visible() and selected == [layer.uniqueId()] and (toggle := krita.action("toggle_layer_visibility")):
        toggle.trigger()
        subject.document.waitForDone()
    layer.setVisible(False)


def _open_document(subject: KritaSubject, job: Job, result: Pixels, proceed: Callable[[float], bool]) -> None:
    space, resolution = subject.space_of(job.shape.channels), subject.document.xRes() * job.scale[0]
    document = create_document(job.area.width, job.area.height, job.layer_name, space, resolution)
    layer = document.topLevelNodes()[0]
    try:
        _write(result, space, layer, job.area._replace(x=0, y=0), proceed)
    except BaseException:
        discard(document)
        raise
    layer.setName(job.layer_name)
    layer.setLocked(False)
    document.refreshProjection()
    Krita.instance().activeWindow().addView(document)
    document.setModified(True)  # or closing it would lose it without a question


def _write(pixels: Pixels, space: ColourSpace, layer: Node, place: Rect, proceed: Callable[[float], bool]) -> None:
    for strip, samples in in_strips(pixels):
        layer.setPixelData(space.encode(samples), *moved(strip, place.x, place.y))
        if not proceed(1.0):
            raise Cancelled("cancelled")
