"""The network: a U-Net of about 19,000 multiply-adds a pixel."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTHS = (16, 32, 48, 64, 96)
DEPTHS = (1, 3, 5, 3)  # below the top level; the lowest are cheap, and see how far a line runs
MULTIPLE = 2 ** (len(WIDTHS) - 1)


def _conv(inputs: int, outputs: int) -> nn.Conv2d:
    return nn.Conv2d(inputs, outputs, 3, padding=1)


def _normalised(conv: nn.Conv2d) -> nn.Module:
    """Without this the lower levels' units die, and the context with them. The exporter folds it away."""
    return nn.Sequential(conv, nn.BatchNorm2d(conv.out_channels, momentum=0.02))


class Finder(nn.Module):
    """Takes RGB in [-1, 1], and gives each pixel's log odds of being a mark."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = _conv(6, WIDTHS[0])
        self.downs = nn.ModuleList(_normalised(nn.Conv2d(a, b, 2, stride=2)) for a, b in pairwise(WIDTHS))
        self.encoders = nn.ModuleList(
            nn.ModuleList(_normalised(_conv(w, w)) for _ in range(n)) for w, n in zip(WIDTHS[1:], DEPTHS, strict=True)
        )
        self.ups = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in pairwise(WIDTHS))
        self.decoders = nn.ModuleList([_conv(WIDTHS[0], WIDTHS[0]), *(_normalised(_conv(w, w)) for w in WIDTHS[1:-1])])
        self.head = nn.Conv2d(WIDTHS[0], 1, 1)
        assert self.head.bias is not None
        nn.init.constant_(self.head.bias, -3)

    def forward(self, photo: Tensor) -> Tensor:
        # Faint marks on smooth ground matter as much as bold ones, so the detail is compressed.
        detail = 4 * (photo - functional.avg_pool2d(photo, 5, 1, 2, count_include_pad=False))
        planes = torch.cat([photo, detail / (0.3 + detail.abs()).sqrt()], 1)
        h, skips = self.stem(planes.contiguous(memory_format=torch.channels_last)).relu_(), []
        for down, convs in zip(self.downs, self.encoders, strict=True):
            skips.append(h)
            h = down(h).relu_()
            for conv in convs.children():
                h = h + conv(h).relu_()
        for level in reversed(range(len(skips))):
            h = functional.interpolate(self.ups[level](h), scale_factor=2.0) + skips[level]
            h = self.decoders[level](h).relu_()
        odds: Tensor = self.head(h)
        return odds
