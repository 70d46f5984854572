"""Train the damage estimator, and export it: python -m training.estimate_damage PHOTOS OUTPUT.onnx."""

from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from .. import photos, small, storage
from ..damage import compression_of
from ..spectrum import BANDS
from .examples import CELL, examples
from .network import COMPRESSION, NOISY, SIDE, SOFTNESS, DamageEstimator, with_floor

BATCH, RATE = 32, 3e-3
FAINTEST_NOISE, FAINTEST_COMPRESSION = 0.003, 0.01  # errors matter less and less below these
LEAST_SOFTNESS, LEAST_COMPRESSION = 0.3, compression_of(92)  # less is no fault


def inputs(patches: Tensor) -> Tensor:
    """Bytes, channels last, as the estimator takes them."""
    return patches.permute(0, 1, 4, 2, 3) / 127.5 - 1


def _miss(output: Tensor, truth: Tensor, faintest: float) -> Tensor:
    return ((output.exp() + faintest).log() - (truth + faintest).log()).abs()


def errors(outputs: Tensor, truths: Tensor) -> tuple[Tensor, Tensor]:
    """For noise, softness and compression: the error in its logarithm, and in deciding whether it is there.

    Softness counts in every photo, by its square: enlarging needs the mean even of a faint one.
    """
    sizes = torch.column_stack([truths[:, :BANDS].amax(1), truths[:, SOFTNESS], truths[:, COMPRESSION]])
    present, known = sizes > sizes.new_tensor([0, LEAST_SOFTNESS, LEAST_COMPRESSION]), ~sizes.isnan()
    truths = truths.nan_to_num()
    misses = [
        _miss(outputs[:, :BANDS], truths[:, :BANDS], FAINTEST_NOISE).mean(1),
        (outputs[:, SOFTNESS] - with_floor(truths[:, SOFTNESS]).log()).square(),
        _miss(outputs[:, COMPRESSION], truths[:, COMPRESSION], FAINTEST_COMPRESSION),
    ]
    noise, softness, compression = map(_mean, misses, (present[:, 0], known[:, 1], present[:, 2]))
    doubts = functional.binary_cross_entropy_with_logits(outputs[:, NOISY:], present.float(), reduction="none")
    return torch.stack([noise, (softness + 1e-6).sqrt(), compression]), _mean(doubts, known)


def _mean(values: Tensor, counted: Tensor) -> Tensor:
    return (values * counted).sum(0) / counted.sum(0).clamp(min=1)


def fit(patches: Tensor, truths: Tensor, steps: int) -> DamageEstimator:
    torch.manual_seed(0)
    estimator = DamageEstimator()

    def loss_at(step: int) -> Tensor:
        rows = torch.randint(len(patches), (BATCH,))
        batch = patches[rows].rot90(step, (2, 3)).flip([2] * (step // 4 % 2) + [4] * (step // 8 % 2))
        misses, doubts = errors(estimator(inputs(batch)), truths[rows])
        return misses @ misses.new_tensor([2, 3, 1]) + 0.7 * doubts.sum()

    small.fit(estimator, loss_at, steps, RATE)
    return estimator


@torch.no_grad()
def report(estimator: DamageEstimator, patches: Tensor, truths: Tensor) -> str:
    misses, doubts = errors(torch.cat([estimator(inputs(part)) for part in patches.split(BATCH)]), truths)
    rows = zip(("noise", "softness", "compression"), misses.expm1(), doubts, strict=True)
    return "; ".join(f"{name} off by {miss:.0%}, cross-entropy {doubt:.3f}" for name, miss, doubt in rows)


def save(estimator: DamageEstimator, path: Path) -> None:
    small.save(estimator, path, torch.zeros(1, 2, 3, SIDE, SIDE), ("patches", "reading"), [1])
    storage.halve_file(path)


def main() -> None:
    parser = small.command_line(__doc__, steps=7500)
    parser.add_argument("--examples", type=int, default=50000, help="each takes 50 kB of memory")
    args = parser.parse_args()
    try:
        training, held_out = photos.load_split(args.photos, 2 * CELL)
        patches, truths = map(torch.from_numpy, examples(training, args.examples, 0))
        estimator = fit(patches, truths, args.steps)
        save(estimator, args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if held_out:
        patches, truths = map(torch.from_numpy, examples(held_out, args.examples // 20 + 1, 1))
        print("held out:", report(estimator, patches, truths))


if __name__ == "__main__":
    main()
