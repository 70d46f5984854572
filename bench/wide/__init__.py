"""A wide set of pictures, undamaged and damaged: the kinds that users bring, and that mislead an estimator.

Each picture follows from its part and its number. The two parts share no photo and no random number.
"""

import json
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image

from . import damage, graphics, scenes
from .canvas import Pixels, to_bytes
from .damage import Faults

Part = Literal["calibration", "scoring"]
SUFFIXES = {".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff"}
FOLDER = Path("build/bench/wide")
SIDES, SMALL_SIDES = (192, 256, 256, 320, 384), (96, 128, 160)
THUMBNAILS = 1000  # From this number on, the pictures are small and all of foliage.

# Each kind, with its share of the set in twentieths.
KINDS = {
    "photo": (scenes.photo, 7),
    "foliage": (scenes.foliage, 1),
    "shallow focus": (scenes.shallow_focus, 3),
    "pattern": (scenes.pattern, 2),
    "night sky": (scenes.night_sky, 1),
    "document": (graphics.document, 2),
    "screenshot": (graphics.screenshot, 1),
    "map": (graphics.street_map, 1),
    "drawing": (graphics.drawing, 1),
    "pixel art": (graphics.pixel_art, 1),
}


@dataclass(frozen=True)
class Picture:
    kind: str
    damage: str  # a key of damage.DAMAGES
    pixels: Pixels
    truth: Pixels
    faults: Faults


def photos_of(folder: Path, part: Part) -> list[Path]:
    """A third of the photos are for scoring. The name decides, so adding photos moves none across."""
    paths = sorted(p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES)
    paths = [p for p in paths if (zlib.crc32(p.name.encode()) % 3 == 0) == (part == "scoring")]
    if not paths:
        raise ValueError(f"{folder} has no photos for {part}: give a folder of some hundreds of clean ones")
    return paths


def kind_of(number: int) -> str:
    """Any twenty in a row have each kind's share."""
    kinds = [kind for kind, (_, share) in KINDS.items() for _ in range(share)]
    return kinds[number * 7 % len(kinds)] if number < THUMBNAILS else "foliage"


def picture(photos: list[Path], part: Part, number: int, harm: str) -> Picture:
    """One picture, with the damage that `harm` names."""
    rng = np.random.default_rng([zlib.crc32(part.encode()), zlib.crc32(harm.encode()), number])
    kind, side = kind_of(number), int(rng.choice(SIDES if number < THUMBNAILS else SMALL_SIDES))
    clean = KINDS[kind][0](rng, photos, side + 2 * damage.MARGIN)
    if rng.random() < 0.1:
        clean = np.repeat(clean @ [[0.299], [0.587], [0.114]], 3, axis=2)
    clean = to_bytes(clean)
    damaged, faults = damage.DAMAGES[harm](rng, clean.astype(np.float32))
    inner = (slice(damage.MARGIN, -damage.MARGIN),) * 2
    return Picture(kind, harm, to_bytes(damaged)[inner], clean[inner], faults)


def written(photos: list[Path], part: Part, number: int, harm: str) -> Path:
    """Where a picture is, with its truth and its facts beside it. It is made only if it is not there."""
    path = FOLDER / f"{part}-{harm}-{number:03}.png"
    if not path.with_suffix(".json").exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        made = picture(photos, part, number, harm)
        Image.fromarray(made.pixels).save(path, compress_level=1)
        Image.fromarray(made.truth).save(path.with_suffix(".truth.png"), compress_level=1)
        path.with_suffix(".json").write_text(json.dumps({"kind": made.kind, "damage": harm, **asdict(made.faults)}))
    return path


def read(path: Path) -> Picture:
    facts = json.loads(path.with_suffix(".json").read_text())
    pixels, truth = (np.asarray(Image.open(p)) for p in (path, path.with_suffix(".truth.png")))
    return Picture(facts.pop("kind"), facts.pop("damage"), pixels, truth, Faults(**facts))
