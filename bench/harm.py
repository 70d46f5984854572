"""How often a task that is told nothing makes a picture worse, on the wide set's scoring part."""

import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import flowrestore

from . import wide
from .common import Row
from .wide import score

TASKS = ("auto", "denoise", "deblur", "descreen")
COUNTS = {"none": 200, "noise": 20, "jpeg": 20, "shake": 20} | dict.fromkeys(("soft", "mixed", "defocus", "screen"), 10)
MOST_LOSS = 1  # dB


def gain(picture: wide.Picture, task: str) -> float | None:
    """In dB, at t = 0. It is None if the picture was left alone."""
    reports: list[flowrestore.Report] = []
    result = flowrestore.restore(picture.pixels, task, 0, report=reports.append)
    if reports[0].untouched:
        return None
    if reports[0].found is None:
        return score.psnr(result, picture.truth) - score.psnr(picture.pixels, picture.truth)
    after, before = (score.aligned_psnr(p @ score.LUMA, picture.truth @ score.LUMA) for p in (result, picture.pixels))
    return after - before


def _listed(cases: list[str]) -> str:
    return "; ".join(case if count == 1 else f"{case} ({count})" for case, count in Counter(cases).items())


def rows() -> Iterator[Row]:
    photos = wide.photos_of(Path(os.environ["PHOTOS"]), "scoring")
    pictures = [wide.read(wide.written(photos, "scoring", n, harm)) for harm in COUNTS for n in range(COUNTS[harm])]
    good, damaged = [p for p in pictures if p.damage == "none"], [p for p in pictures if p.damage != "none"]
    yield "Task", "Undamaged, but changed", "Which", "Damaged: over 1 dB better", "Over 1 dB worse", "Which"
    for task in TASKS:
        changed = [p.kind for p in good if gain(p, task) is not None]
        gains = [gain(p, task) or 0 for p in damaged]
        harmed = [f"{p.kind}, {p.damage}" for p, change in zip(damaged, gains, strict=True) if change < -MOST_LOSS]
        helped = sum(change > MOST_LOSS for change in gains)
        yield (
            f"`{task}`",
            f"{len(changed)} of {len(good)}",
            _listed(changed),
            f"{helped} of {len(damaged)}",
            f"{len(harmed)} of {len(damaged)}",
            _listed(harmed),
        )
