"""What a camera sees. Each maker gives an undamaged square of the side that is asked for."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage

from .canvas import Random, Values, between, blurred, clouds, colour, disc


def _part(rng: Random, path: Path, side: int, least: float, most: float) -> Values:
    """A square of a photo, reduced by a factor in that range if the photo is large enough."""
    with Image.open(path) as file:
        image = ImageOps.exif_transpose(file).convert("RGB")
    span = min(round(side * between(rng, least, most)), *image.size)
    left, top = (int(rng.integers(size - span + 1)) for size in image.size)
    box = (left, top, left + span, top + span)
    return np.asarray(image.resize((side, side), Image.Resampling.LANCZOS, box), np.float32)


def photo(rng: Random, photos: list[Path], side: int) -> Values:
    """It is reduced a little, which takes out most of any noise and JPEG of its own."""
    return _part(rng, photos[rng.integers(len(photos))], side, 1.3, 3)


def foliage(rng: Random, photos: list[Path], side: int) -> Values:
    """Fine texture from edge to edge: the busiest part of a few photos, each much reduced."""
    parts = [_part(rng, photos[i], side, 3, 6) for i in rng.integers(len(photos), size=4)]
    return max(parts, key=lambda part: float(np.quantile(abs(np.diff(part[..., 1])), 0.3)))


def shallow_focus(rng: Random, photos: list[Path], side: int) -> Values:
    """A sharp subject, or a sharp band of depth, and the rest out of focus or panned."""
    sharp, radius = photo(rng, photos, side), between(rng, 2.5, 10)
    y, x = np.mgrid[:side, :side] / side - rng.uniform(0.35, 0.65, (2, 1, 1))
    if rng.random() < 0.3:
        turn = rng.uniform(0, np.pi)
        depth = abs(x * np.cos(turn) + y * np.sin(turn)) / rng.uniform(0.06, 0.2) - 1
        near, far = depth.clip(0, 1)[..., None], (depth - 1).clip(0, 1)[..., None]
        halfway = sharp + near * (blurred(sharp, disc(radius / 2)) - sharp)
        return np.asarray(halfway + far * (blurred(sharp, disc(radius)) - halfway))
    kernel = disc(radius)
    if rng.random() < 0.2:
        kernel = np.pad(np.ones((1, 4 * int(radius) + 1)), ((2 * int(radius),) * 2, (0, 0)))
    ground = blurred(sharp if rng.random() < 0.6 else photo(rng, photos, side), kernel)
    outline = np.hypot(x, y * between(rng, 0.6, 1.6)) + 0.02 * clouds(rng, side, side / 8) < between(rng, 0.1, 0.3)
    subject = ndimage.gaussian_filter(outline.astype(np.float32), between(rng, 0.7, 8))[..., None]
    return np.asarray(ground + subject * (sharp - ground))


def pattern(rng: Random, photos: list[Path], side: int) -> Values:
    """Bricks, tiles, blinds or a fence, in slight perspective, over all of a photo or a part."""
    behind, period = photo(rng, photos, side), between(rng, 7, 40)
    y, x = np.mgrid[:side, :side].astype(np.float32)
    places = (x + 1j * y) * np.exp(1j * rng.choice([0, rng.normal(0, 0.04), rng.uniform(0, np.pi)]))
    places /= period * (1 + rng.choice([0, 0.05, 0.25]) * x / side)
    u, v = places.real, places.imag + rng.uniform(0, 0.04) * clouds(rng, side, 50)
    kind, width = rng.choice(["bricks", "bricks", "tiles", "blinds", "fence"]), rng.uniform(0.05, 0.16)
    across = u / 2.6 + np.floor(v) / 2 if kind == "bricks" else u
    gap = abs(v - np.rint(v))
    if kind != "blinds":
        gap = np.minimum(gap, abs(across - np.rint(across)) * (2.6 if kind == "bricks" else 1))
    joint = np.clip((width * (2 if kind == "blinds" else 1) - gap) * period + 0.5, 0, 1)[..., None]
    face = behind
    if kind != "fence":
        shades = rng.normal(1, rng.uniform(0.02, 0.15), (64, 64, 1))
        face = shades[np.floor(v).astype(int) % 64, np.floor(across).astype(int) % 64] * colour(rng, 60, 200)
        face = face + rng.uniform(0.15, 0.5) * (behind - behind.mean((0, 1)))
    wall = face + joint * (rng.choice([30, 200]) + 0.2 * behind - face)
    hidden = np.clip(40 * (clouds(rng, side, side / 3) - rng.uniform(0.3, 2.5)), 0, 1)[..., None]
    return np.asarray(wall + hidden * (behind - wall))


def night_sky(rng: Random, photos: list[Path], side: int) -> Values:
    """Stars and a faint glow, at times over a dark landscape."""
    count, points = round(side * side * between(rng, 0.001, 0.03)), np.zeros((side, side, 3), np.float32)
    rows, columns = rng.integers(side, size=(2, count))
    points[rows, columns] = 40 * (1 + rng.pareto(1.1, (count, 1))).clip(0, 150) * rng.uniform(0.8, 1.1, (count, 3))
    glow = sum(clouds(rng, side, side / n) / n for n in (2, 4, 8, 16)) * rng.uniform(2, 20) + np.zeros((side, side))
    sky = ndimage.gaussian_filter(points, (*[rng.uniform(0.5, 0.9)] * 2, 0)) + glow[..., None] + colour(rng, 10, 40)
    horizon = side * (rng.uniform(0.6, 1.2) + 0.04 * clouds(rng, side, 30)[0])
    land = np.clip(np.arange(side)[:, None] - horizon, 0, 1)[..., None]
    return np.asarray(sky + land * (0.25 * photo(rng, photos, side) - sky))
