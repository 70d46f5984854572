"""From a picture's statistics to two verdicts and four curves. internal/estimate/fading applies them."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from .statistics import BLACKS, WHITES, describe

DEGREE = 4  # of each curve, between the picture's black and its white
WIDTH = 128
EDGE, LEAST_SPAN = 0.004, 0.05  # keep a curve's three parts from vanishing
USUAL_GAPS = (0.03, 0.24, 0.23, 0.23, 0.23, 0.04)  # between 0, the control points and 1


class Reading(NamedTuple):
    """The curves are for red, green and blue, and for luma, which serves a one-toned print."""

    odds: Tensor  # [N, 2]: the log odds of being faded, and of being one-toned
    ends: Tensor  # [N, 4, 2]: the levels that are the picture's black and white
    points: Tensor  # [N, 4, DEGREE + 1]: the rising control points of a Bézier curve between them


def apply(reading: Reading, levels: Tensor) -> Tensor:
    """Puts levels [N, 4, P] through the curves, which ease into 0 and 1 beyond their ends."""
    (low, high), points = reading.ends.split(1, 2), reading.points.split(1, 2)
    t = ((levels - low) / (high - low)).clamp(0, 1)
    s = 1 - t
    body = s * s * (s * (s * points[0] + 4 * t * points[1]) + 6 * t * t * points[2])
    body = body + t * t * t * (4 * s * points[3] + t * points[4])

    def eased(beyond: Tensor, room_in: Tensor, room_out: Tensor, gap: Tensor) -> Tensor:
        rise, t = DEGREE * gap / (high - low) * room_in, (beyond / room_in).clamp(0, 1)
        bent: Tensor = room_out * rise * t / (room_out * (1 - t) + rise * t + 1e-9)
        return bent

    toe = eased(low - levels, low, points[0], points[1] - points[0])
    whole: Tensor = body - toe + eased(levels - high, 1 - high, 1 - points[-1], points[-1] - points[-2])
    return whole


def _block() -> nn.Module:
    norm, first, second = nn.LayerNorm(WIDTH), nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)
    return nn.Sequential(norm, first, nn.GELU(), nn.Dropout(0.1), second)


class Regressor(nn.Module):
    """Takes what `describe` gives."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, statistics: Tensor) -> None:
        super().__init__()
        self.register_buffer("mean", statistics.mean(0))
        self.register_buffer("deviation", statistics.std(0) + 1e-4)
        self.first = nn.Linear(statistics.shape[1], WIDTH)
        self.blocks = nn.ModuleList([_block(), _block()])
        self.parts = [2, BLACKS, WHITES, DEGREE + 2, 4 * (DEGREE + 2)]
        self.last = nn.Linear(WIDTH, sum(self.parts))
        nn.init.zeros_(self.last.weight)

    def forward(self, statistics: Tensor, levels: Tensor) -> Reading:
        h = (statistics - self.mean) / self.deviation
        h = self.first(h.clamp(-5, 5) + (0.15 * torch.randn_like(h) if self.training else 0))
        for block in self.blocks:
            h = h + block(h)
        odds, blacks, whites, shared, own = self.last(h).split(self.parts, 1)
        low = (levels[..., :BLACKS] @ blacks.softmax(1)[..., None]).clamp(EDGE, 1 - EDGE - LEAST_SPAN)
        high = (levels[..., BLACKS : BLACKS + WHITES] @ whites.softmax(1)[..., None]).clamp(max=1 - EDGE)
        gaps = torch.tensor(USUAL_GAPS).log() + shared[:, None] + 0.5 * own.unflatten(1, (4, -1))
        points = (0.994 * gaps.softmax(2) + 0.001).cumsum(2)[..., :-1]
        return Reading(odds, torch.cat([low, torch.maximum(high, low + LEAST_SPAN)], 2), points)


class Panel(nn.Module):
    """The mean of several regressors' readings. Each alone knows the few photos too well, in a way of its own."""

    def __init__(self, members: list[Regressor]) -> None:
        super().__init__()
        self.members = nn.ModuleList(members)

    def forward(self, statistics: Tensor, levels: Tensor) -> Reading:
        readings = [member(statistics, levels) for member in self.members]
        return Reading(*(torch.stack(parts).mean(0) for parts in zip(*readings, strict=True)))


class Whole(nn.Module):
    """Takes a picture [1, 3, SIDE, SIDE] in [-1, 1], and gives the two odds, then each curve's ends and points."""

    def __init__(self, panel: Panel) -> None:
        super().__init__()
        self.panel = panel

    def forward(self, picture: Tensor) -> Tensor:
        odds, ends, points = self.panel(*describe((picture.clamp(-1, 1) + 1) / 2))
        return torch.cat([odds, torch.cat([ends, points], 2).flatten(1)], 1)
