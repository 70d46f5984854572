"""Fit the regression that reads a photo's noise: python -m training.estimator PHOTOS OUTPUT.json.

It runs `go`, from the checkout, for the library's own summary of each made-up photo.
"""

import argparse
import json
import subprocess
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from . import camera, photos
from .patches import Patches
from .spectrum import BANDS, SCALES, Floats, bands

SIDES = (64, 128, 192, 256, 320)
CLEAN, WHITE, GREY = 0.4, 0.15, 0.08  # shares of the examples; the rest are a camera's
FAINTEST = 0.002  # a band's deviation, below which errors matter less and less
WIDTH, EPOCHS = 40, 40


def example(rng: np.random.Generator, patches: Patches) -> tuple[Floats, Floats]:
    """A photo, and the bands of its noise, which are 0 if it is clean."""
    clean, kind = patches.draw(rng), rng.random()
    if kind > CLEAN + WHITE or rng.random() < 0.25:
        clean = camera.scene(rng, clean)
    if kind > CLEAN + WHITE:
        photo, deviations = camera.shot(rng, clean)
    else:
        field: Floats = rng.standard_normal(clean.shape) * (np.exp(rng.normal(-2.6, 0.9)) if kind > CLEAN else 0)
        photo = clean + field
        if rng.random() < 0.3:
            quality, subsampling = int(rng.integers(60, 98)), int(rng.integers(3))
            photo, field = (camera.jpeg(p, quality, subsampling) for p in (photo, field))
        deviations = bands(field) * (kind > CLEAN)
    if rng.random() < GREY:
        photo = photo.mean(axis=2, keepdims=True).repeat(3, axis=2)
        deviations = deviations * np.repeat([3**-0.5, 0], SCALES)
    return photo, deviations


def examples(pictures: list[photos.Pixels], count: int) -> tuple[Tensor, Tensor]:
    """Summaries of made-up photos, and their true bands."""
    rng, summaries, truths = np.random.default_rng(0), [], []
    sizes = [Patches(fit, side) for side in SIDES if (fit := [p for p in pictures if min(p.shape[:2]) >= side])]
    with subprocess.Popen(
        ["go", "run", "./internal/estimate/summarise"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as go:
        assert go.stdin and go.stdout
        for number in range(count):
            photo, deviations = example(rng, sizes[number % len(sizes)])
            go.stdin.write(len(photo).to_bytes(2, "little") + camera.to_bytes(photo).tobytes())
            go.stdin.flush()
            if summary := json.loads(go.stdout.readline()):
                summaries.append(summary)
                truths.append(deviations)
    return torch.tensor(summaries), torch.tensor(np.array(truths, np.float32))


def losses(outputs: Tensor, truths: Tensor) -> tuple[Tensor, Tensor]:
    """The error in the logarithm of noisy photos' bands, and in telling them from clean ones."""
    noisy = truths.any(1)
    error = (outputs[noisy, :BANDS].exp() + FAINTEST).log() - (truths[noisy] + FAINTEST).log()
    return error.abs().mean(), functional.binary_cross_entropy_with_logits(outputs[:, BANDS], noisy.float())


def fit(summaries: Tensor, truths: Tensor) -> nn.Sequential:
    """Three layers, which take the summaries as they are."""
    torch.manual_seed(0)
    first, last = nn.Linear(summaries.shape[1], WIDTH), nn.Linear(WIDTH, BANDS + 1)
    net = nn.Sequential(first, nn.ReLU(), nn.Linear(WIDTH, WIDTH), nn.ReLU(), last)
    nn.init.constant_(last.bias[:BANDS], -3)
    # The entries rise and fall together, and what matters is how they differ.
    mean, (variances, axes) = summaries.mean(0), torch.linalg.eigh(summaries.T.cov())
    whitening = axes * (variances + 0.3).rsqrt()
    inputs, optimiser = (summaries - mean) @ whitening, torch.optim.AdamW(net.parameters(), weight_decay=0.1)
    for epoch in range(EPOCHS):
        optimiser.param_groups[0]["lr"] = 5e-3 * (1 - epoch / EPOCHS)
        for rows in torch.randperm(len(inputs)).tensor_split(len(inputs) // 256 + 1):
            optimiser.zero_grad()
            torch.stack(losses(net(inputs[rows]), truths[rows])).sum().backward()
            optimiser.step()
    net.requires_grad_(False)
    first.weight.copy_(first.weight @ whitening.T)
    first.bias.sub_(first.weight @ mean)
    return net


def save(net: nn.Sequential, path: Path) -> None:
    """Each layer has a row for each output: the inputs' weights, then a bias."""
    layers = [torch.column_stack([m.weight, m.bias]) for m in net if isinstance(m, nn.Linear)]
    path.write_text(json.dumps([m.double().round(decimals=4).tolist() for m in layers], separators=(",", ":")) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photos", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--examples", type=int, default=24000)
    args = parser.parse_args()
    try:
        training, held_out = (photos.load(photos.find(args.photos, side), SIDES[0]) for side in (False, True))
        if not training:
            raise ValueError(f"no training photo is at least {SIDES[0]} pixels a side")
        net = fit(*examples(training, args.examples))
        save(net, args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if held_out:
        summaries, truths = examples(held_out, args.examples // 15)
        outputs = net(summaries)
        miss, wrong = losses(outputs, truths)[0].expm1(), ((outputs[:, BANDS] > 0) != truths.any(1)).float().mean()
        print(f"held out: bands off by {miss:.0%}; clean or noisy wrong in {wrong:.1%}")


if __name__ == "__main__":
    main()
