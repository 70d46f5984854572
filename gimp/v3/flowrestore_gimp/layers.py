"""Questions about an image's layers and channels."""

from collections.abc import Iterable, Iterator

from .libgimp import Gimp

# What GIMP draws afresh from something else, so that new pixels would destroy it. 3.2 added the last two.
DRAWN_KINDS = {"is_text_layer": "text", "is_link_layer": "link", "is_vector_layer": "vector"}
# What GIMP loads at any size.
VECTOR_FILES = {"image/svg+xml", "application/pdf", "application/postscript", "image/x-eps", "image/x-wmf"}
GLANCE = 256  # the side of a thumbnail in which a change is looked for


def descendants(items: Iterable[Gimp.Item]) -> Iterator[Gimp.Item]:
    for item in items:
        yield item
        if item.is_group():
            yield from descendants(item.get_children())


def by_label(image: Gimp.Image) -> dict[str, Gimp.Drawable]:
    """The layers from the top, then the channels. A channel that shares a layer's name has "channel:" in front."""
    found: dict[str, Gimp.Drawable] = {}
    for item in descendants([*image.get_layers(), *image.get_channels()]):
        name = item.get_name()
        found[f"channel:{name}" if name in found else name] = item
    return found


def drawn_kind(drawable: Gimp.Drawable) -> str | None:
    if hasattr(drawable, "is_rasterized") and drawable.is_rasterized():  # It still answers to its old kind.
        return None
    return next(
        (kind for test, kind in DRAWN_KINDS.items() if hasattr(drawable, test) and getattr(drawable, test)()), None
    )


def is_sharp_at_any_size(layer: Gimp.Layer) -> bool:
    kind = drawn_kind(layer)
    return kind == "vector" or (kind == "link" and layer.get_mime_type() in VECTOR_FILES)


def rasterise(layer: Gimp.Layer) -> None:
    """Readies a layer for new pixels. Before GIMP 3.2, painting on it does that."""
    if drawn_kind(layer) and hasattr(layer, "rasterize"):
        layer.rasterize()


def has_effects(drawable: Gimp.Drawable) -> bool:
    """GIMP lays them over the pixels that a plug-in reads."""
    return any(effect.get_visible() for effect in drawable.get_filters())


def is_locked(item: Gimp.Item | None) -> bool:
    """A group's lock holds for all that is in it."""
    return item is not None and (item.get_lock_content() or is_locked(item.get_parent()))


def glance(drawable: Gimp.Drawable) -> bytes:
    """Differs once the drawable has been visibly changed, and is quick to get."""
    return bytes(drawable.get_thumbnail_data(GLANCE, GLANCE)[0].get_data())
