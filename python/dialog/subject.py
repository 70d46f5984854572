"""What the dialog reads from an editor."""

from __future__ import annotations

import abc
from collections.abc import Collection

from .._binding.request import Pixels, Rect
from .._binding.table import Flag, Kind, Param, Task
from .coverage import Coverage
from .samples import alpha_counts

MOST_STROKE_LAYERS = 4  # to read, in looking for the obvious one
PAINTED = "\0painted"  # in place of a layer's label: what the brush has made


def switch(name: str, label: str, tip: str) -> Param:
    """A parameter of the editor's own, which is "yes" or left out. The library never sees it."""
    return Param(name, label, tip, Kind.CHOICE, Flag.OPTIONAL, 0, 0, 0, ("no", "yes"), "", "")


class Subject(abc.ABC):
    """The layer that is being restored, and all else that is read from its document."""

    name: str
    pixels: Pixels
    linear: bool
    coverage: Coverage | None
    layer_labels: list[str]  # of the others, which can serve as pictures

    def __init__(self) -> None:
        # The preview goes by address to see that an image is unchanged, so each is read only once.
        self.images: dict[tuple[str, str | None], Pixels] = {}
        self.painted: dict[str, Pixels] = {}  # by parameter

    @property
    def whole(self) -> Rect:
        return Rect(0, 0, self.pixels.shape.width, self.pixels.shape.height)

    @property
    def area(self) -> Rect:
        """The part to restore, relative to the layer's corner."""
        return self.coverage.bounds if self.coverage else self.whole

    def picture_for(self, param: Param, label: str) -> Pixels | None:
        """The layer that was picked for a parameter, or what has been painted for it."""
        if label == PAINTED:
            return self.painted.get(param.name)
        if (param.name, label) not in self.images:
            self.images[param.name, label] = self.read_layer(param, label)
        return self.images[param.name, label]

    def selection_for(self, param: Param) -> Pixels | None:
        if self.coverage and (param.name, None) not in self.images:
            self.images[param.name, None] = self.coverage.as_mask()
        return self.images.get((param.name, None))

    def obvious_strokes(self, param: Param) -> str | None:
        """The one painted layer that is mostly clear over the photo, if there is just one."""
        painted = self.painted_layers()
        if len(painted) > MOST_STROKE_LAYERS:
            return None
        strokes = [label for label in painted if 0.5 < alpha_counts(self.read_layer(param, label))[0] < 1]
        return strokes[0] if len(strokes) == 1 else None

    def switches(self, task: Task) -> list[Param]:
        return []

    @abc.abstractmethod
    def painted_layers(self) -> list[str]:
        """The labels of the ordinary layers that can hold colour on transparency."""

    @abc.abstractmethod
    def read_layer(self, param: Param, label: str) -> Pixels:
        """It lies over the photo, unless the parameter has a size of its own."""

    @abc.abstractmethod
    def to_srgb(self, pixels: Pixels) -> bytes:
        """Converts a part of the layer, or of a result, to 8-bit RGBA for the screen."""

    @abc.abstractmethod
    def refresh(self, picked: Collection[str]) -> bool:
        """Reads again what the user has changed in the editor, and says whether there was any."""
