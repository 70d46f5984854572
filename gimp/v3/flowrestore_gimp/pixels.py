"""Moves pixels between GIMP and the library. They keep their colour space, their curve and if possible their depth."""

from array import array

from ._binding.request import Pixels, Rect, Sample, Shape
from ._dialog.geometry import moved, strips
from ._dialog.samples import as_rgba, in_strips
from .libgimp import Babl, Gegl, Gimp

TYPES = {Sample.U8: "u8", Sample.U16: "u16", Sample.F32: "float"}
SCREEN = "R'G'B'A u8"


class Format:
    """How a drawable's pixels are read and written. An encoding is a model and a type: "R'G'B'A half"."""

    def __init__(self, drawable: Gimp.Drawable, sample: Sample | None = None) -> None:
        native = drawable.get_format()
        self.model, kind = Babl.format_get_encoding(native).split(" ", 1)
        own = next((each for each, name in TYPES.items() if name == kind), Sample.F32)
        self.sample = own if sample is None else sample
        self.channels: int = Babl.format_get_n_components(native)
        space = Babl.format_get_space(native)
        self.name: str = Babl.get_name(Babl.format_with_space(f"{self.model} {TYPES[self.sample]}", space))


def is_linear(drawable: Gimp.Drawable) -> bool:
    if not drawable.is_layer():  # Channels and masks hold coverage, which has no tone curve to undo.
        return False
    # ~ marks sRGB's curve, ' the profile's, and no mark none.
    model, profile = Format(drawable).model, drawable.get_image().get_color_profile()
    return bool(profile and profile.is_linear()) if "'" in model else "~" not in model


def bounds_of(drawable: Gimp.Drawable) -> Rect:
    """Its place on the canvas."""
    _, x, y = drawable.get_offsets()
    return Rect(x, y, drawable.get_width(), drawable.get_height())


def read(drawable: Gimp.Drawable, area: Rect, sample: Sample | None = None) -> Pixels:
    """The area is on the canvas. What is outside the drawable reads as zeros."""
    form, buffer, (x, y, _, _) = Format(drawable, sample), drawable.get_buffer(), bounds_of(drawable)
    samples = array(form.sample.typecode)
    for strip in strips(moved(area, -x, -y)):
        samples.frombytes(buffer.get(Gegl.Rectangle.new(*strip), 1.0, form.name, Gegl.AbyssPolicy.NONE))
    return Pixels.of(Shape(area.width, area.height, form.channels, form.sample), samples)


def write(drawable: Gimp.Drawable, pixels: Pixels, x: int = 0, y: int = 0, shadow: bool = False) -> None:
    """Writes to a drawable, or to its shadow, at a point of its own."""
    buffer = drawable.get_shadow_buffer() if shadow else drawable.get_buffer()
    name = Format(drawable, pixels.shape.sample).name
    for strip, rows in in_strips(pixels):
        buffer.set(Gegl.Rectangle.new(*moved(strip, x, y)), name, rows.tobytes())
    buffer.flush()
    if not shadow:
        drawable.update(x, y, *pixels.shape[:2])


def to_srgb(pixels: Pixels, form: Format) -> bytes:
    if form.name in (SCREEN, "R'G'B' u8", "Y' u8", "Y'A u8"):
        return as_rgba(pixels)
    place = Gegl.Rectangle.new(0, 0, *pixels.shape[:2])
    buffer = Gegl.Buffer.new(form.name, 0, 0, *pixels.shape[:2])
    buffer.set(place, form.name, pixels.owner.tobytes())
    return bytes(buffer.get(place, 1.0, SCREEN, Gegl.AbyssPolicy.NONE))
