"""Score a network's denoising on held-out photos: python -m training.evaluate MODEL PHOTOS."""

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from . import networks, photos
from .conditioning import CLIPPED, ENTRIES

SIDE = 192
LEVELS = (15, 25, 50)  # on the 0-255 scale


def crops(folder: Path, side: int = SIDE) -> Tensor:
    """The centres of the held-out photos, [N, 3, side, side] in [-1, 1]."""
    centres = []
    for photo in photos.load(photos.find(folder, held_out=True), side):
        top, left = ((n - side) // 2 for n in photo.shape[:2])
        centres.append(photo[top : top + side, left : left + side])
    pixels = np.array(centres, np.float32).reshape(-1, side, side, 3)
    return torch.tensor(pixels).permute(0, 3, 1, 2) / 127.5 - 1


@torch.no_grad()
def denoise(net: nn.Module, clean: Tensor, level: float, lookahead: float) -> Tensor:
    """Add clipped white noise, the same each time, and remove it."""
    sigma = level / 127.5
    noise = torch.randn(clean.shape, generator=torch.Generator().manual_seed(0))
    s = torch.tensor([1 / (1 + sigma)], device=clean.device)
    noisy = s * (clean + sigma * noise.to(clean.device)).clamp(-1, 1)
    conditioning = torch.eye(ENTRIES, device=clean.device)[None, CLIPPED]
    results = [x + (1 - s) * net(x, s, s + lookahead * (1 - s), conditioning) for x in noisy.split(1)]
    return torch.cat(results).clamp(-1, 1)


def psnr(images: Tensor, clean: Tensor) -> float:
    """The mean over images, in dB."""
    return float((10 * torch.log10(4 / (images - clean).square().mean(dim=(1, 2, 3)))).mean())


def contrast_gap(images: Tensor, clean: Tensor) -> float:
    """How far the amount of fine detail is from the original's: 0 is the same.

    The Wasserstein distance between the distributions of log local contrast.
    """

    def contrast(batch: Tensor) -> Tensor:
        grey = batch.mean(1, keepdim=True)
        detail = grey[..., 1:-1, 1:-1] - functional.avg_pool2d(grey, 3, 1)
        return (functional.avg_pool2d(detail.square(), 4) + 1e-5).log().flatten(1).sort().values / 2

    return float((contrast(images) - contrast(clean)).abs().mean())


def report(net: nn.Module, clean: Tensor) -> str:
    """One line: PSNR at t=0 for each level, then both ends of the slider at the middle level."""
    faithful = [denoise(net, clean, level, 0) for level in LEVELS]
    detailed = denoise(net, clean, LEVELS[1], 1)
    return (
        f"t=0 {'/'.join(f'{psnr(f, clean):.3f}' for f in faithful)} dB, "
        f"contrast gap {contrast_gap(faithful[1], clean):.3f}; "
        f"t=1 {psnr(detailed, clean):.3f} dB, contrast gap {contrast_gap(detailed, clean):.3f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="a checkpoint, or a model exported from one")
    parser.add_argument("photos", type=Path)
    args = parser.parse_args()
    try:
        net = networks.read(args.model).net
        clean = crops(args.photos, getattr(net, "size", SIDE))
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if not len(clean):
        parser.exit(1, f"no photo in {args.photos} is both held out and large enough\n")
    print(report(net, clean))


if __name__ == "__main__":
    main()
