"""Make the manual's picture for each task, with the command.

Usage: python demo/tasks.py COMMAND SAMPLES FOLDER
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from sheet import psnr, sheet

SIDE = 192

# The photo and the corner of its crop, the flags that damage it, and those that restore it.
EXAMPLES = {
    "denoise": ("chelsea", (110, 50), "--noise 30", ""),
    "deblur": ("astronaut", (130, 20), "--shake 21 --noise 3", "--kernel damaged-kernel.png --noise 3"),
    "upscale": ("chelsea", (110, 50), "--scale 4", "--scale 4"),
    "inpaint": ("coffee", (370, 170), "--strokes 14", "--mask damaged-mask.png"),
    "dejpeg": ("astronaut", (130, 20), "--quality 12", ""),
    "colorize": ("astronaut", (130, 60), "", "--hints hints.png"),
    "phase": ("astronaut", (130, 20), "", ""),
}
RUNS = {"paper, t=0": "-t 0 --solver paper", "fast, t=0": "-t 0", "fast, t=1": "-t 1"}


def dabs(clean: Image.Image) -> Image.Image:
    """Colour hints: a grid of dabs, each the colour of the photo at its centre."""
    hints = Image.new("RGBA", clean.size)
    for y, x in np.mgrid[10:SIDE:19, 10:SIDE:19].reshape(2, -1).T.tolist():
        ImageDraw.Draw(hints).circle((x, y), 2, clean.getpixel((x, y)))
    return hints


def picture(command: Path, samples: Path, task: str, scratch: Path) -> Image.Image:
    def run(words: str, output: str) -> Image.Image:
        subprocess.run([command, *words.split(), "-o", output, "--force"], cwd=scratch, check=True)
        return Image.open(scratch / output).convert("RGB")

    photo, (left, top), damage, repair = EXAMPLES[task]
    clean = Image.open(samples / f"{photo}.png").convert("RGB").crop((left, top, left + SIDE, top + SIDE))
    clean.save(scratch / "clean.png")
    panels = {"input": run(f"degrade {task} clean.png {damage}", "damaged.png")}
    if task == "colorize":
        hints = dabs(clean)
        hints.save(scratch / "hints.png")
        panels["input"].paste(hints, mask=hints)
    for name, flags in list(RUNS.items())[task == "denoise" :]:  # which has only one solver
        result = run(f"{task} damaged.png {repair} {flags}", "result.png")
        # Fourier magnitudes cannot tell which way is up.
        decibels = max(psnr(np.asarray(result.rotate(angle)), np.asarray(clean)) for angle in (0, 180))
        panels[f"{name}   {decibels:.1f} dB"] = result
    return sheet(panels | {"original": clean}, SIDE, 15)


def main(command: str, samples: str, folder: str) -> None:
    for task in EXAMPLES:
        with tempfile.TemporaryDirectory() as scratch:
            picture(Path(command).resolve(), Path(samples), task, Path(scratch)).save(Path(folder) / f"{task}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
