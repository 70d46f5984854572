"""From the backbone's features to a chart of colours and kinds. internal/estimate/colours reads it."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from .backbone import FEATURES, WIDTH

TONES = 5  # each cell answers for this many tones from black to white, so that colour follows edges within it
KINDS = 8  # the length of a vector that is alike for things of one colour
HIDDEN = 192
USUAL_CHROMA = 0.15  # in [-1, 1] units


class Head(nn.Module):
    """Gives [N, TONES * (2 + KINDS), CELLS, CELLS]: for each tone, Cb, Cr and the kind."""

    def __init__(self) -> None:
        super().__init__()
        self.colours = nn.Sequential(
            nn.Dropout2d(0.4), nn.Conv2d(FEATURES, HIDDEN, 1), nn.GELU(), nn.Conv2d(HIDDEN, TONES * 2, 3, padding=1)
        )
        self.kinds = nn.Sequential(nn.Dropout2d(0.2), nn.Conv2d(FEATURES, TONES * KINDS, 1))
        self.sharpness = nn.Parameter(torch.tensor(3.0))  # a logarithm

    def pooled(self, colours: Tensor, features: Tensor) -> Tensor:
        """Cells that look alike share their guesses, however far apart they are, so that one surface has one colour."""
        looks = functional.normalize(features[:, -WIDTH:].flatten(2), dim=1)
        shares = (self.sharpness.exp() * looks.transpose(1, 2) @ looks).softmax(1)
        return (colours.flatten(2) @ shares).reshape(colours.shape)

    def forward(self, features: Tensor) -> Tensor:
        parts = [USUAL_CHROMA * self.pooled(self.colours(features), features), self.kinds(features) / 2]
        return torch.cat([part.unflatten(1, (TONES, -1)) for part in parts], 2).flatten(1, 2)


def read(chart: Tensor, luma: Tensor, places: Tensor) -> Tensor:
    """[N, P, 2 + KINDS], for pixels with that luma [N, P] at those places [N, P, 2], both in [-1, 1]."""
    cells = functional.grid_sample(chart, places[:, None], padding_mode="border", align_corners=False)
    shares = (1 - ((luma[:, None] + 1) / 2 * (TONES - 1) - torch.arange(TONES)[:, None]).abs()).clamp(min=0)
    tones: Tensor = cells[:, :, 0].unflatten(1, (TONES, -1))
    return (tones * shares[:, :, None]).sum(1).transpose(1, 2)
