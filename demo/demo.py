"""Add noise to a photo, remove it through libflowrestore, and write a labelled sheet.

Usage: python demo/demo.py PHOTO SHEET
"""

import sys

import flowrestore
import numpy as np
from PIL import Image
from sheet import psnr, sheet

NOISE = 25
SHOWN, ZOOM = (120, 40, 320, 240), 2  # the part that the sheet shows, and how much larger


def main(photo: str, sheet_path: str) -> None:
    clean = np.asarray(Image.open(photo).convert("RGB"))
    noisy = np.rint(np.random.default_rng(0).normal(clean, NOISE)).clip(0, 255).astype(np.uint8)
    panels = {"input": noisy}
    for t, name in ((0, "t=0, faithful"), (0.5, "t=0.5"), (1, "t=1, detailed")):
        panels[name] = flowrestore.restore(noisy, "denoise", t=t)

    labelled = {f"{name}   {psnr(p, clean):.1f} dB": Image.fromarray(p).crop(SHOWN) for name, p in panels.items()}
    print(*labelled, sep="\n")
    sheet(labelled, (SHOWN[2] - SHOWN[0]) * ZOOM, 22).save(sheet_path)
    print(f"wrote {sheet_path}")


if __name__ == "__main__":
    main(*sys.argv[1:])
