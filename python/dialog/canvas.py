"""Composes the preview: the photo in the chosen view, and what is drawn over it."""

from __future__ import annotations

import itertools
import math
from array import array
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

from .._binding.request import Pixels, Rect, Sample, Shape
from .._binding.table import Flag, tasks
from .brush import dabs, stamp
from .drawing import BLACK, WHITE, Box, Item, Loader, Picture, Tag, frame
from .geometry import grown, moved, overlap, scaled
from .lens import Lens
from .outline import ANTS, MAGENTA, PAINTS, outline
from .patch import painted, sketch
from .samples import as_rgba
from .stage import Stage
from .subject import Subject

T = TypeVar("T")
INSET, MARGIN, GRIP = 120, 10, 24  # on the screen
DAB = 33  # the side of the disc that stands for the brush


class Trail(NamedTuple):
    """A stroke that is being painted, on the screen."""

    points: list[tuple[float, float]]
    size: int
    rgb: int


class Canvas:
    def __init__(self, subject: Subject, view: str, load: Loader) -> None:
        self._subject, self._load = subject, load
        self.lens, self.stage = Lens(subject.whole, subject.area), Stage(load)
        self.view = view
        self.comparing = False  # the original is shown, whatever the view
        self.split = 0.5  # of the photo's width on the screen
        self.streak: tuple[float, float, float, float] | None = None  # its ends on the screen, while it is drawn
        self.trail: Trail | None = None
        self.rings_marks = True
        self._kept: dict[str, tuple[object, Any]] = {}

    @property
    def shown(self) -> Rect:
        """The part of the screen that has the photo."""
        return overlap(self.lens.to_screen(self.lens.extent), self.lens.screen) or self.lens.screen

    @property
    def split_x(self) -> int:
        return self.shown.x + min(math.floor(self.split * self.shown.width), self.shown.width - 1)

    @property
    def navigator(self) -> Rect | None:
        """Where the small picture of the whole is, if the whole is not on show."""
        extent, screen = self.lens.extent, self.lens.screen
        if self.lens.visible == extent:
            return None
        shrink = INSET / max(extent.width, extent.height)
        _, _, width, height = scaled(extent._replace(x=0, y=0), shrink, shrink)
        return Rect(screen.width - MARGIN - width, screen.height - MARGIN - height, width, height)

    def items(self) -> list[Item]:
        items = self.photo()
        if not self.comparing:
            items += self._outlines() + self._divider() + self._streak() + self._trail()
        return items + self._navigator() + self._kernel()

    def photo(self) -> list[Item]:
        shown, view = self.shown, "before" if self.comparing else self.view
        if view != "split":
            return self._side(shown, after=view != "before")
        left = self.split_x - shown.x
        right = Rect(self.split_x, shown.y, shown.width - left, shown.height)
        return self._side(shown._replace(width=left), after=False) + self._side(right, after=True)

    def _side(self, clip: Rect, after: bool) -> list[Item]:
        lens, patches, items = self.lens, self.stage.patches, []
        if lens.visible not in patches:
            part = self._of_layer(lens.visible)
            place = lens.to_screen(scaled(part, *lens.scale))
            smooth = lens.zoom < 1 or lens.scale != (1, 1)
            key = self._subject.pixels, part, place[2:]
            layer = self._keep("backdrop", key, lambda: sketch(self._subject, part, place, self._load, smooth))
            items += painted([layer], place, clip)
        for region, patch in patches.items():
            items += painted(patch.after if after else patch.before, lens.to_screen(region), clip)
        return items

    def _of_layer(self, rect: Rect) -> Rect:
        """The layer's pixels under a part of the result."""
        (across, down), whole = self.lens.scale, self._subject.whole
        return overlap(grown(scaled(rect, 1 / across, 1 / down), int(across * down > 1)), whole) or whole

    def _keep(self, name: str, key: object, make: Callable[[], T]) -> T:
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = key, make()
        value: T = self._kept[name][1]
        return value

    def _found(self) -> Iterator[tuple[Pixels, bool]]:
        """What each step found, and whether its task takes a small picture of its own, such as a kernel."""
        for step in self.stage.findings.steps if self.stage.findings else ():
            if step.found and not step.untouched:
                yield step.found, any(Flag.OWN_SIZE in param.flags for param in tasks()[step.task].params.values())

    @property
    def found_marks(self) -> Pixels | None:
        over_the_layer = Shape(*self._subject.whole[2:], 1, Sample.U8)
        return next(
            (found for found, is_kernel in self._found() if not is_kernel and found.shape == over_the_layer), None
        )

    def _outlines(self) -> list[Item]:
        lens, whole, coverage, marks = self.lens, self._subject.whole, self._subject.coverage, self.found_marks

        def line(name: str, owner: object, mask: bytes, pattern: bytes) -> Picture:
            key = owner, lens.origin, lens.zoom, lens.scale, self.shown
            return self._keep(name, key, lambda: outline(mask, whole, lens, self.shown, pattern, self._load))

        items: list[Item] = []
        if coverage:
            items.append(line("selection", coverage, coverage.data, ANTS))
        if marks and self.rings_marks:
            items.append(line("marks", marks, marks.owner, MAGENTA))
        for (name, picture), pattern in zip(self._subject.painted.items(), itertools.cycle(PAINTS)):
            if picture in self.stage.pictures:
                covered = self._keep(f"covered by {name}", picture, partial(_last_channel, picture))
                items.append(line(f"painted {name}", picture, covered, pattern))
        return items

    def _trail(self) -> list[Item]:
        if self.trail is None:
            return []
        points, size, rgb = self.trail
        disc = self._keep("dab", (size, rgb), lambda: self._load(_disc(rgb), (DAB, DAB), (size, size), True))
        places = dict.fromkeys(
            Rect(round(x - size / 2), round(y - size / 2), size, size) for x, y in dabs(points, size)
        )
        return [Picture(disc, place, place, False) for place in places]

    def _divider(self) -> list[Item]:
        if self.view != "split":
            return []
        x, (_, top, _, height) = self.split_x, self.shown
        grip = Rect(x - 2, top + (height - GRIP) // 2, 5, GRIP)
        line: list[Item] = [Box(Rect(x, top, 1, height), WHITE)]
        if height < 4 * GRIP:  # More would hide the photo.
            return line
        tags = Tag("Before", x - MARGIN, top + MARGIN, True), Tag("After", x + MARGIN, top + MARGIN, False)
        return [*line, Box(grip, WHITE), *frame(grip, BLACK), *tags]

    def _streak(self) -> list[Item]:
        if self.streak is None:
            return []
        x, y, end_x, end_y = self.streak
        count = max(math.ceil(math.hypot(end_x - x, end_y - y)), 1)
        places = [(x + (end_x - x) * i / count, y + (end_y - y) * i / count) for i in range(count + 1)]
        dots = [Rect(round(u), round(v), 1, 1) for u, v in places]
        return [*(Box(grown(dot, 1), BLACK) for dot in dots), *(Box(dot, WHITE) for dot in dots)]

    def _navigator(self) -> list[Item]:
        place, extent = self.navigator, self.lens.extent
        if place is None:
            return []
        part = self._of_layer(extent)
        key = self._subject.pixels, part, place[2:]
        layer = self._keep("navigator", key, lambda: sketch(self._subject, part, place, self._load, True))
        shrink = place.width / extent.width, place.height / extent.height
        seen = moved(scaled(moved(self.lens.visible, -extent.x, -extent.y), *shrink), place.x, place.y)
        return [*painted([layer], place, place), *frame(place, BLACK), *frame(seen, WHITE)]

    def _kernel(self) -> list[Item]:
        kernel = next((found for found, is_kernel in self._found() if is_kernel), None)
        if kernel is None:
            return []
        width, height = kernel.shape[:2]
        grow = INSET * 0.75 / max(width, height)
        _, _, across, down = scaled(Rect(0, 0, width, height), grow, grow)
        place = Rect(MARGIN, self.lens.screen.height - MARGIN - down, across, down)
        image = self._keep("kernel", kernel, lambda: self._load(_brightest(kernel), (width, height), place[2:], False))
        tag = Tag("The blur", place.x, place.y - 3 * MARGIN, False)
        return [Picture(image, place, place, True), *frame(place, WHITE), tag]


def _last_channel(picture: Pixels) -> bytes:
    channels = picture.shape.channels
    return bytes(picture.owner[channels - 1 :: channels])


def _disc(rgb: int) -> bytes:
    disc = Pixels.blank(Shape(DAB, DAB, 4, Sample.U8))
    stamp(disc, DAB / 2, DAB / 2, DAB, rgb.to_bytes(3, "big") + b"\xff")
    return bytes(disc.owner)


def _brightest(grey: Pixels) -> bytes:
    """Stretches a small grey picture up to white, and lifts its faint parts."""
    peak = max(grey.owner) or 1
    levels = array("B", (round(255 * math.sqrt(max(value / peak, 0))) for value in grey.owner))
    return as_rgba(Pixels.of(grey.shape._replace(sample=Sample.U8), levels))
