"""Add noise to a photo, remove it through libflowrestore, and write a labelled sheet.

Usage: python demo/demo.py PHOTO SHEET
"""

import sys

import flowrestore
import numpy as np
from PIL import Image, ImageDraw, ImageFont

NOISE = 25
SHOWN, ZOOM = (120, 40, 320, 240), 2  # the part that the sheet shows, and how much larger
GAP, LABEL = 6, 40


def main(photo: str, sheet_path: str) -> None:
    clean = np.asarray(Image.open(photo).convert("RGB"))
    noisy = np.rint(np.random.default_rng(0).normal(clean, NOISE)).clip(0, 255).astype(np.uint8)
    panels = {"input": noisy}
    for t, name in ((0, "t=0, faithful"), (0.5, "t=0.5"), (1, "t=1, detailed")):
        panels[name] = flowrestore.restore(noisy, "denoise", t=t)

    side = (SHOWN[2] - SHOWN[0]) * ZOOM
    sheet = Image.new("RGB", (GAP + len(panels) * (side + GAP), GAP + side + LABEL), (32, 32, 32))
    for i, (name, pixels) in enumerate(panels.items()):
        psnr = 10 * np.log10(255**2 / np.mean((pixels - clean.astype(float)) ** 2))
        left = GAP + i * (side + GAP)
        sheet.paste(Image.fromarray(pixels).crop(SHOWN).resize((side, side), Image.Resampling.NEAREST), (left, GAP))
        label = f"{name}   {psnr:.1f} dB"
        ImageDraw.Draw(sheet).text((left + GAP, side + 2 * GAP), label, "white", ImageFont.load_default(22))
        print(label)
    sheet.save(sheet_path)
    print(f"wrote {sheet_path}")


if __name__ == "__main__":
    main(*sys.argv[1:])
