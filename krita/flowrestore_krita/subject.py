"""The layer that is being restored, and all else that is read from its document."""

from __future__ import annotations

from contextlib import closing

from krita import Document, Node

from . import layers
from ._binding.errors import Error
from ._binding.request import Pixels, Rect
from .colour_space import ColourSpace
from .coverage import Coverage
from .qt import QtGui
from .scratch import Scratch


class Subject:
    """Use it in a with block. It never changes the document."""

    def __init__(self, document: Document, layer: Node | None) -> None:
        if layer is None or not layers.is_layer(layer):
            raise Error("Select the layer with the photo, and not a mask, in the Layers docker.")
        document.waitForDone()
        self.document, self.layer = document, layer
        self.space = ColourSpace.supported(layer)
        self.bounds = layers.bounds_of(layer)
        self.pixels = layers.read(layer, self.bounds)
        self.coverage = self._read_selection()
        self.other_layers = layers.by_label(document, without=layer)
        # The preview goes by address to see that an image is unchanged, so each is read only once.
        self._images: dict[tuple[str, str | None], Pixels] = {}
        self._scratches: dict[ColourSpace, Scratch] = {}
        self.linear = self.scratch(self.space).is_linear()

    def __enter__(self) -> Subject:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._images.clear()
        del self.pixels  # Qt may keep the dialog, and so this, for a while
        while self._scratches:
            self._scratches.popitem()[1].close()

    @property
    def area(self) -> Rect:
        """The part to restore, relative to the layer's corner."""
        return self.coverage.bounds if self.coverage else Rect(0, 0, self.bounds.width, self.bounds.height)

    def scratch(self, space: ColourSpace) -> Scratch:
        if space not in self._scratches:
            self._scratches[space] = Scratch(space)
        return self._scratches[space]

    def space_of(self, channels: int) -> ColourSpace:
        """The colour space of a result: the layer's own, unless grey has become RGB."""
        if channels == self.pixels.shape.channels:
            return self.space
        return self._rgb_space()

    def to_screen(self, result: Pixels) -> QtGui.QImage:
        return self.scratch(self.space_of(result.shape.channels)).to_screen(result)

    def image_for(self, param: str, label: str | None) -> Pixels | None:
        """The pixels for an image parameter, given the layer that was picked for it, if any."""
        if label is None and not (param in ("mask", "look-at") and self.coverage):
            return None
        if (param, label) not in self._images:
            if label is not None:
                self._images[param, label] = self._read_layer(param, self.other_layers[label])
            elif self.coverage:
                self._images[param, label] = self.coverage.as_mask()
        return self._images[param, label]

    def _rgb_space(self) -> ColourSpace:
        if self.space.model == "RGBA":
            return self.space
        return ColourSpace("RGBA", self.space.depth, f"sRGB-elle-V2-{'g10' if self.linear else 'srgbtrc'}.icc")

    def _read_selection(self) -> Coverage | None:
        selection = self.document.selection()
        if selection is None or selection.width() < 1:
            return None
        return Coverage(selection.pixelData(*self.bounds).data(), self.bounds.width, self.bounds.height)

    def _read_layer(self, param: str, node: Node) -> Pixels:
        if param == "hints" and node.colorModel() != "RGBA":
            raise Error(
                f"The layer “{node.name()}” cannot hold colour. Convert the image to RGB, then paint the hints."
            )
        # A kernel is a small picture of its own. The others lie over the photo.
        pixels = layers.read(node, layers.bounds_of(node) if param == "kernel" else self.bounds)
        if param != "hints" or node.colorProfile() == self._rgb_space().profile:
            return pixels
        with closing(Scratch(ColourSpace.of(node))) as scratch:
            return scratch.convert(pixels, self._rgb_space())
