"""How a print renders a scene, and how it fades, as tables [3, 256] from a photo's codes to levels from 0 to 1."""

import numpy as np
from numpy.typing import NDArray

from ..draws import between

Curves = NDArray[np.float64]
LEVELS = np.linspace(0, 1, 256)


def to_light(v: Curves) -> Curves:
    return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


def from_light(v: Curves) -> Curves:
    return np.where(v <= 0.0031308, v * 12.92, 1.055 * v ** (1 / 2.4) - 0.055).clip(0, 1)


def good_curves(rng: np.random.Generator) -> Curves:
    """Another camera's or film's rendering of a good photo."""
    light = to_light(LEVELS)[None] ** between(rng, 0.9, 1.1) * between(rng, 0.85, 1.3)
    flare = between(rng, 0.0005, 0.012) * (rng.random() < 0.6)
    return from_light(light * np.exp(rng.normal(0, 0.025, (3, 1))) + flare * np.exp(rng.normal(0, 0.12, (3, 1))))


def on_film(rng: np.random.Generator, curves: Curves) -> Curves:
    """Film has no automatic white balance, and labs printed on the warm side. Highlights still burn out to white."""
    balance = np.array([[1.05], [1], [0.8]]) ** rng.uniform(0, 1.6)
    return from_light(to_light(curves) * balance ** (1 - curves**8))


def toned(rng: np.random.Generator, curves: Curves) -> Curves:
    """Sepia for the most part, from faint to a deep red-brown, but also olive, purple and blue."""
    warm = np.array([-0.45, rng.normal(0.09, 0.14), 0.75])[:, None]
    warm *= rng.choice([1, 2, -1], p=[0.62, 0.3, 0.08])
    if rng.random() < 0.5:
        return from_light(to_light(curves) ** np.exp(warm * rng.uniform(0, 0.55)))
    # The tone lies in the shadows, the middle or both, and need not have one hue throughout.
    depth = np.interp(curves[0], [0, 0.15, 0.5, 0.8, 1], rng.uniform([0, 0.3, 0.5, 0.3, 0], [0.4, 1, 1, 1, 0.3]))
    toned: Curves = (
        curves - (warm + rng.normal(0, 0.12, (3, 1)) * (curves - 0.5)) * depth * rng.uniform(0, 0.22)
    ).clip(0, 1)
    return toned


def fade(rng: np.random.Generator, curves: Curves, silver: bool) -> Curves:
    """Dyes or silver lose density, the paper is stained, and a scanner adds its own glare and exposure."""
    deepest = between(rng, 0.002, 0.02)
    density = -np.log10(deepest + (1 - deepest) * to_light(curves))
    kept = np.full(3, 1 - 0.6 * rng.beta(1.6, 2.6))
    evenly = silver or rng.random() < 0.06
    kept *= np.exp(rng.normal(0, 0.015 if evenly else 0.09, 3))
    if not evenly and rng.random() < 0.8:  # Cyan goes first in the dark, and magenta in the light.
        kept[rng.choice(3, p=[0.5, 0.25, 0.25])] *= rng.uniform(0.5, 0.95)
    if rng.random() < 0.4:  # The thin parts and the dense ones need not lose the same share.
        full = -np.log10(deepest)
        density = full * (density / full) ** np.exp(rng.normal(0.03, 0.1) + rng.normal(0, 0.04 * (not evenly), (3, 1)))
    stain = rng.uniform(0, 1) ** 1.5 * np.array([0.05, 0.11, 0.32]) * np.exp(rng.normal(0, 0.3, 3))
    if not silver and rng.random() < 0.15:
        stain = rng.uniform(0, 0.25, 3)
    if silver:
        stain = stain * rng.choice([0, 1, 1.6]) + between(rng, 0.01, 0.3)
    light = 10 ** -(np.minimum(kept, 1)[:, None] * density + stain[:, None])
    if rng.random() < 0.3:
        light = (light + between(rng, 0.002, 0.05)) * between(rng, 0.65, 1.15)
    if rng.random() < (0.35 if silver else 0.1):  # The scanner's software has set the black by the darkest channel.
        black = light.min() * rng.uniform(0.6, 1.3 if silver else 1)
        light = np.maximum(light - black, 0) / (1 - black)
    return from_light(light)
