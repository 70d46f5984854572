"""A folder of clean photos, split into training and held-out sets."""

import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

Pixels = NDArray[np.uint8]  # [H, W, 3]

SUFFIXES = {".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff", ".bmp"}
HELD_OUT_ONE_IN = 16


def is_held_out(path: Path) -> bool:
    """Decide by name alone, so that adding photos never moves one across the split."""
    return zlib.crc32(path.name.encode()) % HELD_OUT_ONE_IN == 0


def find(folder: Path, held_out: bool) -> list[Path]:
    """List one side of the split, from the folder and all below it."""
    paths = sorted(p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES)
    if not paths:
        raise ValueError(f"no photos in {folder} (looked for {', '.join(sorted(SUFFIXES))})")
    return [p for p in paths if is_held_out(p) == held_out]


def read(path: Path) -> Pixels:
    """Decode a photo as upright 8-bit RGB."""
    try:
        with Image.open(path) as file:
            image = ImageOps.exif_transpose(file)
            if image.mode.startswith("I"):  # Pillow would clip 16-bit grey, not scale it.
                image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
            return np.asarray(image.convert("RGB"))
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error}") from error


def load(paths: list[Path], smallest: int) -> list[Pixels]:
    """Decode the photos whose shorter side is at least `smallest`."""
    return [p for p in map(read, paths) if min(p.shape[:2]) >= smallest]


def load_split(folder: Path, smallest: int) -> tuple[list[Pixels], list[Pixels]]:
    """The training photos, and the held-out ones."""
    return load(find(folder, held_out=False), smallest), load(find(folder, held_out=True), smallest)
