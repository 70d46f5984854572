"""Make the picture of the guide to old prints, with the command.

Usage: python demo/prints.py COMMAND SAMPLES FOLDER
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from sheet import sheet

SIDE = 288
RESULTS = {"oldphoto": [], "oldphoto --colorize yes": ["--colorize", "yes"]}


def old_print(photo: Image.Image) -> Image.Image:
    """A faded, soft and grainy sepia print on embossed paper, with specks, a hair and cracks."""
    rng = np.random.default_rng(0)
    marks = Image.new("L", (4 * SIDE,) * 2)
    pen = ImageDraw.Draw(marks)
    for x, y, radius in rng.uniform((0, 0, 4), (4 * SIDE, 4 * SIDE, 10), (25, 3)).tolist():
        pen.circle((x, y), radius, 255)
    pen.arc((100, 760, 420, 1000), 20, 200, 255, 6)
    for start, step in (((900, 0), (-3, 20)), ((0, 330), (20, 3))):
        path = start + np.cumsum(rng.normal(step, 7, (60, 2)), axis=0)
        for ends in np.hstack([path[:-1], path[1:]]).tolist():
            pen.line(ends, int(rng.uniform(170, 255)), int(rng.uniform(4, 9)))
    cover = np.asarray(marks.reduce(4)) / 255
    down, across = np.mgrid[:SIDE, :SIDE]
    paper = 0.015 * sum(np.cos(across * np.cos(angle) + down * np.sin(angle)) for angle in (0.2, 1.25, 2.3))
    grey = np.asarray(photo.convert("L").filter(ImageFilter.GaussianBlur(0.9))) / 480 + 0.3
    grey = (grey + (0.95 - grey) * cover + paper + rng.normal(0, 0.015, grey.shape)).clip(0, 1)[..., None]
    return Image.fromarray((255 * (grey + grey * (1 - grey) * [0.3, -0.05, -0.5])).astype(np.uint8))


def main(command: str, samples: str, folder: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        old_print(Image.open(f"{samples}/astronaut.png").crop((80, 0, 80 + SIDE, SIDE))).save(scratch / "scan.png")
        panels: dict[str, Image.Image] = {"The scan": Image.open(scratch / "scan.png")}
        for label, flags in RESULTS.items():
            words = ["oldphoto", "scan.png", *flags, "-o", "result.png", "--force"]
            subprocess.run([Path(command).resolve(), *words], cwd=scratch, check=True)
            panels[label] = Image.open(scratch / "result.png").convert("RGB")
        sheet(panels, SIDE, 15).save(Path(folder) / "prints.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
