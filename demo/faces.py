"""Make the picture of the guide to faces, with the command.

Usage: python demo/faces.py COMMAND SAMPLES FOLDER
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from sheet import sheet

SIDE, SMALL = 224, 56
RESULTS = {"faces=no, t=1": "--faces no -t 1", "t=0": "-t 0", "t=1": "-t 1"}


def main(command: str, samples: str, folder: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, portrait = Path(name), Image.open(f"{samples}/astronaut.png").crop((145, 30, 305, 190))
        portrait.resize((SMALL, SMALL)).save(scratch / "small.jpg", quality=80)
        panels: dict[str, Image.Image] = {"input": Image.open(scratch / "small.jpg").resize((SIDE, SIDE))}
        for label, flags in RESULTS.items():
            words = f"upscale small.jpg --scale {SIDE // SMALL} {flags} -o result.png --force"
            subprocess.run([Path(command).resolve(), *words.split()], cwd=scratch, check=True)
            panels[label] = Image.open(scratch / "result.png").convert("RGB")
        sheet(panels | {"original": portrait.resize((SIDE, SIDE))}, SIDE, 15).save(Path(folder) / "faces.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
