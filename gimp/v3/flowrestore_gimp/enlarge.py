"""Opens an enlargement as a new image: of one drawable, or of all the layers."""

from collections.abc import Callable

from . import layers, pixels
from ._binding.errors import Error
from ._binding.table import Step
from ._dialog import words
from ._dialog.chain import Chain
from ._dialog.geometry import moved
from ._dialog.job import Job
from .libgimp import Gimp
from .subject import ALL_LAYERS, GimpSubject

LAYER_TYPES = {1: "GRAY_IMAGE", 2: "GRAYA_IMAGE", 3: "RGB_IMAGE", 4: "RGBA_IMAGE"}  # by channels


def outcome(subject: GimpSubject, job: Job) -> str:
    what = ", with all the layers" if ALL_LAYERS.name in job.switched_on else ""
    return f"OK opens a new image of {words.size(*_size(subject, job))}{what}."


def warning(subject: GimpSubject, job: Job) -> str:
    if ALL_LAYERS.name in job.switched_on or not layers.has_effects(subject.drawable):
        return ""
    return f"The new image lacks the effects of “{subject.name}”. To keep them, merge them or use “{ALL_LAYERS.label}”."


def apply(subject: GimpSubject, job: Job, proceed: Callable[[float], bool]) -> Gimp.Image:
    source, size = subject.image, _size(subject, job)
    if max(size) > Gimp.MAX_IMAGE_SIZE:
        raise Error(f"GIMP cannot make an image of {words.size(*size)}.")
    if ALL_LAYERS.name in job.switched_on:
        image = source.duplicate()
    else:
        base = Gimp.ImageBaseType.GRAY if job.shape.channels < 3 else Gimp.ImageBaseType.RGB
        image = Gimp.Image.new_with_precision(*size, base, source.get_precision())
    image.undo_disable()
    try:
        (_fill_all if ALL_LAYERS.name in job.switched_on else _fill_one)(image, subject, job, proceed)
    except BaseException:
        image.delete()
        raise
    # The print size holds, as it does with the command.
    _, *resolution = source.get_resolution()
    image.set_resolution(
        *(min(dpi * scale, Gimp.MAX_RESOLUTION) for dpi, scale in zip(resolution, job.scale, strict=True))
    )
    image.set_unit(source.get_unit())
    image.undo_enable()
    return image


def _size(subject: GimpSubject, job: Job) -> tuple[int, int]:
    if ALL_LAYERS.name in job.switched_on:
        return round(subject.image.get_width() * job.scale[0]), round(subject.image.get_height() * job.scale[1])
    return job.area.width, job.area.height


def _fill_one(image: Gimp.Image, subject: GimpSubject, job: Job, proceed: Callable[[float], bool]) -> None:
    source, footing = subject.drawable, subject.footing()
    result = job.restore(proceed)
    if subject.footing()[0] != footing[0]:
        raise Error("The layer changed while Flow Restore was working, so nothing was applied.")
    # A channel's enlargement is grey, whatever the image's profile is for.
    if source.is_layer() and (profile := subject.image.get_color_profile()):
        image.set_color_profile(profile)
    if metadata := subject.image.get_metadata():
        image.set_metadata(metadata)
    kind = getattr(Gimp.ImageType, LAYER_TYPES[result.shape.channels])
    layer = Gimp.Layer.new(image, subject.name, *subject.area[2:], kind, 100, Gimp.LayerMode.NORMAL)
    image.insert_layer(layer, None, 0)
    if source.is_layer() and (old_mask := source.get_mask()):
        mask = layer.create_mask(Gimp.AddMaskType.WHITE)
        layer.add_mask(mask)
        pixels.write(mask, pixels.read(old_mask, moved(subject.area, *subject.bounds[:2])))
        layer.set_apply_mask(source.get_apply_mask())
        layer.set_edit_mask(False)
    layer.scale(*job.area[2:], False)
    pixels.write(layer, result)


def _fill_all(image: Gimp.Image, subject: GimpSubject, job: Job, proceed: Callable[[float], bool]) -> None:
    """GIMP scales everything, and then each layer's pixels are replaced."""
    copies = list(layers.descendants(image.get_layers()))
    pairs = zip(layers.descendants(subject.image.get_layers()), copies, strict=True)
    work = [(old, new) for old, new in pairs if not old.is_group() and not layers.is_sharp_at_any_size(old)]
    locks = [(layer, layer.get_lock_content(), layer.get_lock_position()) for layer in copies]
    for layer in copies:
        layer.set_lock_content(False)
        layer.set_lock_position(False)
    for _, new in work:
        layers.rasterise(new)
    image.scale(*_size(subject, job))
    for index, (old, new) in enumerate(work):
        if not (chain := _for_layer(job, old.get_width())):
            continue
        # The photo's own job has what was painted, and what the preview has computed.
        is_photo = old.get_id() == subject.drawable.get_id()
        own = job if is_photo else Job(GimpSubject(old, heeds_selection=False), chain, job.preview)
        result = own.restore(lambda done, at=index: proceed((at + done) / len(work)), whole=True)  # type: ignore[misc]
        _, x, y = new.get_offsets()
        new.scale(*result.shape[:2], True)  # The two can round differently.
        new.set_offsets(x, y)
        pixels.write(new, result)
    for layer, content, position in locks:
        layer.set_lock_content(content)
        layer.set_lock_position(position)


def _for_layer(job: Job, width: int) -> Chain | None:
    """Puts a width or height that is meant for the photo in proportion to another layer, unless that would not grow."""
    steps = []
    for task, values in job.chain.steps:
        for name, side in zip(("width", "height"), job.subject.whole[2:], strict=True):
            if values.get(name, "auto") != "auto":
                own = round(width * float(values[name]) / side)
                if own <= width:
                    return None
                values = {key: value for key, value in values.items() if key != name} | {"width": str(own)}
                break
        steps.append(Step(task, values))
    return Chain(steps, job.chain.t)
