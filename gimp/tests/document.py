"""An image that is open in GIMP. This hides how the two versions' procedures differ."""

import numpy as np
import photos
import xcf
from session import scheme

INTERACTIVE, NONINTERACTIVE, LAST_VALUES = 0, 1, 2
REPLACE, FROM_SELECTION = 2, 4


class Document:
    def __init__(self, gimp, image):
        self.gimp = gimp
        self.image = image
        self.is_3 = gimp.version == "3"
        layers = f"({'car' if self.is_3 else 'cadr'} (gimp-image-get-layers {image}))"
        self.layer = int(gimp.evaluate(f"(vector-ref {layers} 0)"))

    @classmethod
    def open(cls, gimp, pixels):
        path = photos.save(gimp.path(".png"), pixels)
        names = [path] if gimp.version == "3" else [path, path]
        return cls(gimp, int(gimp.call("gimp-file-load", NONINTERACTIVE, *names)))

    def show(self, screen):
        """Displays the image, and returns its window."""
        self.do("gimp-display-new")
        return screen.window(f"^image {self.image} ")

    def do(self, procedure, *arguments):
        """Calls a procedure whose first argument is the image."""
        return self.gimp.call(procedure, self.image, *arguments)

    def add_layer(self, name, pixels, offset=(0, 0), parent=0):
        path = photos.save(self.gimp.path(".png"), pixels)
        layer = int(self.gimp.call("gimp-file-load-layer", NONINTERACTIVE, self.image, path))
        self.do("gimp-image-insert-layer", layer, parent, 0)
        self.gimp.call("gimp-item-set-name", layer, name)
        self.gimp.call("gimp-layer-set-offsets", layer, *offset)
        return layer

    def add_group(self):
        group = int(self.do("gimp-group-layer-new", "group") if self.is_3 else self.do("gimp-layer-group-new"))
        self.do("gimp-image-insert-layer", group, 0, 0)
        return group

    def add_channel(self, name, *rectangle):
        """Adds a channel that is white in a rectangle."""
        self.select(*rectangle)
        channel = int(self.do("gimp-selection-save"))
        self.gimp.call("gimp-item-set-name", channel, name)
        self.do("gimp-selection-none")
        return channel

    def add_mask(self, *rectangle, layer=None):
        """Gives a layer a mask that is white in a rectangle."""
        self.select(*rectangle)
        mask = int(self.gimp.call("gimp-layer-create-mask", layer or self.layer, FROM_SELECTION))
        self.gimp.call("gimp-layer-add-mask", layer or self.layer, mask)
        self.do("gimp-selection-none")
        return mask

    def add_text(self, text):
        font = ("car", ("gimp-context-get-font",)) if self.is_3 else "Sans"
        layer = int(self.do("gimp-text-layer-new", text, font, 30, 0))
        self.do("gimp-image-insert-layer", layer, 0, 0)
        return layer

    def add_effect(self, layer):
        effect = int(self.gimp.call("gimp-drawable-filter-new", layer, "gegl:invert-gamma", "Invert"))
        self.gimp.call("gimp-drawable-append-filter", layer, effect)

    def count_effects(self, name):
        layer = self.do("gimp-image-get-layer-by-name", name)
        return int(self.gimp.evaluate(f"(vector-length (car (gimp-drawable-get-filters {layer})))"))

    def asks(self, procedure, item):
        """The answer to a yes-or-no question about an item."""
        return self.gimp.call(procedure, item) in ("1", "#t")

    def method(self, item, name):
        """Calls a method that Script-Fu may lack, in GIMP 3's Python. Returns its result as text."""
        path = self.gimp.path(".txt")
        code = f"import pathlib; pathlib.Path('{path}').write_text(str(Gimp.Item.get_by_id({item}).{name}()))"
        self.gimp.call("python-fu-eval", NONINTERACTIVE, code)
        return path.read_text()

    def assign_profile(self, profile):
        path = self.gimp.path(".icc")
        path.write_bytes(profile)
        self.do("gimp-image-set-color-profile-from-file", path if self.is_3 else path.as_uri())

    def select(self, x, y, width, height):
        self.do("gimp-image-select-rectangle", REPLACE, x, y, width, height)

    def start(self, procedure, mode, *arguments, drawable=None):
        """Starts one of the filter's procedures. Returns a function that waits for it."""
        drawable = drawable or self.layer
        call = (procedure, mode, self.image, ("vector", drawable) if self.is_3 else drawable, *arguments)
        return self.gimp.start(scheme(call))

    def restore(self, task, t=0.5, drawable=None):
        """Runs the procedure for scripts, and returns the image that it names."""
        image = int(self.start("plug-in-flowrestore", NONINTERACTIVE, task, t, drawable=drawable)().strip("()"))
        return self if image == self.image else Document(self.gimp, image)

    def snapshot(self):
        """Returns the image as GIMP holds it. XCF is the one format that converts nothing."""
        path = self.gimp.path(".xcf")
        self.gimp.call(
            "gimp-xcf-save", NONINTERACTIVE, self.image, *([path] if self.is_3 else [self.layer, path, path])
        )
        return xcf.read(path)

    def pixels(self, name=None) -> np.ndarray:
        """Returns a layer's or channel's pixels; with no name, the bottom layer's."""
        image = self.snapshot()
        return image.drawables[name] if name else image.layers[-1]
