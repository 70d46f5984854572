"""Blur a photo, add noise and compress it; restore it with `auto`; and write a labelled sheet.

Usage: python demo/demo.py PHOTO SHEET
"""

import io
import sys

import flowrestore
import numpy as np
from PIL import Image, ImageFilter
from sheet import psnr, sheet

BLUR, NOISE, QUALITY = 1.1, 9, 60
SHOWN, ZOOM = (120, 40, 320, 240), 2  # the part that the sheet shows, and how much larger


def spoilt(photo: Image.Image) -> Image.Image:
    noisy = np.random.default_rng(0).normal(np.asarray(photo.filter(ImageFilter.GaussianBlur(BLUR))), NOISE)
    file = io.BytesIO()
    Image.fromarray(np.rint(noisy).clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=QUALITY)
    return Image.open(file)


def main(photo: str, sheet_path: str) -> None:
    original = Image.open(photo).convert("RGB")
    clean, damaged = np.asarray(original), np.asarray(spoilt(original))
    print(flowrestore.inspect(damaged))
    panels = {"input": damaged}
    for t, name in ((0, "t=0, faithful"), (0.5, "t=0.5"), (1, "t=1, detailed")):
        panels[name] = flowrestore.restore(damaged, "auto", t=t)

    labelled = {f"{name}   {psnr(p, clean):.1f} dB": Image.fromarray(p).crop(SHOWN) for name, p in panels.items()}
    print(*labelled, sep="\n")
    sheet(labelled, (SHOWN[2] - SHOWN[0]) * ZOOM, 22).save(sheet_path)
    print(f"wrote {sheet_path}")


if __name__ == "__main__":
    main(*sys.argv[1:])
