"""Train a flow map on a folder of clean photos: python -m training.train PHOTOS RUN.

Running the same command again resumes from RUN/checkpoint.pt. Ctrl-C saves and stops.
"""

import argparse
import itertools
import json
import os
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import distributed, nn

from . import deblurring, evaluate, losses, networks, noise, photos
from .patches import Patches
from .trainer import Trainer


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
}
FLOWS = ("additive", "uniform")  # those that have a flow in the paper's sense
WARM_UP_STEPS = 50
FINER_EVERY = 5  # one step in this many trains the finer head
FINER_DRAWN = 0.12  # the share of its patches that are line art, where a halo shows most
CHECKPOINT_SECONDS = 120
INTERRUPTED = 130  # the exit status


def arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("photos", type=Path, help="searched with its subfolders; one photo in 16 is held out")
    add("run", type=Path, help="the folder for the checkpoint")
    add("--minutes", type=float, default=60, help="the length of the whole run, resumed stretches included")
    add("--steps", type=int, help="the same in steps, in place of --minutes")
    add("--decay", type=float, default=0.5, help="the last share of the run, over which the rate falls to 0")
    add("--start-from", type=Path, help="take the network from this checkpoint or exported model")
    add("--network", choices=networks.NETWORKS, default="prior")
    add(
        "--options",
        type=json.loads,
        default={},
        help="the network's arguments, as JSON; can add blocks to --start-from",
    )
    add("--optimiser", choices=["muon", "adam"], default="muon")
    add("--rate", type=float, default=2.5e-3, help="the learning rate")
    add("--weight-decay", type=float, default=0.04, help="Muon's only")
    add("--batch", type=int, default=32, help="patches a step, in each process")
    add("--patch", type=int, default=64, help="their side, in pixels")
    add("--noise", choices=NOISES, default="mixed", help="the damage to learn; see docs/training.md")
    add("--no-augment", action="store_true", help="only turn and mirror the patches")
    add("--diagonal", choices=losses.DIAGONAL, default="square", help="flow matching's error; square is the paper's")
    add("--off-diagonal", choices=losses.OFF_DIAGONAL, default="texture", help="the lookahead's loss")
    add("--taste", type=json.loads, default={}, help=f"the texture loss's weights, as JSON: {losses.Taste()}")
    add("--share", type=float, default=0.25, help="of each batch, for the lookahead's loss")
    add("--threads", type=int, help="CPU threads; PyTorch chooses if not given")
    add("--seed", type=int, default=0)
    return parser


def batches(patches: Patches, damage: noise.Spoiler, size: int, rng: np.random.Generator) -> Iterator[losses.Batch]:
    """Endless batches, laid out channels last."""
    while True:
        samples = [damage(rng, patches.draw(rng)) for _ in range(size)]
        clean, noisy, sigma, conditioning = (torch.tensor(np.array(c, np.float32)) for c in zip(*samples, strict=True))
        s = 1 / (1 + sigma)
        yield losses.Batch(
            clean.permute(0, 3, 1, 2), (losses.per_sample(s) * noisy).permute(0, 3, 1, 2), s, conditioning
        )


def all_batches(args: argparse.Namespace, net: nn.Module, rng: np.random.Generator) -> Iterator[losses.Batch]:
    """Endless batches of the kind that the arguments ask for, with some for the finer head among them."""
    damage, rounds, finer = NOISES[args.noise] if getattr(net, "finer", None) else Curriculum(NOISES[args.noise].damage)
    pictures = photos.load(photos.find(args.photos, held_out=False), args.patch * (1 + finer))
    if rounds:
        damage = deblurring.Mixture(net, damage, rounds)
    usual = batches(Patches(pictures, args.patch, not args.no_augment), damage, args.batch, rng)
    if finer:
        doubled = Patches(pictures, 2 * args.patch, not args.no_augment, FINER_DRAWN)
        large = batches(doubled, noise.quartered, args.batch, rng)
    for number in itertools.count(1):
        yield next(large if finer and number % FINER_EVERY == 0 else usual)


