"""What a computer draws. Each maker gives an undamaged square of the side that is asked for."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .canvas import Random, Values, between, clouds, colour, to_bytes
from .scenes import photo

LETTERS = list("eeeeetttaaaoooiiinnnssshhrrddllcumwfgypbvk" + " " * 9 + ",T")


def _words(rng: Random, letters: int) -> str:
    return "".join(rng.choice(LETTERS, letters))


def _write(rng: Random, pen: ImageDraw.ImageDraw, at: Values, letters: int, size: float, ink: tuple[int, ...]) -> None:
    pen.text((float(at[0]), float(at[1])), _words(rng, letters), ink, ImageFont.load_default(size))


def document(rng: Random, _: list[Path], side: int) -> Values:
    """Lines of print: set or typed, plain or ruled, straight from a program or scanned askew."""
    size, page = between(rng, 7, 26), Image.new("L", (2 * side, 2 * side))
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(2 * size)
    typed, ruled, margin = rng.random() < 0.2, rng.random() < 0.2, rng.uniform(0, 0.4) * side
    for top in np.arange(0, 2 * side, 2 * size * rng.uniform(1.1, 1.8)):
        words = _words(rng, int(2.2 * side / size * (1 if rng.random() < 0.85 else rng.random())))
        for i, piece in enumerate(words if typed else [words]):
            pen.text((margin + 1.3 * size * i, float(top)), piece, 255, font)
        if ruled:
            pen.line((0, top, 2 * side, top), 160, 2)
    paper = np.full((side, side, 3), 255.0)
    if rng.random() < 0.6:
        page = page.rotate(rng.normal(0, 1), Image.Resampling.BILINEAR)
        paper = rng.uniform(190, 245) - rng.random() * np.array([0, 8, 30]) + 4 * clouds(rng, side, 150)[..., None]
    return np.asarray(paper * (1 - rng.uniform(0.7, 1) * np.asarray(page.reduce(2))[..., None] / 255))


def screenshot(rng: Random, photos: list[Path], side: int) -> Values:
    """Panels, rows of a list, labels and a thumbnail, all on whole pixels."""
    grounds, ink = ((225, 255), colour(rng, 0, 50)) if rng.random() < 0.6 else ((20, 55), colour(rng, 200, 255))
    image = Image.new("RGB", (side, side), colour(rng, *grounds))
    pen, pitch = ImageDraw.Draw(image), int(rng.choice([16, 20, 24, 32]))
    for left in range(0, side, int(rng.integers(90, 220))):
        pen.rectangle((left, 0, side, side), colour(rng, *grounds), (128, 128, 128))
        lined = rng.random() < 0.5
        for top in range(0, side, pitch):
            pen.rounded_rectangle((left + 4, top + 3, left + 14, top + 13), 2, colour(rng))
            _write(rng, pen, np.array([left + 20, top + 1]), int(rng.integers(3, 24)), pitch // 4 + 7, ink)
            if lined:
                pen.line((left, top, side, top), (150, 150, 150))
    if rng.random() < 0.5:
        image.paste(Image.fromarray(to_bytes(photo(rng, photos, side // 3))), (side // 2, int(rng.integers(side // 2))))
    return np.asarray(image)


def street_map(rng: Random, _: list[Path], side: int) -> Values:
    """Land, parks and water, with contours, a grid of streets and their names."""
    height = clouds(rng, 2 * side, side / 2) + 0.2 * clouds(rng, 2 * side, side / 10)
    tints = np.array([(170, 210, 225), colour(rng, 225, 245), (200, 225, 175)], np.uint8)
    land = tints[np.digitize(height, [-0.9, 0.7])]
    land[height * 5 % 1 < rng.choice([0, 0.1])] = (180, 150, 110)
    image, block = Image.fromarray(land), 2 * between(rng, 10, 50)
    pen, turn = ImageDraw.Draw(image), np.exp(1j * rng.uniform(0, np.pi) * rng.integers(2))
    for direction in (turn, 1j * turn):
        for offset in np.arange(-1.5 * side, 1.5 * side, block):
            ends = (rng.uniform(0, 3, 2) * [-side, side] + 1j * offset) * direction + side * (1 + 1j)
            line, width = [(end.real, end.imag) for end in ends], int(rng.choice([3, 3, 5, 9]))
            pen.line(line, (170, 165, 160), width + 3)
            pen.line(line, (250, 215, 130) if width > 5 else (255, 255, 255), width)
    for at in rng.uniform(0, 2 * side, (side // 16, 2)):
        _write(rng, pen, at, 9, rng.uniform(18, 28), (60, 60, 70))
    return np.asarray(image.reduce(2))


def drawing(rng: Random, _: list[Path], side: int) -> Values:
    """Flat shapes, outlines and hatching, with smooth or stepped edges."""
    fine = int(rng.choice([1, 3, 3]))
    image = Image.new("RGB", (side * fine,) * 2, colour(rng, int(rng.choice([0, 235, 255]))))
    pen, coloured = ImageDraw.Draw(image), rng.random() < 0.6
    for _shape in range(rng.integers(8, 40)):
        points = fine * (rng.uniform(0, side, 2) + rng.normal(0, side / 7, (4, 2)))
        fill, width, kind = colour(rng) if coloured else None, int(rng.integers(1, 3 * fine + 1)), rng.integers(3)
        if kind == 0:
            pen.ellipse([*points.min(axis=0), *points.max(axis=0)], fill, (0, 0, 0), width)
        elif kind == 1:
            pen.polygon(points.ravel().tolist(), fill, (0, 0, 0))
        else:
            step = fine * rng.uniform(2, 6, 2)
            for stroke in range(rng.integers(1, 20)):
                pen.line((points[:2] + stroke * step).ravel().tolist(), (20, 20, 20), fine)
    return np.asarray(image.reduce(fine))


def pixel_art(rng: Random, photos: list[Path], side: int) -> Values:
    """Large square pixels: a bar code's, or those of a photo in a few colours."""
    zoom = int(rng.choice([2, 3, 4, 4, 6, 8, 8, 16]))
    cells = side // zoom + 1
    if rng.random() < 0.4:
        inks = np.array([(0, 0, 0), (255, 255, 255)] if rng.random() < 0.6 else [colour(rng, 0, 90), colour(rng, 180)])
        small = inks[rng.integers(2, size=(cells, cells))]
    else:
        few = Image.fromarray(to_bytes(photo(rng, photos, cells))).quantize(int(between(rng, 3, 32)))
        small = np.asarray(few.convert("RGB"))
    return np.asarray(small.repeat(zoom, 0).repeat(zoom, 1)[:side, :side])
