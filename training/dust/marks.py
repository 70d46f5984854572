"""Sheets of drawn damage. Each is a map of how much of a pixel is covered."""

import json
from pathlib import Path

import numpy as np

from ..draws import between
from ..spectrum import Floats
from .strokes import STEPS, Canvas, clouds, path, wander


def read_outlines(file: Path) -> list[list[Floats]]:
    """Polygons of real dust as complex points, grouped by kind. Each line has a "kind" and an "outline"."""
    kinds: dict[str, list[Floats]] = {}
    for mark in map(json.loads, file.read_text().splitlines()):
        if len(mark["outline"]) > 2:
            kinds.setdefault(mark["kind"], []).append(np.array(mark["outline"]) @ [1, 1j])
    return list(kinds.values())


def _softness(rng: np.random.Generator) -> float:
    return rng.uniform(0, 0.75) if rng.random() < 0.75 else rng.uniform(0.5, 1.5)


def dust(rng: np.random.Generator, side: int, outlines: list[list[Floats]]) -> Floats:
    """Specks and hairs, some of them real."""
    canvas, usual, count = Canvas(rng, side), rng.normal(0.35, 0.45), between(rng, 10, 80)
    for _ in range(int(count)):
        kind = rng.random()
        if outlines and kind < 0.2:
            group = outlines[rng.integers(len(outlines))]
            corners = group[rng.integers(len(group))]
            length = abs(corners - corners[0]).max() + 1
            canvas.shape(canvas.placed(corners * min(between(rng, 0.15, 0.8), 90 / length)), rng.uniform(0.7, 1))
        elif kind < 0.85:
            radius = np.clip(np.exp(rng.normal(usual, 0.4)), 0.5, 5)
            points = canvas.placed(path(rng, rng.exponential(1.5 * radius), rng.uniform(0.05, 0.5)))
            ragged = rng.uniform(0, 0.35) * rng.integers(2) * rng.normal(size=(3, len(points)))
            canvas.stroke(points + radius * (ragged[0] + 1j * ragged[1]), radius * np.exp(ragged[2]))
        else:
            points = canvas.placed(path(rng, between(rng, 8, 110), rng.uniform(0.03, 0.22)))
            swell = rng.uniform(0, 0.3) * rng.integers(2) * wander(rng, len(points), 15)
            canvas.stroke(points, np.exp(rng.normal(-0.25, 0.4) + swell))
    return canvas.cover(_softness(rng))


def scratches(rng: np.random.Generator, side: int) -> Floats:
    """Nearly straight lines. Those that a camera or a projector made run along the film, right across the frame."""
    canvas, along = Canvas(rng, side), rng.random() < 0.6
    for _ in range(rng.integers(2, 5)):
        length = 3 * side if along else between(rng, 30, 2 * side)
        points = path(rng, length, rng.uniform(0, 0.002 if along else 0.02))
        broken = rng.uniform(0, 0.6) * rng.integers(2) * abs(wander(rng, len(points), rng.uniform(3, 40)))
        canvas.stroke(canvas.placed(points, rng.normal(0, 0.02) if along else None), between(rng, 0.5, 1.5), 1 - broken)
    return canvas.cover(_softness(rng))


