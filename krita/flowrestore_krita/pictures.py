"""Composes the preview's views."""

from __future__ import annotations

from ._binding.preview import Preview, View
from ._binding.request import Pixels, Rect, Sample
from .job import Job
from .qt import QtGui

Format = QtGui.QImage.Format
Mode = QtGui.QPainter.CompositionMode

# By the name that the settings store: a label and a tip.
VIEWS = {
    "before": ("Before", "The layer as it is."),
    "after": ("After", "The result."),
    "split": ("Split", "Before on the left, after on the right."),
    "detail": ("Added detail", "What the slider has added to the faithful result, amplified."),
}


def compose(view: str, preview: Preview, job: Job, region: Rect) -> QtGui.QImage:
    """Draws a view of the preview's latest request, which was for this job and region."""
    shape = job.shape._replace(width=region.width, height=region.height)

    def drawn(which: View) -> QtGui.QImage:
        image = job.subject.to_screen(preview.draw(which, Pixels.blank(shape)))
        return image.convertToFormat(Format.Format_ARGB32_Premultiplied)

    if view == "before":
        return drawn(View.ORIGINAL)
    if view == "detail":
        picture = _unmanaged(preview.draw(View.DETAIL, Pixels.blank(shape._replace(sample=Sample.U8))))
        unchanged = picture.copy()
        unchanged.fill(0xFF808080)
        return _selected_over(unchanged, picture, job.coverage.within(region)) if job.coverage else picture
    picture = drawn(View.RESULT)
    if job.coverage:
        picture = _selected_over(drawn(View.ORIGINAL), picture, job.coverage.within(region))
    if view == "split":
        left_half = drawn(View.ORIGINAL).copy(0, 0, max(region.width // 2, 1), region.height)
        _paint(picture, left_half, Mode.CompositionMode_Source)
    return picture


def _unmanaged(pixels: Pixels) -> QtGui.QImage:
    """Shows 8-bit numbers as they are, so that mid grey is mid grey under any profile."""
    width, height, channels, _ = pixels.shape
    samples = pixels.owner.tobytes()
    if channels == 2:
        samples, format_ = samples[::2], Format.Format_Grayscale8
    else:
        format_ = Format.Format_RGBA8888
    image = QtGui.QImage(samples, width, height, len(samples) // height, format_)
    return image.convertToFormat(Format.Format_ARGB32_Premultiplied)


def _selected_over(below: QtGui.QImage, above: QtGui.QImage, shares: bytes) -> QtGui.QImage:
    """Does what Krita will do with the new layer."""
    stencil = QtGui.QImage(shares, above.width(), above.height(), above.width(), Format.Format_Alpha8)
    _paint(above, stencil, Mode.CompositionMode_DestinationIn)
    _paint(below, above, Mode.CompositionMode_SourceOver)
    return below


def _paint(target: QtGui.QImage, source: QtGui.QImage, mode: QtGui.QPainter.CompositionMode) -> None:
    painter = QtGui.QPainter(target)
    painter.setCompositionMode(mode)
    painter.drawImage(0, 0, source)
    painter.end()
