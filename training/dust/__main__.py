"""Train the dust finder, and export it: python -m training.dust PHOTOS OUTPUT.onnx."""

from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor
from torch.nn import functional

from .. import photos, small, storage, winograd
from ..spectrum import Floats
from .finder import MULTIPLE, Finder
from .scans import SIDE, Scans

BATCH, RATE = 12, 4e-3
NEW_LAYERS = 0.1  # scales the first weights of layers that --start-from lacks
PLAIN_HARM = 0.2  # in [-1, 1] units: a mark that stands out less counts for less


def batch(scans: Scans, size: int) -> tuple[Tensor, Tensor, Tensor, list[Floats]]:
    *parts, patches = zip(*(scans.draw() for _ in range(size)), strict=True)
    photo, marked, harm = (torch.tensor(np.array(part, np.float32)) for part in parts)
    return photo.permute(0, 3, 1, 2), marked[:, None], harm[:, None], list(patches)


def clear_of(marked: Tensor) -> Tensor:
    return functional.max_pool2d(marked, 5, 1, 2) == 0


def loss(odds: Tensor, marked: Tensor, harm: Tensor) -> Tensor:
    """Cross-entropy that minds a bold mark most, and hardly minds a false alarm right beside a true one."""
    seen = (functional.max_pool2d(harm, 3, 1, 1) / PLAIN_HARM).clamp(max=1).square()
    beside = functional.max_pool2d(marked, 3, 1, 1)
    weights = torch.where(marked > 0, seen * (0.6 + 2 * harm), 1 - 0.8 * beside)
    return 10 * functional.binary_cross_entropy_with_logits(odds, marked, weights)


@torch.no_grad()
def report(finder: Finder, scans: Scans, count: int) -> str:
    photo, marked, harm, _ = batch(scans, count)
    found = torch.cat([finder(part) for part in photo.split(BATCH)]) > 0
    return (
        f"finds {harm[found].square().sum() / harm.square().sum():.1%} of the squared error, "
        f"and marks {found[clear_of(marked)].float().mean():.3%} of the clear pixels"
    )


def main() -> None:
    parser = small.command_line(__doc__, steps=7000)
    parser.add_argument("--start-from", type=Path, help="an exported finder")
    args = parser.parse_args()
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    finder, plain = Finder(), Finder()
    winograd.speed_up(finder)
    try:
        if args.start_from:
            stored = storage.weights(onnx.load(args.start_from).graph)
            faint = {name: NEW_LAYERS * weight for name, weight in finder.state_dict().items()}
            finder.load_state_dict(faint | {name: torch.tensor(stored[name]) for name in faint if name in stored})
        training, held_out = photos.load_split(args.photos, SIDE)
        scans = Scans(training, args.steps, args.steps)

        def loss_at(_: int) -> Tensor:
            photo, marked, harm, patches = batch(scans, BATCH)
            odds = finder(photo)
            alarms = (odds.detach().relu() * clear_of(marked)).sum((1, 2, 3))
            if alarms.max() > 0:
                scans.misleading.append(patches[int(alarms.argmax())])
            return loss(odds, marked, harm)

        small.fit(finder, loss_at, args.steps, RATE, 0.02)
        plain.load_state_dict(finder.state_dict())
        small.save(plain, args.output, torch.zeros(1, 3, 2 * MULTIPLE, 2 * MULTIPLE), ("photo", "odds"), [2, 3])
        storage.halve_file(args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if held_out:
        count = args.steps // 10 + 1
        print("held out:", report(finder, Scans(held_out, count, 1), count))


if __name__ == "__main__":
    main()