def cracks(rng: np.random.Generator, side: int) -> Floats:
    """Breaks in the emulsion: ragged, branched and interrupted, with crumbs and flakes along them."""
    canvas, radius = Canvas(rng, side), between(rng, 0.5, 2.1)
    for _ in range(rng.integers(2, 8)):
        points = path(rng, between(rng, 0.35, 2) * side, between(rng, 0.004, 0.05), between(rng, 0.08, 0.6))
        _crack(canvas, canvas.placed(points), radius * np.exp(rng.normal(0, 0.35)), 2)
    if rng.random() < 0.4:  # a web of hairlines
        for _ in range(rng.integers(4, 25)):
            points = path(rng, between(rng, 8, 90), 0.04, rng.uniform(0.1, 0.6))
            _crack(canvas, canvas.placed(points), between(rng, 0.15, 0.6), 1)
    for _ in range(rng.poisson(0.5)):
        _flake(canvas, canvas.anywhere(), between(rng, 2.5, 9))
    cover = canvas.cover(_softness(rng), rng.uniform(0.1, 0.8) * (rng.random() < 0.75))
    fibres = np.exp(rng.uniform(0, 0.35) * clouds(rng, side, rng.uniform(1.2, 4)))
    cover = cover * fibres * rng.uniform(0.9, 1.4)
    if rng.random() < 0.35:  # The paper is frayed, or scuffed, along one side.
        beside = np.roll(canvas.cover(rng.uniform(1.2, 2.5)), rng.integers(-3, 4, 2), (0, 1))
        tufts = (0.6 + 0.5 * clouds(rng, side, rng.uniform(1.3, 3)) + 0.5 * clouds(rng, side, 20)).clip(0)
        cover = np.maximum(cover, np.minimum(rng.uniform(0.7, 2) * beside, 0.6) * tufts)
    if rng.random() < 0.4:  # Only the deepest parts show.
        cover = (cover - rng.uniform(0.05, 0.25)) * 1.2
    return np.asarray(cover.clip(0, 1), np.float32)


def _crack(canvas: Canvas, points: Floats, radius: float, generations: int) -> None:
    rng, count = canvas.rng, len(points)
    swell = rng.uniform(0.15, 0.55) * wander(rng, count, rng.uniform(25, 120)) + rng.uniform(0.1, 0.4) * wander(
        rng, count, 6
    )
    taper = np.minimum(np.arange(count, 0, -1) / (0.3 * count), 1) ** 0.6
    radii = np.minimum(radius * np.exp(swell) * taper, 5)
    faded = rng.uniform(0, 0.5) * wander(rng, count, rng.uniform(20, 100)) + rng.uniform(0, 0.35) * wander(
        rng, count, 7
    )
    shades = rng.uniform(0.6, 1.1) + faded + 0.3 * swell
    canvas.stroke(points + 0.2 * radii * (rng.normal(size=(count, 2)) @ [1, 1j]), radii, shades)
    crumbs = rng.integers(count, size=rng.poisson(count * between(rng, 0.001, 0.04)))
    astray = (2 + radius) * (rng.normal(size=(len(crumbs), 2)) @ [1, 1j])
    canvas.stroke(points[crumbs] + astray, between(rng, 0.4, 1) * np.exp(rng.normal(0, 0.35, len(crumbs))), 0.8)
    if generations == 0:
        return
    for at in rng.integers(1, count, size=rng.poisson(count / STEPS * between(rng, 0.002, 0.025))):
        # Most branches leave at a shallow angle, and run beside the crack.
        heading = np.angle(points[at] - points[max(at - 12, 0)]) + rng.normal(0, rng.choice([0.3, 1.2]))
        branch = path(rng, between(rng, 5, 90), 0.03, rng.uniform(0.1, 0.5), heading + np.pi * rng.integers(2))
        _crack(canvas, points[at] + branch, radius * rng.uniform(0.3, 0.85), generations - 1)
    if radius > 0.7 and rng.random() < 0.3:
        _flake(canvas, points[rng.integers(count)], radius * between(rng, 1.5, 3.2))


def _flake(canvas: Canvas, centre: complex, radius: float) -> None:
    rng, corners = canvas.rng, 40
    reach = radius * np.exp(0.35 * wander(rng, corners, 6) + 0.2 * wander(rng, corners, 1.5))
    rim, stretch = reach * np.exp(2j * np.pi * np.arange(corners) / corners), rng.uniform(1, 1.7)
    rim = (rim.real * stretch + 1j * rim.imag / stretch) * np.exp(1j * rng.uniform(0, np.pi))
    canvas.shape(centre + rim, rng.uniform(0.75, 1))
