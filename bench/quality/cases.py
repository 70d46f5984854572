"""What a case is: photos that are damaged in one way, and the command's words for each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image

from .. import wide
from ..wide.canvas import Random, Values


@dataclass(frozen=True)
class Sample:
    words: list[str | Values]  # the task and its flags; an array is given as a PNG file
    damaged: Values | Path
    truth: Values
    quality: float | None = None  # It is saved as a JPEG of this quality, or else as a PNG.


@dataclass(frozen=True)
class Sources:
    """The folders that were given, by the names of their flags."""

    folders: Mapping[str, Path]
    count: int  # of photos to take from a folder, evenly spread

    def crops(self, folder: str, side: int) -> list[Values]:
        files = [f for f in self.files(folder, "*") if f.suffix.lower() in wide.SUFFIXES and _least_side(f) >= side]
        if not files:
            raise ValueError(f"{self.folders[folder]} has no photo of at least {side}x{side}")
        return [centre(read(f), side) for f in files[:: max(1, len(files) // self.count)][: self.count]]

    def files(self, folder: str, pattern: str) -> list[Path]:
        if not (files := sorted(self.folders[folder].glob(pattern))):
            raise ValueError(f"nothing matches {self.folders[folder] / pattern}")
        return files


Maker = Callable[[Random, Sources], Iterator[Sample]]


@dataclass(frozen=True)
class Case:
    damage: str  # as the table names it
    samples: Maker
    needs: tuple[str, ...] = ("photos",)
    # The parts of a result and of its truth that are compared.
    scored: Callable[[Values, Values], tuple[Values, Values]] = field(default=lambda image, truth: (image, truth))


def captured(task: str, folder: str, within: str, reference: str) -> Maker:
    """Real shots, NAME_real.png, each beside its reference."""

    def samples(_: Random, sources: Sources) -> Iterator[Sample]:
        for shot in sources.files(folder, f"{within}*_real.*"):
            yield Sample([task], shot, read(shot.with_name(shot.name.replace("_real", reference))))

    return samples


def read(file: Path) -> Values:
    with Image.open(file) as image:
        return np.asarray(image.convert("RGB"), np.float64)


def _least_side(file: Path) -> int:
    with Image.open(file) as image:
        return min(image.size)


def centre(pixels: Values, side: int) -> Values:
    top, left = (pixels.shape[0] - side) // 2, (pixels.shape[1] - side) // 2
    return pixels[top : top + side, left : left + side]
