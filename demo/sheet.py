"""A row of labelled pictures."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

GAP = 6


def psnr(pixels: NDArray[np.uint8], clean: NDArray[np.uint8]) -> float:
    return float(10 * np.log10(255**2 / np.mean((pixels - clean.astype(float)) ** 2)))


def sheet(panels: dict[str, Image.Image], side: int, text: int) -> Image.Image:
    """Panels of one shape are enlarged to the width `side` without smoothing, and labelled at the size `text`."""
    height = max(side * panel.height // panel.width for panel in panels.values())
    row = Image.new("RGB", (GAP + len(panels) * (side + GAP), 3 * GAP + height + text), (32, 32, 32))
    for i, (label, panel) in enumerate(panels.items()):
        left = GAP + i * (side + GAP)
        row.paste(panel.resize((side, height), Image.Resampling.NEAREST), (left, GAP))
        ImageDraw.Draw(row).text((left + GAP, height + 1.5 * GAP), label, "white", ImageFont.load_default(text))
    return row
