"""Puts a result of the same size into the image: into the drawable, or into a copy of its layer."""

from collections.abc import Callable

from . import layers, pixels
from ._binding.errors import Error
from ._dialog.job import Job
from .libgimp import Gimp
from .subject import NEW_LAYER, GimpSubject


def outcome(subject: GimpSubject, job: Job) -> str:
    drawable = subject.drawable
    if drawable.is_group():
        raise Error("Cannot modify the pixels of layer groups. Select a layer in the group.")
    if layers.is_locked(drawable.get_parent() if _copies(drawable, job) else drawable):
        raise Error("The layer's pixels are locked.")
    if not _copies(drawable, job):
        return f"OK changes {'the selected part of ' if job.coverage else ''}“{subject.name}”."
    kind = layers.drawn_kind(drawable)
    why = f", so that it stays a {kind} layer" if kind else ""
    return f"OK adds a new layer {'and hides' if _shows_through(subject) else 'above'} “{subject.name}”{why}."


def apply(subject: GimpSubject, job: Job, proceed: Callable[[float], bool]) -> None:
    footing = subject.footing()
    result = job.restore(proceed)
    if subject.footing() != footing:  # GIMP stays usable meanwhile.
        raise Error("The layer or the selection changed while Flow Restore was working, so nothing was applied.")
    outcome(subject, job)
    subject.image.undo_group_start()
    try:
        target = _copy(subject, job.layer_name) if _copies(subject.drawable, job) else subject.drawable
        # Merging the shadow applies the selection and the alpha lock.
        pixels.write(target, result, *job.area[:2], shadow=True)
        if not target.merge_shadow(True):
            raise Error("GIMP did not accept the result.")
        target.update(*job.area)
    finally:
        subject.image.undo_group_end()


def _copies(drawable: Gimp.Drawable, job: Job) -> bool:
    return bool(drawable.is_layer() and (NEW_LAYER.name in job.switched_on or layers.drawn_kind(drawable)))


def _shows_through(subject: GimpSubject) -> bool:
    layer = subject.drawable
    normal = layer.get_mode() in (Gimp.LayerMode.NORMAL, Gimp.LayerMode.NORMAL_LEGACY)
    veiled = layer.get_mask() or layer.get_opacity() < 100 or layers.has_effects(layer)
    return bool(veiled or not normal or not subject.is_opaque())


def _copy(subject: GimpSubject, name: str) -> Gimp.Layer:
    image, layer, copy = subject.image, subject.drawable, subject.drawable.copy()
    image.insert_layer(copy, layer.get_parent(), image.get_item_position(layer))
    copy.set_lock_content(False)
    layers.rasterise(copy)
    copy.set_name(name)
    if _shows_through(subject):
        layer.set_visible(False)
    return copy
