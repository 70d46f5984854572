"""Peak memory of the command on 100 megapixels."""

import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from . import common
from .common import Pixels, Row

WIDTH, HEIGHT = 12240, 8160
CELL = 600, 400  # a sample photo, which is damaged and then repeated


def _scratches(clean: Pixels) -> Pixels:
    y, x = np.indices(clean.shape[:2])
    return common.to_bytes(255 * (abs(x - 2 * y) < 4))


def _screened(clean: Pixels) -> Pixels:
    y, x = np.indices(clean.shape[:2])
    return common.to_bytes(clean + 20 * (np.cos(0.4 * np.pi * x) + np.cos(0.4 * np.pi * y))[..., None])


CASES: list[tuple[str, Callable[[Pixels], Pixels]]] = [
    ("denoise", common.noisy),
    ("auto", lambda clean: common.compressed(common.noisy(clean, 8))),
    ("deblur --gaussian 1.6", common.blurred),
    ("upscale", common.reduced),
    ("upscale --scale 4", lambda clean: common.reduced(clean, 4)),
    ("dejpeg", common.compressed),
    ("inpaint --mask mask.tif", np.asarray),
    ("dust", lambda clean: np.maximum(clean, _scratches(clean)[..., None])),
    ("descreen", _screened),
    ("colorize", np.asarray),
]


def _save(damage: Callable[[Pixels], Pixels], path: Path) -> int:
    """Returns the pixels' bytes."""
    cell = damage(common.large(*CELL))
    by = CELL[1] // len(cell)
    repeats = (HEIGHT // CELL[1] + 1, WIDTH // CELL[0] + 1, 1)[: cell.ndim]
    image = np.tile(cell, repeats)[: HEIGHT // by, : WIDTH // by]
    Image.fromarray(image).save(path)
    return image.nbytes


def rows() -> Iterator[Row]:
    yield "Task", "Peak MB beyond input and output (target 600)"
    with tempfile.TemporaryDirectory() as folder:
        mask = _save(_scratches, Path(folder) / "mask.tif")
        for task, damage in CASES:
            held = _save(damage, Path(folder) / "large.tif") + mask * ("mask" in task) + 3 * WIDTH * HEIGHT
            # A child of this process would be charged with the memory that it forked from.
            line = ["/usr/bin/time", "-f", "%M", str(Path("build/bin/flowrestore").resolve()), *task.split()]
            line += ["large.tif", "-o", "out.tif", "--force"]
            done = subprocess.run(line, check=True, capture_output=True, text=True, cwd=folder)
            if "left alone" in done.stdout + done.stderr:
                raise RuntimeError(f"{task} did no work")
            yield (
                f"`{task.removesuffix(' --mask mask.tif')}`",
                f"{(1024 * int(done.stderr.split()[-1]) - held) / 1e6:.0f}",
            )
