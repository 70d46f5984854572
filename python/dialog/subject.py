"""What the dialog needs from an editor."""

from __future__ import annotations

import abc
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, NamedTuple

from .._binding.request import Pixels, Rect
from .._binding.table import Flag, Kind, Param, Task
from .coverage import Coverage
from .samples import alpha_counts

if TYPE_CHECKING:
    from .job import Job

TAKE_THE_SELECTION = ("mask", "look-at")
MOST_STROKE_LAYERS = 4  # to read, in looking for the obvious one


class Offer(NamedTuple):
    """Something that the user should know, and a button that sees to it."""

    text: str
    button: str
    accept: Callable[[], None]
    blocks: bool  # the task cannot run until then


def switch(name: str, label: str, tip: str) -> Param:
    """A parameter of the editor's own, which is "yes" or left out. The library never sees it."""
    return Param(name, label, tip, Kind.CHOICE, Flag.OPTIONAL, 0, 0, 0, ("no", "yes"), "", "")


class Subject(abc.ABC):
    """The layer that is being restored, and all else that is read from its document."""

    name: str
    pixels: Pixels
    linear: bool
    coverage: Coverage | None
    layer_labels: list[str]  # of the others, which can serve as a mask, hints, a kernel or a map

    def __init__(self) -> None:
        # The preview goes by address to see that an image is unchanged, so each is read only once.
        self.images: dict[tuple[str, str | None], Pixels] = {}

    @property
    def whole(self) -> Rect:
        return Rect(0, 0, self.pixels.shape.width, self.pixels.shape.height)

    @property
    def area(self) -> Rect:
        """The part to restore, relative to the layer's corner."""
        return self.coverage.bounds if self.coverage else self.whole

    def image_for(self, param: str, label: str | None) -> Pixels | None:
        """The pixels for an image parameter, given the layer that was picked for it, if any."""
        if (param, label) not in self.images:
            if label is not None:
                self.images[param, label] = self.read_layer(param, label)
            elif self.coverage and param in TAKE_THE_SELECTION:
                self.images[param, label] = self.coverage.as_mask()
        return self.images.get((param, label))

    def obvious_strokes(self) -> str | None:
        """The one painted layer that is mostly clear over the photo, if there is just one."""
        painted = self.painted_layers()
        if len(painted) > MOST_STROKE_LAYERS:
            return None
        strokes = [label for label in painted if 0.5 < alpha_counts(self.read_layer("hints", label))[0] < 1]
        return strokes[0] if len(strokes) == 1 else None

    def switches(self, task: Task) -> list[Param]:
        return []

    def offer(self, task: Task) -> Offer | None:
        return None

    @abc.abstractmethod
    def painted_layers(self) -> list[str]:
        """The labels of the ordinary layers that can hold colour on transparency."""

    @abc.abstractmethod
    def read_layer(self, param: str, label: str) -> Pixels:
        """A kernel is a small picture of its own. The others lie over the photo."""

    @abc.abstractmethod
    def to_srgb(self, pixels: Pixels) -> bytes:
        """Converts a part of the layer, or of a result, to 8-bit RGBA for the screen."""

    @abc.abstractmethod
    def refresh(self, picked: Collection[str]) -> bool:
        """Reads again what the user has changed in the editor, and says whether there was any."""

    @abc.abstractmethod
    def outcome(self, job: Job) -> str:
        """Says what OK will do, or raises why it cannot."""

    @abc.abstractmethod
    def apply(self, job: Job, proceed: Callable[[float], bool]) -> None:
        """Puts the result in place. Nothing changes unless all goes well, and proceed never returns False."""
