"""Make the README's picture of three photos before and after, with the command at its defaults.

Usage: python demo/readme.py COMMAND SAMPLES FOLDER
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from prints import SIDE, old_print
from sheet import sheet

HEIGHT, SCALE, NOISE = 176, 4, 20


def main(command: str, samples: str, folder: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)

        def run(words: str, output: str) -> None:
            subprocess.run([Path(command).resolve(), *words.split(), "-o", output, "--force"], cwd=scratch, check=True)

        def panel(file: str, top: int) -> Image.Image:
            image = Image.open(scratch / file).convert("RGB")
            return image.resize((SIDE, SIDE * image.height // image.width)).crop((0, top, SIDE, top + HEIGHT))

        astronaut = Image.open(f"{samples}/astronaut.png")
        old_print(astronaut.crop((80, 0, 80 + SIDE, SIDE))).save(scratch / "scan.png")
        astronaut.crop((120, 10, 330, 220)).resize((SIDE // SCALE,) * 2).save(scratch / "small.jpg", quality=80)
        Image.open(f"{samples}/chelsea.png").crop((100, 0, 100 + SIDE, SIDE)).save(scratch / "cat.png")
        run(f"degrade denoise cat.png --noise {NOISE}", "noisy.png")

        before, after = {}, {}
        for label, file, task, top in (
            ("An old print", "scan.png", "oldphoto", 20),
            ("A small face", "small.jpg", f"upscale --scale {SCALE}", 62),
            ("A noisy photo", "noisy.png", "auto", 75),
        ):
            run(f"{task} {file}", "result.png")
            before[label], after[f"After {task}"] = panel(file, top), panel("result.png", top)
        rows = [np.asarray(sheet(panels, SIDE, 15)) for panels in (before, after)]
        Image.fromarray(np.vstack(rows)).save(Path(folder) / "before-after.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
