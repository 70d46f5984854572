"""Batches of damaged patches. They are made the same way for every device, in this process or in workers."""

import itertools
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import torch
from torch import nn

from . import deblurring, losses, noise, photos
from .losses import Batch
from .noise import Noisy
from .patches import Patches
from .spectrum import Floats

FINER_EVERY = 5  # one batch in this many trains the finer head
FINER_DRAWN = 0.12  # the share of its patches that are line art, where a halo shows most


class Curriculum(NamedTuple):
    """What a run trains on."""

    damage: noise.Spoiler
    rounds: float = 0.0  # the share of patches that are rounds of a deblurring
    finer: bool = False  # whether the finer head is trained


NOISES = {
    "mixed": Curriculum(noise.mixed, 0.1, finer=True),
    "noisy": Curriculum(noise.additive, 0.17),
    "lossy": Curriculum(noise.lossy, finer=True),
    "additive": Curriculum(noise.additive),
    "uniform": Curriculum(noise.uniform_time),
    "white": Curriculum(noise.any_time),
}
FLOWS = ("additive", "uniform", "white")  # those that have a flow in the paper's sense


def curriculum_for(net: nn.Module, name: str) -> Curriculum:
    """Only a network that knows mixed damage has a finer head, or can be told of a round."""
    return NOISES[name] if getattr(net, "finer", None) else Curriculum(NOISES[name].damage)


class Maker(Protocol):
    """What a trainer or a worker takes batches from."""

    size: int
    side: int
    rounds: int
    upright: bool

    def batches(self, rng: np.random.Generator, first: int = 1) -> Generator[Batch, Floats | None, None]: ...

    def answers(self, net: nn.Module, batch: Batch) -> Floats | None: ...


class Source:
    """Makes batches from a folder's training photos.

    A deblurring's next round starts from the network's answer to the last one. The network may be in another
    process, so the rounds lead each batch, and whoever takes the batch sends back `answers` to them.
    """

    def __init__(
        self, folder: Path, curriculum: Curriculum, size: int, side: int, augment: bool = True, upright: bool = False
    ) -> None:
        pictures = photos.load(photos.find(folder, held_out=False), side * (1 + curriculum.finer))
        self.curriculum, self.size, self.side, self.upright = curriculum, size, side, upright
        self.rounds = max(round(curriculum.rounds * size), 1) if curriculum.rounds else 0
        self.patches = Patches(pictures, side, augment, upright=upright)
        self.doubled = Patches(pictures, 2 * side, augment, FINER_DRAWN, upright)

    def batches(self, rng: np.random.Generator, first: int = 1) -> Generator[Batch, Floats | None, None]:
        """Endless batches, numbered from `first`."""
        deblurrings = [self._deblurrings(rng) for _ in range(self.rounds)]
        rounds = [next(each) for each in deblurrings]
        for number in itertools.count(first):
            if self.curriculum.finer and number % FINER_EVERY == 0:
                yield stacked([noise.quartered(rng, self.doubled.draw(rng)) for _ in range(self.size)])
                continue
            others = [self.curriculum.damage(rng, self.patches.draw(rng)) for _ in range(self.size - self.rounds)]
            answers = yield stacked(rounds + others)
            if answers is not None:
                rounds = [each.send(answer) for each, answer in zip(deblurrings, answers, strict=True)]

    def _deblurrings(self, rng: np.random.Generator) -> Generator[Noisy, Floats, None]:
        while True:
            yield from deblurring.rounds(rng, self.patches.draw(rng))

    @torch.no_grad()
    def answers(self, net: nn.Module, batch: Batch) -> Floats | None:
        """The network's results for a batch's rounds, [N, H, W, 3], if it has any."""
        if not self.rounds or batch.clean.shape != batch.x.shape:
            return None
        rounds = Batch(*(field[: self.rounds] for field in batch))
        return np.asarray(losses.denoised(net, rounds, rounds.s).permute(0, 2, 3, 1).cpu())


def stacked(samples: Sequence[Noisy]) -> Batch:
    """Laid out channels last."""
    clean, noisy, sigma, conditioning = (torch.from_numpy(np.array(c, np.float32)) for c in zip(*samples, strict=True))
    s = 1 / (1 + sigma)
    return Batch(clean.permute(0, 3, 1, 2), (losses.per_sample(s) * noisy).permute(0, 3, 1, 2), s, conditioning)


def made_here(source: Maker, net: nn.Module, rng: np.random.Generator) -> Iterator[Batch]:
    """Endless batches on the network's device, each made when it is asked for."""
    device, batches, answers = next(net.parameters()).device, source.batches(rng), None
    while True:
        batch = Batch(*(field.to(device) for field in batches.send(answers)))
        yield batch
        answers = source.answers(net, batch)
