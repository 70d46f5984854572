"""Run the paper's experiments on a folder of photos: python -m training.paper PHOTOS OUTPUT.

It writes table.md, tradeoff.png and lipschitz.png. Running the same command again resumes.
"""

import argparse
from pathlib import Path
from pickle import UnpicklingError

import flowrestore
import numpy as np
import torch
from PIL import Image
from torch import Tensor

from .. import export, networks, photos, winograd
from ..faces import lessons
from ..train import INTERRUPTED
from . import report
from .experiments import Study
from .methods import SHIPPED, Model
from .metrics import Scorer, load_lpips
from .problems import NAMES

TUNING_CROPS = 3
CROPS_ACROSS = 4  # A photo is reduced until its shorter side is so many crops long.
EARLIEST = 0.01  # for a model that knows every time: OT-ODE divides by it


def arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("photos", type=Path, help="searched with its subfolders; the held-out ones are taken first")
    add("output", type=Path)
    add("--model", type=Path, default=SHIPPED, help="a checkpoint of this trainer's, or a model exported from one")
    add("--factory", help="FILE.py:FUNCTION, in place of --model; the function returns any module(x, s, t)")
    add("--beside", type=Path, help="a second model, which is plotted too")
    add("--aligned", action="store_true", help="the photos are portraits, and the model is one of aligned faces")
    add("--side", type=int, default=64, help="of the crops; the paper's is 128")
    add("--count", type=int, default=12, help="crops to score")
    add("--problems", nargs="+", choices=NAMES, default=NAMES, metavar="NAME", help="those to run")
    add("--alexnet", type=Path, help="torchvision's AlexNet weights, for LPIPS; torchvision fetches them if not given")
    return parser


def crops(folder: Path, side: int, count: int) -> Tensor:
    """One from the middle of each photo, and then more from anywhere in them."""
    paths = photos.find(folder, held_out=True) + photos.find(folder, held_out=False)
    pictures, rng, pieces = [], np.random.default_rng(0), []
    for photo in map(photos.read, paths):
        if (shorter := min(photo.shape[:2])) >= side:
            size = np.rint(np.array(photo.shape[1::-1]) * min(CROPS_ACROSS * side / shorter, 1)).astype(int)
            pictures.append(np.asarray(Image.fromarray(photo).resize(tuple(size), Image.Resampling.LANCZOS)))
        if len(pictures) == count:
            break
    if not pictures:
        raise ValueError(f"no photo in {folder} has {side}x{side} pixels")
    for number in range(count):
        picture = pictures[number % len(pictures)]
        slack = np.array(picture.shape[:2]) - side
        top, left = slack // 2 if number < len(pictures) else rng.integers(slack + 1)
        pieces.append(picture[top : top + side, left : left + side])
    return torch.tensor(np.array(pieces)).permute(0, 3, 1, 2).contiguous() / 127.5 - 1


def faces(folder: Path, side: int, count: int) -> Tensor:
    """Held-out faces, from each collection by its size."""
    found = lessons.load(folder, held_out=True)
    if len(found) < count:
        raise ValueError(f"{count} held-out faces are needed, and {folder} has {len(found)}")
    chosen = (found[i] for i in np.random.default_rng(0).permutation(len(found))[:count])
    pieces = [lessons.aligned(face.pixels.astype(np.float32) / 127.5 - 1, face.frame, side) for face in chosen]
    return torch.tensor(np.array(pieces)).permute(0, 3, 1, 2).contiguous()


def open_model(path: Path, factory: str | None, args: argparse.Namespace, exported: Path) -> Model:
    side = args.side
    net = export.from_factory(factory) if factory else networks.read(path).net
    geometry = export.Geometry(side, side // 8, side) if factory else export.geometry_of(net)
    if side % geometry.multiple or geometry.size not in (0, side):
        raise ValueError(
            f"--side must be a multiple of {geometry.multiple}, and equal the network's size if it has one"
        )
    if factory or path.suffix != ".onnx":
        export.export(net, path := exported, geometry)
    if not factory:
        winograd.speed_up(net)
    return Model(net.eval().requires_grad_(False), path, max(geometry.s_min, EARLIEST), args.aligned)


def run(args: argparse.Namespace) -> None:
    if args.side < 32 or args.side % 8 or args.count < 1:
        raise ValueError("--side must be a multiple of 8 from 32 up, and --count at least 1")
    cut = faces if args.aligned else crops
    tuning, clean = cut(args.photos, args.side, TUNING_CROPS + args.count).split([TUNING_CROPS, args.count])
    try:
        measure = load_lpips(args.alexnet)
    except (OSError, KeyError, RuntimeError, UnpicklingError) as error:
        raise ValueError(f"cannot load AlexNet for LPIPS ({error}); give its weights with --alexnet") from error
    args.output.mkdir(parents=True, exist_ok=True)
    scorer = Scorer(args.side, measure)
    name = "shipped" if args.model == SHIPPED and not args.factory else "yours"
    models = {name: open_model(args.model, args.factory, args, args.output / "model.onnx")}
    if args.beside:
        models[args.beside.name] = open_model(args.beside, None, args, args.output / "beside.onnx")
    studies = {
        label: Study(model, clean, tuning, scorer, args.output, args.problems) for label, model in models.items()
    }
    report.plot_lipschitz({label: s.lipschitz_curves() for label, s in studies.items()}, args.output / "lipschitz.png")
    (args.output / "table.md").write_text(report.table(studies[name].table()))
    denoisers = {label: study.denoiser_curves() for label, study in studies.items()}
    solvers = {label: study.solver_curves() for label, study in studies.items()}
    report.plot_tradeoff(denoisers, solvers, args.output / "tradeoff.png")
    print(f"wrote table.md, tradeoff.png and lipschitz.png in {args.output}")


def main() -> None:
    parser = arguments()
    try:
        run(parser.parse_args())
    except KeyboardInterrupt:
        parser.exit(INTERRUPTED, "stopped; the same command resumes\n")
    except (OSError, ValueError, flowrestore.Error) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
