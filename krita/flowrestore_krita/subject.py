"""The layer that is being restored, and all else that is read from its document."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import closing

from krita import Document, Node

from . import layers
from ._binding.errors import Error
from ._binding.request import Pixels, Rect
from ._binding.table import Flag, Param
from ._dialog.coverage import Coverage
from ._dialog.samples import as_rgba
from ._dialog.subject import Subject
from .colour_space import ColourSpace
from .scratch import Scratch


class KritaSubject(Subject):
    """Use it in a with block."""

    def __init__(self, document: Document, layer: Node | None) -> None:
        super().__init__()
        if layer is None or not layers.is_layer(layer):
            raise Error("Select the layer with the photo, and not a mask, in the Layers docker.")
        document.waitForDone()
        self.document, self.layer, self.name = document, layer, layer.name()
        self.space = ColourSpace.supported(layer)
        self.bounds = layers.bounds_of(layer)
        self.pixels = layers.read(layer, self.bounds)
        self._selected: Rect | None = None
        self.coverage = None
        self.refresh(())
        self._others = layers.by_label(document, without=layer)
        self.layer_labels = list(self._others)
        self._scratches: dict[ColourSpace, Scratch] = {}
        self.linear = not self.space.is_screens and self.scratch(self.space).is_linear()

    def __enter__(self) -> KritaSubject:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.images.clear()
        self.painted.clear()
        del self.pixels  # Qt may keep the dialog, and so this, for a while
        while self._scratches:
            self._scratches.popitem()[1].close()

    def scratch(self, space: ColourSpace) -> Scratch:
        if space not in self._scratches:
            self._scratches[space] = Scratch(space)
        return self._scratches[space]

    def space_of(self, channels: int) -> ColourSpace:
        """The colour space of a result: the layer's own, unless grey has become RGB."""
        return self.space if channels == self.pixels.shape.channels else self._rgb_space()

    def to_srgb(self, pixels: Pixels) -> bytes:
        space = self.space_of(pixels.shape.channels)
        return as_rgba(pixels) if space.is_screens else self.scratch(space).to_srgb(pixels)

    def refresh(self, picked: Collection[str]) -> bool:
        """The dialog is modal, so only a script or a late stroke can change anything, and that is the selection."""
        selection, now = self.document.selection(), None
        if selection is not None and selection.width() > 0:
            now = Rect(selection.x(), selection.y(), selection.width(), selection.height())
        if now == self._selected:
            return False
        self.coverage = Coverage(selection.pixelData(*self.bounds).data(), *self.bounds[2:]) if now else None
        self._selected = now
        self.images.clear()
        return True

    def painted_layers(self) -> list[str]:
        others = self._others.items()
        return [label for label, node in others if node.type() == "paintlayer" and node.colorModel() == "RGBA"]

    def read_layer(self, param: Param, label: str) -> Pixels:
        if label not in self._others:
            raise Error(f"This document has no layer named “{label}”.")
        node, has_colours = self._others[label], Flag.STROKES in param.flags
        if has_colours and node.colorModel() != "RGBA":
            raise Error(
                f"The layer “{node.name()}” cannot hold colour. Convert the image to RGB, then paint the hints."
            )
        pixels = layers.read(node, layers.bounds_of(node) if Flag.OWN_SIZE in param.flags else self.bounds)
        if not has_colours or node.colorProfile() == self._rgb_space().profile:
            return pixels
        with closing(Scratch(ColourSpace.of(node))) as scratch:
            return scratch.convert(pixels, self._rgb_space())

    def _rgb_space(self) -> ColourSpace:
        if self.space.model == "RGBA":
            return self.space
        return ColourSpace("RGBA", self.space.depth, f"sRGB-elle-V2-{'g10' if self.linear else 'srgbtrc'}.icc")
