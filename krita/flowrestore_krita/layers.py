"""Reads Krita's layers and masks."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from krita import Document, Node

from ._binding.errors import Error
from ._binding.request import Pixels, Rect, Sample, Shape
from .colour_space import ColourSpace

GREY_MASKS = ("transparencymask", "selectionmask")


def is_layer(node: Node) -> bool:
    return bool(node.type().endswith("layer")) and node.type() != "referenceimageslayer"


def bounds_of(node: Node) -> Rect:
    """The rectangle that has pixels, on the canvas or off it."""
    bounds = Rect(*node.bounds().getRect())
    if bounds.width < 1 or bounds.height < 1:
        raise Error(f"The layer “{node.name()}” is empty.")
    return bounds


def read(node: Node, rect: Rect) -> Pixels:
    """Reads a layer as it looks, with its masks applied; or a grey mask."""
    if node.type() in GREY_MASKS:
        samples = array("B", node.pixelData(*rect).data())
        if not samples:
            raise Error(f"The mask “{node.name()}” is empty.")
        return Pixels.of(Shape(rect.width, rect.height, 1, Sample.U8), samples)
    if node.type() == "grouplayer" and node.passThroughMode():
        raise Error(f"The group “{node.name()}” has no pixels of its own. Turn off its Pass Through, or pick a layer.")
    # Krita keeps a projection up to date only on the canvas, so take the layer's own pixels where they are the same.
    masked = any(child.visible() and child.type() != "selectionmask" for child in node.childNodes())
    plain = node.type() == "paintlayer" and not masked
    return ColourSpace.supported(node).read(node.pixelData if plain else node.projectionPixelData, rect)


def by_label(document: Document, without: Node) -> dict[str, Node]:
    """The layers and grey masks, from the top. A name that is taken gets a number."""
    found: dict[str, Node] = {}
    for node in _descendants(document.rootNode()):
        if (is_layer(node) or node.type() in GREY_MASKS) and node.uniqueId() != without.uniqueId():
            name = node.name() or "Unnamed"
            label, count = name, 1
            while label in found:
                count += 1
                label = f"{name} ({count})"
            found[label] = node
    return found


def _descendants(node: Node) -> Iterator[Node]:
    for child in reversed(node.childNodes()):
        yield child
        yield from _descendants(child)
