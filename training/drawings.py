"""Synthetic patches for what photo collections lack: text, line art, patterns and flat areas."""

import string

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .photos import Pixels

OVERSAMPLING = 3  # drawn larger and reduced, for antialiased edges
LETTERS = list(string.ascii_letters + string.digits + " " * 8 + ".,-")


def gradient(rng: np.random.Generator, side: int) -> Pixels:
    """A flat colour or a gentle ramp, like a clear sky."""
    ramp = np.linspace(-1, 1, side)
    slope = rng.normal(0, 12, 2) * rng.integers(2)
    plane = slope[0] * ramp[:, None] + slope[1] * ramp[None, :]
    pixels = np.array(_colour(rng)) + plane[..., None] * rng.uniform(0.5, 1, 3)
    return np.asarray(np.clip(np.rint(pixels), 0, 255), dtype=np.uint8)


def drawing(rng: np.random.Generator, side: int) -> Pixels:
    """A pattern; or lines of text, or strokes and filled shapes, on a plain ground."""
    if rng.random() < 0.3:
        return _pattern(rng, side)
    large = side * OVERSAMPLING
    image = Image.new("RGB", (large, large), _colour(rng))
    pen = ImageDraw.Draw(image)
    if rng.random() < 0.5:
        size, ink = int(rng.integers(8, 36)) * OVERSAMPLING, _colour(rng)
        font = ImageFont.load_default(size)
        for top in range(-int(rng.integers(size)), large, size * 5 // 4):
            words = "".join(rng.choice(LETTERS, 3 * large // size + 2))
            pen.text((-int(rng.integers(size)), top), words, fill=ink, font=font)
    else:
        for _ in range(rng.integers(2, 10)):
            points = rng.uniform(-large / 2, 1.5 * large, (3, 2))
            box = [*points.min(axis=0), *points.max(axis=0)]
            width, kind = int(rng.integers(2, 14)), rng.integers(3)
            if kind == 0:
                pen.line(points.ravel().tolist(), fill=_colour(rng), width=width)
            elif kind == 1:
                pen.ellipse(box, outline=_colour(rng), width=width)
            else:
                pen.polygon(points.ravel().tolist(), fill=_colour(rng))
    return np.asarray(image.reduce(OVERSAMPLING))


def _pattern(rng: np.random.Generator, side: int) -> Pixels:
    """Stripes, rings or tiles. They fill the frame as noise does, and must not be taken for it."""
    fine = int(rng.choice([1, OVERSAMPLING]))  # Charts and pixel art are not antialiased.
    line = np.arange(side * fine, dtype=np.float32) / fine
    places = line + 1j * line[:, None] - complex(*rng.uniform(0, side, 2))
    places *= np.exp(1j * rng.uniform(0, np.pi) * rng.integers(2) - rng.uniform(np.log(4), np.log(48)))
    kind, inks = rng.integers(3), np.array([_colour(rng) for _ in range(rng.integers(2, 5))], np.uint8)
    if kind == 0:
        which = (np.floor(places.real) + np.floor(places.imag * rng.uniform(0.6, 1))) % len(inks)
    else:
        which = (places.real if kind == 1 else abs(places)) % 1 < rng.uniform(0.1, 0.5)
    return np.asarray(Image.fromarray(inks[which.astype(int)]).reduce(fine))


def _colour(rng: np.random.Generator) -> tuple[int, ...]:
    if rng.random() < 0.4:
        return (int(rng.choice([0, 20, 235, 255])),) * 3
    return tuple(int(c) for c in rng.integers(0, 256, 3))
