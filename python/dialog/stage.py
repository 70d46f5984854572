"""Schedules the preview: asks the library for what is visible, a region at a time, and keeps what arrives."""

from __future__ import annotations

import dataclasses
import math
import threading

from .._binding.preview import Preview
from .._binding.report import Findings
from .._binding.request import Pixels, Rect
from .drawing import Loader
from .geometry import centre_of, overlap, window_in
from .job import Job
from .lens import Lens
from .patch import Patch

# The library keeps three results of a region in floats, so a view of more than this is cut into tiles.
MOST_PIXELS, TILE = 1_500_000, 768
GLIMPSE = 256  # the side of the first region after a change of settings, which comes soonest


def regions(visible: Rect, area: Rect) -> list[Rect]:
    """What to restore, from the middle outwards."""
    if visible.width * visible.height <= MOST_PIXELS:
        return [visible]
    across = range(visible.x // TILE * TILE, visible.x + visible.width, TILE)
    down = range(visible.y // TILE * TILE, visible.y + visible.height, TILE)
    tiles = [tile for y in down for x in across if (tile := overlap(Rect(x, y, TILE, TILE), area))]
    return sorted(tiles, key=lambda tile: math.dist(centre_of(tile), centre_of(visible)))


class Stage:
    def __init__(self, load: Loader) -> None:
        self._load = load
        self.patches: dict[Rect, Patch] = {}  # the oldest first
        self.findings: Findings | None = None
        self.preview: Preview | None = None
        self._job: Job | None = None
        self._zoom, self._detail = 1.0, False
        self._lingers = False
        self._wanted: list[Rect] = []
        self._queue: list[Rect] = []  # the preview is on the first
        self._drawn: int | None = None  # the serial

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    @property
    def pictures(self) -> list[Pixels]:
        """Those that the result on show was given."""
        return list(self._job.request.images.values()) if self._job else []

    def linger(self) -> None:
        """What is on show stays until the next job has something in its place."""
        self._lingers = True
        for patch in self.patches.values():
            patch.exact_for = None

    def rest(self) -> None:
        """Gives up a search of the photo that is still under way, until the next show. What has arrived stays."""
        if self.preview and self.findings is None:
            threading.Thread(target=self.preview.close).start()  # which waits for the search to stop
            self.preview, self._queue = None, []

    def show(self, job: Job, lens: Lens, detail: bool) -> None:
        old, visible = self._job, lens.visible
        same = old is not None and old.identity == job.identity
        if not same:
            self.findings = None
        lingers, self._lingers = self._lingers and old is not None and old.shape == job.shape, False
        if not (same or lingers) or lens.zoom != self._zoom:
            self.patches.clear()
        self.patches = {region: patch for region, patch in self.patches.items() if overlap(region, visible)}
        self._job, self._zoom, self._detail = job, lens.zoom, detail
        self._wanted = regions(visible, job.area)
        self._queue = [region for region in self._wanted if len(self._wanted) == 1 or not self._is_done(region)]
        if not same and visible.width * visible.height > 3 * GLIMPSE**2:
            self._queue.insert(0, window_in(visible, centre_of(visible), GLIMPSE, GLIMPSE))
        self._ask()

    def stop(self) -> None:
        if self.preview:
            self.preview.close()
        self.preview, self._queue = None, []
        self._job = self.findings = None
        self.patches = {}

    def poll(self) -> bool:
        """Takes what has arrived, and says whether there was any."""
        preview, job = self.preview, self._job
        if not (preview and job and self._queue):
            return False
        state, region = preview.poll(), self._queue[0]
        found = self.findings is None and (findings := preview.report()) is not None
        if found:
            self.findings = findings
        if state.waiting or state.serial == self._drawn:
            return found
        self._drawn = state.serial
        patch = self.patches.pop(region, None) or Patch(preview, job, region, self._zoom, self._load)
        patch.update(preview, self._detail)
        patch.exact_for = (job.controls, self._detail) if state.exact else None
        self.patches = {old: other for old, other in self.patches.items() if overlap(old, region) != old}
        self.patches[region] = patch
        if state.exact:
            del self._queue[0]
            self._ask()
        return True

    def _is_done(self, region: Rect) -> bool:
        patch = self.patches.get(region)
        return bool(self._job and patch and patch.exact_for == (self._job.controls, self._detail))

    def _ask(self) -> None:
        self._drawn = None
        if self._job and self._queue:
            self.preview = self.preview or Preview()
            self.preview.request(dataclasses.replace(self._job.request, region=self._queue[0]))
        else:
            self.patches = {region: patch for region, patch in self.patches.items() if region in self._wanted}