def join_processes() -> torch.device:
    """Choose this process's device, and meet the others if torchrun started it."""
    cuda = torch.cuda.is_available()
    device = torch.device(f"cuda:{os.environ.get('LOCAL_RANK', 0)}" if cuda else "cpu")
    if cuda:
        torch.cuda.set_device(device)
    if "WORLD_SIZE" in os.environ:
        distributed.init_process_group("nccl" if cuda else "gloo")
    return device


def new_network(args: argparse.Namespace) -> networks.Trained:
    """The network that a new run starts from. A prior is given what mixed damage needs."""
    start = networks.read(args.start_from) if args.start_from else None
    is_prior = (start.network if start else args.network) == "prior"
    options = args.options | ({"mixed": True} if is_prior and args.noise not in FLOWS else {})
    return networks.grown(start, options) if start else networks.build(args.network, options)


def prepare(args: argparse.Namespace, checkpoint: Path) -> Trainer:
    """A trainer that is new, started from other weights, or resumed."""
    if not 0 <= round(args.share * args.batch) < args.batch:
        raise ValueError("--share must leave at least one patch of --batch on the diagonal")
    if args.share and args.off_diagonal == "lsd" and args.noise not in FLOWS:
        raise ValueError("enlarging and compression have no flow for lsd to follow: use --noise additive or uniform")
    torch.manual_seed(args.seed)
    start = networks.read(checkpoint) if checkpoint.exists() else new_network(args)
    multiple = getattr(start.net, "multiple", 1)
    if args.patch % multiple or args.patch != getattr(start.net, "size", args.patch):
        raise ValueError(f"--patch must be a multiple of {multiple}, and equal the network's size if it has one")
    if start.network == "prior":
        start.net.to(memory_format=torch.channels_last)
    objective = losses.Objective(start.net, args.off_diagonal, args.share, args.diagonal, losses.Taste(**args.taste))
    trainer = Trainer(start, objective, join_processes(), args.optimiser == "muon", args.weight_decay)
    if checkpoint.exists():
        trainer.resume(checkpoint)
    return trainer


def train(args: argparse.Namespace) -> bool:
    """Returns whether the run came to its end."""
    if args.threads:
        torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)  # Idle weights decay into them, and they are slow.
    checkpoint = args.run / "checkpoint.pt"
    trainer = prepare(args, checkpoint)
    rank = distributed.get_rank() if distributed.is_initialized() else 0
    rng = np.random.default_rng([args.seed, rank, trainer.steps])
    torch.manual_seed(int(rng.integers(2**62)))
    args.run.mkdir(parents=True, exist_ok=True)

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    began, saved = time.monotonic() - trainer.seconds, trainer.seconds
    recent: list[float] = []
    for batch in all_batches(args, trainer.average, rng):
        done = trainer.steps / args.steps if args.steps else trainer.seconds / (60 * args.minutes)
        state = torch.tensor([done, stop.is_set()], device=trainer.device)
        if distributed.is_initialized():  # every process must take the same steps at the same rate
            distributed.all_reduce(state, distributed.ReduceOp.MAX)
        done, stopped = state.tolist()
        if done >= 1 or stopped:
            break
        rate = args.rate * min((trainer.steps + 1) / WARM_UP_STEPS, 1, (1 - done) / max(args.decay, 1e-9))
        recent.append(trainer.step(batch, rate))
        trainer.seconds = time.monotonic() - began
        if rank == 0 and trainer.seconds - saved > CHECKPOINT_SECONDS:
            trainer.save(checkpoint)
            print(f"{trainer.seconds / 60:.1f} min, step {trainer.steps}, loss {np.mean(recent):.4f}", flush=True)
            saved, recent = trainer.seconds, []

    if rank == 0:
        trainer.save(checkpoint)
        print(f"saved {checkpoint} after {trainer.steps} steps", flush=True)
        clean = evaluate.crops(args.photos, getattr(trainer.average, "size", evaluate.SIDE))
        if len(clean) and not stop.is_set():
            print(evaluate.report(trainer.average, clean.to(trainer.device)))
    if distributed.is_initialized():
        distributed.barrier()  # Leaving while gloo's thread still holds a tensor would abort the process.
        distributed.destroy_process_group()
    return not stop.is_set()


def main() -> None:
    parser = arguments()
    try:
        if not train(parser.parse_args()):
            parser.exit(INTERRUPTED)
    except (OSError, ValueError, FloatingPointError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
