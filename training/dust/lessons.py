"""What the finder is shown at each step, and what its mistakes cost."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ..spectrum import Floats
from .scans import Scans

BATCH = 6
PLAIN_HARM = 0.03, 0.06  # of full scale, on smooth and on busy ground: a mark that stands out less counts for less
USUAL_SHARE = 0.06  # of a scan that is marked; where less is, each marked pixel counts for more


class Batch(NamedTuple):
    """Scans, stacked. The photo runs from -1 to 1."""

    photo: Tensor
    marked: Tensor
    harm: Tensor
    detail: Tensor
    patches: list[Floats]


def batch(scans: Scans, size: int) -> Batch:
    *parts, patches = zip(*(scans.draw() for _ in range(size)), strict=True)
    photo, marked, harm, detail = (torch.from_numpy(np.array(part, np.float32)) for part in parts)
    return Batch(2 * photo.permute(0, 3, 1, 2).contiguous() - 1, marked, harm, detail, list(patches))


def near(marked: Tensor, reach: int) -> Tensor:
    """The largest value within so many pixels."""
    for _ in range(reach):
        edged = functional.pad(marked, (1, 1, 1, 1))
        rows = edged[:, :-2].maximum(edged[:, 1:-1]).maximum(edged[:, 2:])
        marked = rows[..., :-2].maximum(rows[..., 1:-1]).maximum(rows[..., 2:])
    return marked


def loss(odds: Tensor, shown: Batch) -> Tensor:
    """Cross-entropy, weighed by the error that a mistake would leave: a bold mark missed, or a bold detail erased."""
    plain = (3 * shown.detail.mean((1, 2), keepdim=True)).clamp(*PLAIN_HARM)
    seen = (near(shown.harm, 1) / plain).clamp(max=1).square()
    missed = seen * (0.4 + 3 * shown.harm + 8 * shown.harm.square())
    missed *= (USUAL_SHARE / shown.marked.mean((1, 2), keepdim=True)).sqrt().clamp(0.7, 2.5)
    erased = 0.7 * (1 - 0.7 * near(shown.marked, 1)) + 6 * shown.detail + 20 * shown.detail.square()
    weights = torch.where(shown.marked > 0, missed, erased)
    return 10 * functional.binary_cross_entropy_with_logits(odds[:, 0], shown.marked, weights)


def lesson(finder: nn.Module, scans: Scans) -> Tensor:
    """One step's loss. The patch that raised the worst false alarm is kept, to be shown again."""
    shown = batch(scans, BATCH)
    odds = finder(shown.photo)
    alarms = ((odds[:, 0].detach() + 1).relu() * (1 - near(shown.marked, 2)) * shown.detail).sum((1, 2))
    if alarms.max() > 2:
        scans.misleading.append(shown.patches[int(alarms.argmax())])
    return loss(odds, shown)


@torch.no_grad()
def report(finder: nn.Module, shown: Batch) -> str:
    found = torch.cat([finder(part)[:, 0] for part in shown.photo.split(BATCH)]) > 0
    return (
        f"finds {shown.harm[found].square().sum() / shown.harm.square().sum():.1%} of the squared error, "
        f"and marks {found[near(shown.marked, 2) == 0].float().mean():.3%} of the clear pixels"
    )
