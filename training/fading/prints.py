"""Made-up scans of prints, faded and sound, as the library samples them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

from ..draws import between
from ..photos import Pixels
from .dyes import LEVELS, fade, from_light, good_curves, on_film, to_light, toned
from .statistics import LUMA, SIDE

Planes = NDArray[np.float32]  # [3, SIDE, SIDE], from 0 to 1
REDUCED_SIDE = 2 * SIDE  # the library reduces a picture to about this, and then picks pixels
GREY = 2  # a colourfulness below which a view has no colours
PAIRS = 48  # the pixels of each scan that its curves are scored on
DOWN, ACROSS = np.mgrid[0 : 1 : SIDE * 1j, 0 : 1 : SIDE * 1j].astype(np.float32)


def colourfulness(view: Pixels) -> float:
    """The mean gap between a pixel's highest and lowest codes."""
    return float(np.ptp(view[:, ::8, ::8], axis=0).mean())


class Scan(NamedTuple):
    """What the network sees, and its answers: some pixels as they are and as they were, without marks or noise."""

    seen: Planes
    now: Planes
    once: Planes
    faded: bool
    one_toned: bool


class Prints:
    """Draws scans from groups of photos, each of which has a share of the draws."""

    def __init__(self, photos: list[list[Pixels]], shares: list[float], seed: int) -> None:
        self.rng = rng = np.random.default_rng(seed)
        self.groups, self.shares = [[self.sizes(p) for p in group] for group in photos], shares
        self.noise = (rng.normal(size=(32, 3, SIDE, SIDE)) + rng.normal(size=(32, 1, SIDE, SIDE))).astype(np.float32)
        self.cracks = [self.crack() for _ in range(200)]
        self.clouds = [self.cloud(3, 9) for _ in range(200)]
        self.mottles = [self.cloud(12, 48) + self.noise[n % 32, n % 3] * rng.uniform(0, 0.6) for n in range(200)]

    @staticmethod
    def sizes(photo: Pixels) -> list[Pixels]:
        image = Image.fromarray(photo)
        most = max(round(min(image.size) / REDUCED_SIDE), 1)
        copies = [image.reduce(n) for n in (max(most // 2, 1), most, most + 1)]
        copies.append(copies[1].filter(ImageFilter.GaussianBlur(1)))  # A small, soft print has lost its extremes.
        return [np.asarray(copy).transpose(2, 0, 1).copy() for copy in copies]

    def crack(self) -> Planes:
        rng, image = self.rng, Image.new("L", (3 * SIDE, 3 * SIDE))
        for _ in range(int(between(rng, 1, 16))):
            heading = rng.uniform(0, 7) + rng.normal(0, 0.25, int(between(rng, 2, 60))).cumsum()
            path = rng.uniform(0, 3 * SIDE, 2) + 7 * np.stack([np.cos(heading), np.sin(heading)], 1).cumsum(0)
            ImageDraw.Draw(image).line(path.ravel().tolist(), int(rng.uniform(130, 256)), int(between(rng, 1, 9)))
        drawn = np.asarray(image.resize((2 * SIDE, 2 * SIDE), Image.Resampling.BOX))[::2, ::2]
        return np.asarray(drawn / 255, np.float32)

    def cloud(self, fewest: int, most: int) -> Planes:
        coarse = self.rng.normal(size=(self.rng.integers(fewest, most),) * 2).astype(np.float32)
        return np.asarray(Image.fromarray(coarse).resize((SIDE, SIDE), Image.Resampling.BICUBIC))

    def view(self) -> Pixels:
        rng = self.rng
        group = self.groups[rng.choice(len(self.groups), p=self.shares)]
        photo = group[rng.integers(len(group))][rng.integers(4)]
        zoom = rng.uniform(0.25, 0.6) if rng.random() < 0.2 else 1
        for axis in (1, 2):
            length = max(
                (photo.shape[axis] - 1) * zoom * min(rng.uniform(0.5, 1.2), 1), min(SIDE, photo.shape[axis]) - 1
            )
            at = rng.uniform(0, photo.shape[axis] - 1 - length) + np.linspace(0, length, SIDE)
            photo = photo.take(at.astype(int), axis)
        # There are few photos, so they are varied until the network cannot know them by heart.
        if rng.random() < 0.12:
            photo = photo[rng.permutation(3)]
        if rng.random() < 0.4:
            grey = np.tensordot(LUMA, photo, 1)
            photo = (grey + rng.uniform(0.6, 1.25) * (photo - grey) + 0.5).clip(0, 255).astype(np.uint8)
        return photo

    def scene(self) -> Pixels:
        """A view, at times with a part of another one in it, which makes a scene that the network has not met."""
        rng, view = self.rng, self.view()
        if rng.random() < 0.35:
            other = self.view()
            if min(colourfulness(view), colourfulness(other)) > GREY:
                return np.where(self.clouds[rng.integers(200)] > rng.uniform(0, 0.8), other, view)
        return view

    def fog(self, scene: Planes) -> Planes:
        """Unlike fading, it thickens with distance, and is grey or a little blue."""
        rng = self.rng
        far = (1 - DOWN + 0.15 * self.clouds[rng.integers(200)]).clip(0, 1)
        clear = np.exp(-rng.uniform(0.05, 0.6) - rng.uniform(0.6, 2.5) * far)
        air = rng.uniform(0.6, 0.92) + rng.uniform(-0.01, 0.04) * np.array([-1, 0, 1], np.float32)[:, None, None]
        foggy: Planes = scene * clear + air * (1 - clear)
        return foggy

    def surround(self) -> Planes:
        """Where a margin with a straight or deckled edge, a torn corner or a missing flake hides the picture."""
        rng = self.rng
        rough = self.clouds[rng.integers(200)]
        kind = rng.random()
        if kind < 0.5:
            left, right, top, bottom = between(rng, 0.015, 0.13) * rng.uniform(0.6, 1.4, 4) * (rng.random(4) < 0.85)
            inside = np.minimum(
                np.minimum(ACROSS - left, 1 - right - ACROSS), np.minimum(DOWN - top, 1 - bottom - DOWN)
            )
            outside: Planes = (inside < rng.uniform(0, 0.01) * rough).astype(np.float32)
            return outside
        x, y = abs(ACROSS - rng.integers(2)), abs(DOWN - rng.integers(2))
        torn: Planes = (x / between(rng, 0.1, 0.5) + y / between(rng, 0.1, 0.7) < 1 + 0.1 * rough).astype(np.float32)
        return torn

    def on_table(self, scan: Planes, grey: bool) -> Planes:
        """What is left of a torn print, on a ground that has not aged with it and that it casts a shadow on."""
        rng, rough = self.rng, self.clouds[self.rng.integers(200)]
        depth = np.full_like(rough, np.inf)
        for angle in rng.uniform(0, 2 * np.pi, rng.integers(1, 4)):
            outwards = (np.cos(angle) * (ACROSS - 0.5) + np.sin(angle) * (DOWN - 0.5)) + 0.03 * rough
            depth = np.minimum(depth, np.quantile(outwards[::8, ::8], 1 - between(rng, 0.03, 0.2)) - outwards)
        cast = rng.normal(0, 0.02, 3) + rng.uniform(-0.03, 0.1) * np.array([0, 0.5, 1])
        ground = rng.uniform(0.5, 0.95) * (1 - cast * (not grey))[:, None, None]
        shadow = 1 - rng.uniform(0, 0.5) * np.exp(-abs(depth) / between(rng, 0.01, 0.12))
        return np.where(depth > 0, scan, ground * shadow).astype(np.float32)

    def silvered(self, scan: Planes) -> Planes:
        """Silver has come to the surface, or the tone was rubbed off: it varies in depth, but not in hue."""
        rng, luma = self.rng, np.tensordot(LUMA, scan, 1)
        broad, fine = self.clouds[rng.integers(200)], self.mottles[rng.integers(200)]
        shadows = ((np.median(luma[::4, ::4]) - luma) / (luma[::4, ::4].std() + 1e-3)).clip(0, 1.5)
        lost = rng.uniform(0, 0.2) * fine + rng.uniform(0, 0.15) * broad
        lost += rng.uniform(0, 0.4) * shadows * (0.5 + broad + 0.5 * fine).clip(0, 2)
        lost += self.cracks[rng.integers(200)] * rng.uniform(0, 1)
        silvered: Planes = scan + (luma - scan) * lost.clip(-0.5, 1)
        return silvered

    def spoil(self, scan: Planes, paper: Planes, one_toned: bool) -> Planes:
        """Adds what must not sway the curves."""
        rng, grey = self.rng, bool(np.ptp(scan[:, ::16, ::16], axis=0).max() == 0)

        def bare() -> Planes:
            yellowed = rng.uniform(0.88, 1) - rng.uniform(0, 1) ** 2 * np.array([0.02, 0.08, 0.25]) * (not grey)
            colour: Planes = yellowed.astype(np.float32)[:, None, None]
            return colour

        if not grey and rng.random() < (0.7 if one_toned else 0.15):  # It has not aged evenly.
            drift = rng.normal(0, between(rng, 0.002, 0.02 if one_toned else 0.012), (3, 1, 1)).astype(np.float32)
            scan = scan + drift * self.clouds[rng.integers(200)]
        if one_toned and not grey and rng.random() < 0.45:
            scan = self.silvered(scan)
        if one_toned and not grey and rng.random() < 0.5:
            stains = (self.clouds[rng.integers(200)] - rng.uniform(-0.5, 1)).clip(0, 1) * between(rng, 0.03, 0.5)
            scan = scan * (1 - stains * np.array([0.05, rng.uniform(0.1, 0.4), 1], np.float32)[:, None, None])
        if rng.random() < 0.3:
            scan = scan + self.cracks[rng.integers(200)] * (bare() - scan)
        for _ in range(rng.choice(3, p=[0.72, 0.22, 0.06])):
            ground = [bare(), paper, np.float32(1), np.float32(rng.uniform(0, 0.15))][
                rng.choice(4, p=[0.4, 0.3, 0.2, 0.1])
            ]
            scan = scan + self.surround() * (np.asarray(ground) - scan)
        if rng.random() < (0.2 if one_toned else 0.08):
            scan = self.on_table(scan, grey)
        if rng.random() < 0.5:
            noise = self.noise[rng.integers(32)]
            scan = scan + between(rng, 0.001, 0.015) * (
                noise[:1] if grey or (one_toned and rng.random() < 0.7) else noise
            )
        rounded: Planes = (255 * scan.clip(0, 1)).round() / 255
        return rounded

    def draw(self) -> Scan:
        rng, codes = self.rng, self.scene()
        # A view with no shadows, such as a sky, is far more often sound than faded.
        shadowless = codes[:, ::4, ::4].min(axis=(1, 2)).max() > 55
        faded, one_toned, once = rng.random() < (0.15 if shadowless else 0.55), rng.random() < 0.25, good_curves(rng)
        # A photo that was grey already has no colours to teach.
        one_toned |= colourfulness(codes) < GREY
        if one_toned:
            codes = np.tensordot(LUMA, codes, 1).round().astype(np.uint8)[None].repeat(3, 0)
            if rng.random() < 0.8:  # A printer chose the paper's grade to suit the negative.
                low, high = np.quantile(codes[0, ::2, ::2], [0.002, 0.998]) / 255
                once = np.interp(LEVELS, [low - 0.02, high + 0.02], [rng.uniform(0, 0.05), rng.uniform(0.9, 1)])[None]
            once = once[:1].repeat(3, 0)
        elif not faded and rng.random() < 0.15:  # a low sun, or lamplight
            once = from_light(to_light(once) * np.array([[1], [0.65], [0.3]]) ** rng.uniform(0.2, 1.2))
        elif rng.random() < 0.75:
            once = on_film(rng, once)
        if not faded and rng.random() < 0.15:  # low key
            once = once ** between(rng, 1.2, 2) * rng.uniform(0.5, 1)
        now = toned(rng, once) if one_toned and rng.random() < 0.7 else once
        if faded:
            now = fade(rng, now, one_toned)
            if one_toned and rng.random() < 0.25:  # scanned in grey
                now = (LUMA @ now)[None].repeat(3, 0)
        scan = np.stack([curve.take(plane) for curve, plane in zip(now.astype(np.float32), codes, strict=True)])
        if not faded and not one_toned and rng.random() < 0.08:
            scan = self.fog(scan)
        y, x = rng.integers(SIDE, size=(2, PAIRS))
        truth = np.take_along_axis(once, codes[:, y, x], 1).astype(np.float32) if faded else scan[:, y, x]
        paper = now[:, -1, None, None].astype(np.float32)
        return Scan(self.spoil(scan, paper, one_toned), scan[:, y, x], truth, faded, one_toned)
