"""Train the colour guesser, and export it: python -m training.colours PHOTOS OUTPUT.onnx."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from .. import photos, small
from . import nibbles
from .backbone import SIDE, Backbone
from .head import Head, read
from .views import ANSWER_SIDE, group, is_colourful, view

BATCH, RATE, WEIGHT_DECAY = 16, 2e-3, 0.3
PIXELS, MOST_HINTS = 768, 24  # of each view, at each step
PARTNERS, ALIKE = 48, 0.025  # the pixels that each is compared with, and a distance in chroma
EVENNESS = 0.15  # the weight of blotches in the loss
CALIBRATION = 16  # views
GROUPS = 0.3  # views of portraits, for each view of a photo
# A hint has as much say as the guess where the squared distance between kinds is this. The library has it too.
KIND_REACH = 2.0
NEARNESS = 1.0  # what the same distance gains for each half of the photo between a pixel and the hint


class Examples(NamedTuple):
    """The backbone's features of some views, and their answers."""

    features: Tensor
    answers: Tensor


def examples(backbone: Backbone, pictures: list[photos.Pixels], each: int, faces: list[photos.Pixels]) -> Examples:
    rng = np.random.default_rng(0)
    views = [view(rng, picture, whole=n == 0) for picture in pictures for n in range(each)]
    views += [view(rng, group(rng, faces), False, 0.7) for _ in range(round(GROUPS * len(views)) if faces else 0)]
    return Examples(torch.cat([backbone(v.grey).half() for v in views]), torch.stack([v.answer for v in views]))


def blotchiness(guess: Tensor, truth: Tensor) -> Tensor:
    def apart(colours: Tensor) -> Tensor:
        return (colours[:, :, None] - colours[:, None, :PARTNERS]).square().sum(3)

    alike = (-apart(truth) / ALIKE**2).exp()
    return ((alike * apart(guess)).sum((1, 2)) / alike.sum((1, 2)) + 1e-8).sqrt()


def errors(head: Head, some: Examples, hints: int) -> Tensor:
    """[4, N]: each view's root mean square error in chroma, left grey, guessed, and with that many pixels hinted.

    The last is how much the guesses differ between pixels whose true colours are alike.
    """
    at = torch.randint(ANSWER_SIDE, (len(some.answers), PIXELS, 2))
    pixels = some.answers[torch.arange(len(at))[:, None], at[..., 1], at[..., 0]]
    places, chroma = (2 * at + 1) / ANSWER_SIDE - 1, pixels[..., 1:]
    values = read(head(some.features.float()), pixels[..., 0], places)
    guess, kinds = values[..., :2], values[..., 2:]
    apart = (kinds[:, :, None] - kinds[:, None, :hints]).square().sum(3)
    apart = apart + NEARNESS * torch.cdist(places, places[:, :hints])
    say = torch.cat([-apart, torch.full_like(apart[..., :1], -KIND_REACH - NEARNESS / 2)], 2).mul(3).softmax(2)
    hinted = say[..., :-1] @ chroma[:, :hints] + say[..., -1:] * guess.detach()
    misses = [(c - chroma).square().mean((1, 2)).sqrt() for c in (0 * guess, guess, hinted)]
    return torch.stack([*misses, blotchiness(guess, chroma)])


def fit(training: Examples, steps: int) -> Head:
    torch.manual_seed(0)
    head = Head()

    def loss_at(step: int) -> Tensor:
        rows = torch.randint(len(training.answers), (BATCH,))
        batch = Examples(training.features[rows], training.answers[rows])
        # The logarithm, as in PSNR, keeps a few garish photos from teaching garish guesses.
        _, guessed, hinted, blotchy = (errors(head, batch, 2 + step % MOST_HINTS) + 0.04).log().mean(1)
        loss: Tensor = (guessed + hinted + EVENNESS * blotchy) / 2
        return loss

    small.fit(head, loss_at, steps, RATE, WEIGHT_DECAY)
    return head


@torch.no_grad()
def report(head: Head, held_out: Examples) -> str:
    *misses, blotchy = errors(head, held_out, 8)
    grey, guessed, hinted = 20 * (2 / torch.stack(misses)).log10().mean(1)
    return (
        f"chroma's PSNR is {grey:.2f} dB left grey, {guessed:.2f} guessed and {hinted:.2f} with 8 hints; "
        f"like colours are guessed {127.5 * blotchy.mean():.1f} levels apart"
    )


def save(backbone: Backbone, rounded: list[tuple[Tensor, Tensor]], head: Head, path: Path) -> None:
    small.save(nn.Sequential(backbone, head), path, torch.zeros(1, 1, SIDE, SIDE), ("grey", "chart"), [])
    nibbles.pack(path, rounded)


def main() -> None:
    parser = small.command_line(__doc__, steps=1200)
    parser.add_argument("--views", type=int, default=5, help="of each photo; each takes 1 MB of memory")
    parser.add_argument("--faces", type=Path, help="a folder of square portraits")
    args = parser.parse_args()
    try:
        portraits = photos.load_split(args.faces, SIDE // 4) if args.faces else ([], [])
        faces, held_out_faces = (list(filter(is_colourful, side)) for side in portraits)
        training, held_out = (list(filter(is_colourful, side)) for side in photos.load_split(args.photos, SIDE // 2))
        if not training:
            raise ValueError(f"no training photo is in colour, and at least {SIDE // 2} pixels a side")
        backbone, rng = Backbone(), np.random.default_rng(0)
        sample = training[:: max(len(training) // CALIBRATION, 1)][:CALIBRATION]
        rounded = nibbles.coarsen(backbone, [view(rng, picture, whole=False).grey for picture in sample])
        head = fit(examples(backbone, training, args.views, faces), args.steps)
        save(backbone, rounded, head, args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if held_out:
        print("held out:", report(head, examples(backbone, held_out, 4, held_out_faces)))


if __name__ == "__main__":
    main()
