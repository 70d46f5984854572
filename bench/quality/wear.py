"""What time does to a print, and the masks that people paint. Pictures are square, and on the 0-255 scale."""

from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage

from ..wide.canvas import Random, Values
from .camera import to_linear, to_srgb


def _off_path(path: Values, side: int) -> Values:
    """True at the pixels that a path [2, N] does not visit."""
    return np.asarray(np.histogram2d(path[0], path[1], side, [[0, side]] * 2)[0] == 0)


def dusty(rng: Random, pixels: Values) -> Values:
    """Specks, hairs and hairline scratches, light or dark, with soft edges."""
    for _ in range(40):
        steps = int(rng.choice([4, 4, 12, 90, 300], p=[0.4, 0.3, 0.15, 0.1, 0.05]))
        turning = 0.01 if steps == 300 else 0.15
        heading = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, turning, steps))
        path = 0.5 * np.cumsum([np.sin(heading), np.cos(heading)], axis=1) + rng.uniform(0, len(pixels), (2, 1))
        if (outside := _off_path(path, len(pixels))).all():
            continue
        radius = rng.uniform(0.8, 3) if steps < 50 else rng.uniform(0.6, 1.1)
        cover = np.clip(radius + 0.5 - ndimage.distance_transform_edt(outside), 0, 1)
        cover = ndimage.gaussian_filter(cover, 0.5)[..., None] * rng.uniform(0.7, 1)
        pixels = pixels * (1 - cover) + cover * (250 if rng.random() < 0.7 else 10)
    return pixels


def cracked(rng: Random, pixels: Values, cracks: list[Path]) -> Values:
    """The paper shows through. Each file is the opacity of a real print's cracks."""
    side, sheet = len(pixels), Image.open(cracks[rng.integers(len(cracks))]).convert("L")
    zoom = max(side / min(sheet.size), 1) * rng.uniform(1, 1.2)
    size = round(zoom * sheet.width), round(zoom * sheet.height)
    cover = np.asarray(sheet.resize(size, Image.Resampling.BICUBIC)) / 255
    top, left = (rng.integers(length - side + 1) for length in cover.shape)
    cover = cover[top : top + side, left : left + side][:: rng.choice([-1, 1])]
    cover = np.rot90(cover, int(rng.integers(4)))[..., None]
    return np.asarray(pixels * (1 - cover) + cover * (242 - rng.uniform(0, 1) * np.array([4, 18, 55])))


def faded(rng: Random, photo: Values) -> Values:
    """Each dye loses a share of its density, one of them more than the others, and the paper yellows."""
    kept = rng.uniform(0.65, 0.9, 3)
    kept[rng.choice(3, p=[0.6, 0.2, 0.2])] *= rng.uniform(0.6, 0.85)
    stain = rng.uniform(0, 1) * np.array([0.03, 0.07, 0.2])
    return to_srgb((0.008 + 0.992 * to_linear(photo)) ** kept * 10**-stain)


def scratch_mask(rng: Random, side: int) -> Values:
    """Straight scratches and round spots."""
    rows, columns = np.mgrid[:side, :side]
    mask = np.zeros((side, side), bool)
    for _ in range(6):
        angle, (row, column) = rng.uniform(0, np.pi), rng.uniform(40, side - 40, 2)
        mask |= np.abs((rows - row) * np.cos(angle) + (columns - column) * np.sin(angle)) < 2
    for row, column in rng.uniform(16, side - 16, (8, 2)):
        mask |= np.hypot(rows - row, columns - column) < rng.uniform(3, 9)
    return mask


def object_mask(rng: Random, side: int) -> Values:
    """The outline of a thing that a person would paint over."""
    path = side / 2 + rng.uniform(-70, 70, 2)[:, None] + np.cumsum(rng.normal(0, 13, (2, 12)), axis=1)
    return np.asarray(ndimage.distance_transform_edt(_off_path(path, side)) < rng.uniform(24, 36))


def border_mask(side: int, width: int) -> Values:
    return np.pad(np.zeros((side - 2 * width,) * 2, bool), width, constant_values=True)
