"""Hidden documents, which are how a script gets at Krita's colour management."""

from __future__ import annotations

from array import array

from krita import Document, Krita, Node

from ._binding.errors import Error
from ._binding.request import Pixels, Rect, Sample
from ._dialog.samples import in_strips, white
from .colour_space import ColourSpace
from .qt import QtGui

# Creating a document overwrites these, which File > New starts from. The values are Krita's defaults.
NEW_DOCUMENT_SETTINGS = {
    "imageWidthDef": "1600",
    "imageHeightDef": "1200",
    "imageResolutionDef": "100",
    "colorModelDef": "RGBA",
    "colorDepthDef": "U8",
    "colorProfileDef": "sRGB-elle-V2-srgbtrc.icc",
}


def create_document(width: int, height: int, name: str, space: ColourSpace, resolution: float) -> Document:
    """Makes a document with one empty layer."""
    krita = Krita.instance()
    before = {key: krita.readSetting("", key, default) for key, default in NEW_DOCUMENT_SETTINGS.items()}
    document = krita.createDocument(width, height, name, *space, resolution)
    for key, value in before.items():
        krita.writeSetting("", key, value)
    if document is None:
        raise Error(f"Krita could not create a {width}x{height} document with the profile “{space.profile}”.")
    # Its first layer is transparent by its opacity, and not by its pixels.
    first = document.topLevelNodes()[0]
    first.setOpacity(255)
    return document


def discard(document: Document) -> None:
    document.waitForDone()
    document.setModified(False)
    document.close()


class Scratch:
    """A hidden document in one colour space. Close it."""

    def __init__(self, space: ColourSpace) -> None:
        self._space = space
        self._document = create_document(1, 1, "Flow Restore", space, 72.0)
        self._layer = self._document.topLevelNodes()[0]

    def close(self) -> None:
        discard(self._document)

    def new_layer(self) -> Node:
        """An empty layer that can go into any document. Converting one there would cost an undo step."""
        return self._document.createNode("", "paintlayer").duplicate()

    def to_srgb(self, pixels: Pixels) -> bytes:
        """Gives 8-bit RGBA."""
        self._fill(pixels)
        self._document.refreshProjection()
        image: QtGui.QImage = self._document.projection(0, 0, pixels.shape.width, pixels.shape.height)
        image = image.convertToFormat(QtGui.QImage.Format.Format_RGBA8888)
        bits = image.constBits()
        assert bits is not None
        return bits.asstring(image.sizeInBytes())

    def convert(self, pixels: Pixels, target: ColourSpace) -> Pixels:
        """Converts to another colour space. The scratch is then good only for closing."""
        self._fill(pixels)
        self._layer.setColorSpace(*target)
        self._document.waitForDone()
        return target.read(self._layer.pixelData, Rect(0, 0, pixels.shape.width, pixels.shape.height))

    def is_linear(self) -> bool:
        """Sees how bright half of white looks, since a profile's name need not tell."""
        shape = self._space.shape(1, 1)
        full = white(shape.sample)
        half = full / 2 if shape.sample is Sample.F32 else full // 2
        grey = Pixels.of(shape, array(shape.sample.typecode, [half] * (shape.channels - 1) + [full]))
        half_light_in_srgb, tolerance = 187.5, 3
        return abs(self.to_srgb(grey)[1] - half_light_in_srgb) < tolerance

    def _fill(self, pixels: Pixels) -> None:
        width, height = pixels.shape[:2]
        if width > self._document.width() or height > self._document.height():
            self._document.resizeImage(0, 0, width, height)
            self._document.waitForDone()
        for strip, samples in in_strips(pixels):
            self._layer.setPixelData(self._space.encode(samples), *strip)
