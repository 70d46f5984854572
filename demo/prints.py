"""Make the pictures of the guide to old prints, with the command.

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
STEPS = {
    "flat": "descreen scan.png",
    "mended": "dust flat.png --save-found marks.png",
    "clean": "auto mended.png",
    "colour": "colorize clean.png",
}


def old_print(photo: Image.Image) -> Image.Image:
    """A soft, grainy sepia print on embossed paper, with specks, a hair and a scratch."""
    rng = np.random.default_rng(0)
    marks = Image.new("L", (4 * SIDE,) * 2)
    pen = ImageDraw.Draw(marks)
    for x, y, radius in rng.uniform((0, 0, 4), (4 * SIDE, 4 * SIDE, 10), (25, 3)).tolist():
        pen.circle((x, y), radius, 255)
    pen.arc((100, 760, 420, 1000), 20, 200, 255, 6)
    pen.line((900, 0, 760, 4 * SIDE), 230, 6)
    cover = np.asarray(marks.reduce(4)) / 255
    down, across = np.mgrid[:SIDE, :SIDE]
    paper = 0.025 * sum(np.cos(across * np.cos(angle) + down * np.sin(angle)) for angle in (0.2, 1.25, 2.3))
    grey = np.asarray(photo.convert("L").filter(ImageFilter.GaussianBlur(0.9))) / 300 + 0.05
    grey = (grey + (0.95 - grey) * cover + paper + rng.normal(0, 0.015, grey.shape)).clip(0, 1)[..., None]
    return Image.fromarray((255 * (grey + grey * (1 - grey) * [0.3, -0.05, -0.5])).astype(np.uint8))


def main(command: str, samples: str, folder: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        old_print(Image.open(f"{samples}/astronaut.png").crop((80, 0, 80 + SIDE, SIDE))).save(scratch / "scan.png")
        for output, words in STEPS.items():
            subprocess.run([Path(command).resolve(), *words.split(), "-o", f"{output}.png"], cwd=scratch, check=True)
        for row, names in {"mending": ("scan", "flat", "marks"), "finishing": ("mended", "clean", "colour")}.items():
            panels = {f"{name}.png": Image.open(scratch / f"{name}.png").convert("RGB") for name in names}
            sheet(panels, SIDE, 15).save(Path(folder) / f"prints-{row}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
