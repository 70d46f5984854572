"""Train the fading network, and export it: python -m training.fading PHOTOS OUTPUT.onnx --faces FACES."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from .. import photos, small, storage
from .network import Panel, Reading, Regressor, Whole, apply
from .prints import Prints
from .statistics import SIDE, describe, with_luma

MEMBERS, BATCH, RATE, WEIGHT_DECAY = 4, 256, 4e-3, 0.2
FACES_SHARE = 0.2
HELD_OUT_ONE_IN = 5  # more than the other trainers hold out, as a rate of 1% takes many photos to see
BARELY_FADED = 1.5e-3  # a squared error, 28 dB, below which either verdict is right
SOUND_WEIGHT = 0.15  # of a sound picture's curves, which serve only when the verdict is wrong
CLOSE_ENOUGH = 2e-4  # a squared error, 37 dB, beyond which there is little to gain


class Examples(NamedTuple):
    statistics: Tensor
    levels: Tensor
    now: Tensor
    once: Tensor
    kinds: Tensor  # [N, 2]: faded, and one-toned


def examples(prints: Prints, count: int) -> Examples:
    def some() -> Examples:
        seen, now, once, *kinds = (
            torch.from_numpy(np.array(p)) for p in zip(*(prints.draw() for _ in range(8)), strict=True)
        )
        return Examples(*describe(seen.float()), with_luma(now), with_luma(once), torch.stack(kinds, 1).float())

    return Examples(*map(torch.cat, zip(*(some() for _ in range(count // 8)), strict=True)))


def errors(reading: Reading, some: Examples) -> tuple[Tensor, Tensor]:
    """Each example's mean squared error in colour, and in luma."""
    squared = (apply(reading, some.now) - some.once).square().mean(2)
    return squared[:, :3].mean(1), squared[:, 3]


def fit(training: Examples, steps: int, seed: int) -> Regressor:
    torch.manual_seed(seed)
    net = Regressor(training.statistics)

    def loss_at(_: int) -> Tensor:
        rows = torch.randint(len(training.kinds), (BATCH,))
        batch = Examples(*(part[rows] for part in training))
        reading, (faded, one_toned) = net(batch.statistics, batch.levels), batch.kinds.T
        colour, luma = ((error + CLOSE_ENOUGH).log() for error in errors(reading, batch))
        curves = (1 - one_toned) * colour + (0.1 + 0.9 * one_toned) * luma
        harm = (batch.now - batch.once).square().mean(2)
        plain = 1 - faded * (torch.where(one_toned > 0, harm[:, 3], harm[:, :3].mean(1)) < BARELY_FADED)
        weights = torch.stack([plain, torch.ones(BATCH)], 1)
        verdicts = functional.binary_cross_entropy_with_logits(reading.odds, batch.kinds, weights)
        loss: Tensor = (curves * (faded + SOUND_WEIGHT * (1 - faded))).mean() + 2 * verdicts
        return loss

    small.fit(net, loss_at, steps, RATE, WEIGHT_DECAY)
    return net


@torch.no_grad()
def report(net: Panel, some: Examples) -> str:
    reading, (faded, one_toned) = net(some.statistics, some.levels), some.kinds.bool().T
    colour, luma = (-10 * error.log10() for error in errors(reading, some))
    before = -10 * (some.now - some.once)[faded & ~one_toned, :3].square().mean((1, 2)).log10()
    lines = [
        f"faded colour prints go from {before.mean():.2f} to {colour[faded & ~one_toned].mean():.2f} dB",
        f"one-toned prints reach {luma[faded & one_toned].mean():.2f} dB",
    ]
    for name, odds, truth in zip(("faded", "one-toned"), reading.odds.T, (faded, one_toned), strict=True):
        for least in range(-3, 5):
            right, wrong = ((odds[side] > least).float().mean() for side in (truth, ~truth))
            lines.append(f"log odds over {least}: {right:.1%} of the {name} prints, and {wrong:.1%} of the others")
    return "\n".join(lines)


def split(folder: Path) -> tuple[list[photos.Pixels], list[photos.Pixels]]:
    """The training photos, and the held-out ones."""
    found = photos.load(sorted(photos.find(folder, True) + photos.find(folder, False)), SIDE // 2)
    return [p for n, p in enumerate(found, 1) if n % HELD_OUT_ONE_IN], found[HELD_OUT_ONE_IN - 1 :: HELD_OUT_ONE_IN]


def main() -> None:
    parser = small.command_line(__doc__, steps=5000)
    parser.add_argument("--faces", type=Path, help="a folder of portraits, to draw a fifth of the prints from")
    parser.add_argument("--prints", type=int, default=160_000, help="how many to make up")
    args = parser.parse_args()
    folders, shares = (
        ([args.photos, args.faces], [1 - FACES_SHARE, FACES_SHARE]) if args.faces else ([args.photos], [1.0])
    )
    try:
        training, held_out = zip(*map(split, folders), strict=True)
        if not all(training):
            raise ValueError(f"a folder has no training photo of at least {SIDE // 2} pixels a side")
        shown = examples(Prints(list(training), shares, 0), args.prints)
        net = Panel([fit(shown, args.steps, seed) for seed in range(MEMBERS)])
        small.save(Whole(net).eval(), args.output, torch.zeros(1, 3, SIDE, SIDE), ("picture", "reading"), [])
        storage.halve_file(args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if all(held_out):
        print("held out:", report(net, examples(Prints(list(held_out), shares, 1), args.prints // 20 + 8)), sep="\n")


if __name__ == "__main__":
    main()
