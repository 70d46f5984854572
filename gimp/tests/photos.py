"""Small damaged photos, and what the command makes of them. Pixels are [row, column, channel]."""

import io
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import skimage.data
import tifffile
from PIL import Image, ImageFilter
from session import ROOT

ENDLESS_TASK = "deblur gaussian=2 solver=paper steps=1000"  # a minute or more, for tests that interrupt it


def clean(width=72, height=56):
    """Returns a cat's eye."""
    return skimage.data.chelsea()[85 : 85 + height, 135 : 135 + width].copy()


def portrait():
    """Returns NASA's astronaut, small. Her nose is at (32, 29)."""
    return np.array(Image.fromarray(skimage.data.astronaut()[8:232, 96:384]).reduce(4))


def noisy(pixels=None, sigma=20):
    pixels = clean() if pixels is None else pixels
    return np.clip(pixels + np.random.default_rng(0).normal(0, sigma, pixels.shape), 0, 255).round().astype(np.uint8)


def soft(pixels):
    return np.array(Image.fromarray(pixels).filter(ImageFilter.GaussianBlur(2)))


def compressed():
    file = io.BytesIO()
    Image.fromarray(clean()).save(file, "JPEG", quality=15)
    return np.array(Image.open(file))


def scratched():
    return np.maximum(clean(), box(20, 25, 30, 4))


def dusty():
    down, across = np.mgrid[:56, :72]
    specks = sum(np.clip(2.5 - np.hypot(across - x, down - y), 0, 1) for x, y in ((8, 9), (40, 30), (20, 47)))
    return (clean() + specks[..., None] * (250 - clean())).astype(np.uint8)


def grey(pixels):
    return pixels[..., 1:2].copy()


def with_alpha(pixels, alpha=255):
    return np.dstack([pixels, np.broadcast_to(alpha, pixels.shape[:2]).astype(np.uint8)])


def box(x, y, width, height, like=None):
    """Returns a mask that is white in a rectangle."""
    mask = np.zeros((*(clean() if like is None else like).shape[:2], 1), np.uint8)
    mask[y : y + height, x : x + width] = 255
    return mask


def strokes():
    """Returns colour hints for the usual photo."""
    hints = np.zeros((*clean().shape[:2], 4), np.uint8)
    hints[10:14, 8:30] = (200, 60, 40, 255)
    hints[40:44, 40:64] = (40, 90, 200, 255)
    return hints


def save(path, pixels):
    pixels = pixels[..., 0] if pixels.shape[2] == 1 else pixels
    if path.suffix == ".png":
        Image.fromarray(pixels).save(path)
    else:
        tifffile.imwrite(path, pixels, photometric="rgb" if pixels.ndim == 3 else "minisblack")
    return path


def command(pixels, task, t=0.5, flags=(), **images):
    """Returns the command's result for a task string that has no quotes."""
    first, *later = task.split(" then ")
    name, *parameters = [*first.split(), *(f"then={step}" for step in later)]
    suffix = ".png" if pixels.dtype == np.uint8 else ".tif"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parameters += [f"{key.replace('_', '-')}={save(folder / f'{key}.png', image)}" for key, image in images.items()]
        source, result = save(folder / f"in{suffix}", pixels), folder / f"out{suffix}"
        arguments = [name, source, "-o", result, "-t", str(t), *flags, *(f"--{p}" for p in parameters)]
        environment = os.environ | {"ORT_DISABLE_TELEMETRY": "1"}
        subprocess.run([ROOT / "build/bin/flowrestore", *arguments], check=True, env=environment)
        return np.atleast_3d(np.array(Image.open(result)) if suffix == ".png" else tifffile.imread(result))


def distance(a, b):
    """Returns the largest difference between two pictures."""
    assert a.shape == b.shape
    return np.abs(a.astype(float) - b).max()


def assert_restored(result, expected, original, tolerance=1):
    """Checks a result, and that leaving the original alone would not have passed."""
    assert distance(result, expected) <= tolerance
    assert original.shape != expected.shape or distance(original, expected) > 2 * tolerance


def to_linear(values):
    """Undoes sRGB's curve, on values from 0 to 1."""
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def from_linear(values):
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)
