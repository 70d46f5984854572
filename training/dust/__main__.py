"""Train the dust finder, and export it: python -m training.dust PHOTOS OUTPUT.onnx."""

from pathlib import Path

import torch
from torch import Tensor

from .. import photos, small, storage, winograd
from . import lessons, resume
from .finder import MULTIPLE, Finder
from .marks import read_outlines
from .scans import CRACKED, Scans

RATE, SMALLEST = 3e-3, 64
SETTLED = 0.85  # of the steps, after which the normalisation is fixed, as it will be in use


def main() -> None:
    parser = small.command_line(__doc__, steps=6000)
    parser.add_argument("--faces", type=Path, help="a folder of clean portraits")
    parser.add_argument("--outlines", type=Path, help='real dust, a line each: {"kind": ..., "outline": [[x, y], ...]}')
    parser.add_argument("--cracked", type=float, default=CRACKED, help="the share of scans that have cracks")
    parser.add_argument("--start-from", type=Path, help="a finder that this command exported")
    args = parser.parse_args()
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    finder, plain = Finder(), Finder()
    winograd.speed_up(finder)
    try:
        training, held_out = photos.load_split(args.photos, SMALLEST)
        faces, held_out_faces = photos.load_split(args.faces, SMALLEST) if args.faces else ([], [])
        outlines = read_outlines(args.outlines) if args.outlines else []
        scans = Scans(training, faces, outlines, args.steps, args.cracked)
        if args.start_from:
            resume.load(plain, args.start_from, lessons.batch(scans, 64).photo)
            finder.load_state_dict(plain.state_dict())

        def loss_at(step: int) -> Tensor:
            return lessons.lesson(finder.train(step < SETTLED * args.steps), scans)

        small.fit(finder, loss_at, args.steps, RATE / 2 if args.start_from else RATE)
        plain.load_state_dict(finder.state_dict())
        small.save(plain.eval(), args.output, torch.zeros(1, 3, 2 * MULTIPLE, 2 * MULTIPLE), ("photo", "odds"), [2, 3])
        storage.halve_file(args.output)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")
    if held_out:
        shown = lessons.batch(Scans(held_out, held_out_faces, outlines, 1, args.cracked), args.steps // 50 + 1)
        print("held out:", lessons.report(finder, shown))


if __name__ == "__main__":
    main()
