"""Train a flow map on a folder of clean photos: python -m training.train PHOTOS RUN.

Running the same command again resumes from RUN/checkpoint.pt. Ctrl-C saves and stops.
"""

import argparse
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import distributed, nn

from . import batches, evaluate, flags, losses, networks
from .batches import FLOWS
from .faces import frames, lessons
from .trainer import Trainer
from .workers import Workers

WARM_UP_STEPS = 50
CHECKPOINT_SECONDS = {"cpu": 120, "cuda": 20}
INTERRUPTED = 130  # the exit status


def join_processes() -> torch.device:
    """Choose this process's device, and meet the others if torchrun started it."""
    cuda = torch.cuda.is_available()
    device = torch.device(f"cuda:{os.environ.get('LOCAL_RANK', 0)}" if cuda else "cpu")
    if cuda:
        torch.cuda.set_device(device)
        torch.backends.cudnn.benchmark = True
        torch.backends.cudnn.allow_tf32 = False  # What is left in float32 carries pixels, and needs all its bits.
    if "WORLD_SIZE" in os.environ:
        distributed.init_process_group("nccl" if cuda else "gloo")
    return device


def new_network(args: argparse.Namespace) -> networks.Trained:
    """The network that a new run starts from. A prior is given what its damage needs."""
    start = networks.read(args.start_from) if args.start_from else None
    is_prior = (start.network if start else args.network) == "prior"
    options = args.options | ({"mixed": True} if is_prior and args.noise not in FLOWS else {})
    new = networks.grown(start, options) if start else networks.build(args.network, options)
    return networks.whitened(new) if is_prior and args.noise == "white" else new


def prepare(args: argparse.Namespace, checkpoint: Path) -> Trainer:
    """A trainer that is new, started from other weights, or resumed."""
    if not 0 <= round(args.share * args.batch) < args.batch:
        raise ValueError("--share must leave at least one patch of --batch on the diagonal")
    if args.seconds <= 0 or (args.workers or 0) < 0:
        raise ValueError("the run's time must be more than 0, and --workers at least 0")
    if args.share and args.off_diagonal == "lsd" and args.noise not in FLOWS:
        raise ValueError("enlarging and compression have no flow for lsd to follow: use --noise white")
    torch.manual_seed(args.seed)
    start = networks.read(checkpoint) if checkpoint.exists() else new_network(args)
    multiple = getattr(start.net, "multiple", 1)
    if args.patch % multiple or args.patch != getattr(start.net, "size", args.patch):
        raise ValueError(f"--patch must be a multiple of {multiple}, and equal the network's size if it has one")
    if start.network == "prior":
        start.net.to(memory_format=torch.channels_last)
    device, teacher, taste = join_processes(), None, losses.Taste(**args.taste)
    if args.teacher:
        teacher = networks.read(args.teacher).net.requires_grad_(False).to(device).to(memory_format=torch.channels_last)
    objective = losses.Objective(start.net, args.off_diagonal, args.share, args.diagonal, taste, teacher)
    muon = args.optimiser == "muon"
    trainer = Trainer(start, objective, device, muon, args.weight_decay, args.bfloat16, not args.no_graphs)
    if checkpoint.exists():
        trainer.resume(checkpoint)
    return trainer


def source_for(args: argparse.Namespace, net: nn.Module) -> batches.Maker:
    if args.noise == lessons.FACES:
        if args.patch != frames.SIDE:
            raise ValueError(f"--noise {lessons.FACES} needs --patch {frames.SIDE}")
        return lessons.Lessons(args.photos, args.batch, args.patch, lessons.lesson, args.scenes)
    curriculum = batches.curriculum_for(net, args.noise)
    if args.aligned:
        sample = partial(lessons.aligned_lesson, curriculum.damage, args.patch)
        return lessons.Lessons(args.photos, args.batch, args.patch, sample)
    return batches.Source(args.photos, curriculum, args.batch, args.patch, not args.no_augment, args.upright)


def worker_count(args: argparse.Namespace, device: torch.device) -> int:
    if args.workers is not None or device.type == "cpu":
        return int(args.workers or 0)
    return max((os.cpu_count() or 1) // int(os.environ.get("LOCAL_WORLD_SIZE", 1)) - 1, 1)


@contextmanager
def stop_signals() -> Iterator[threading.Event]:
    """An event that Ctrl-C and SIGTERM set, in place of ending the process."""
    stop = threading.Event()
    with ExitStack() as handlers:
        for number in (signal.SIGINT, signal.SIGTERM):
            handlers.callback(signal.signal, number, signal.signal(number, lambda *_: stop.set()))
        yield stop


def take_steps(
    args: argparse.Namespace, trainer: Trainer, feed: Iterable[losses.Batch], save: Callable[[], None]
) -> bool:
    """Train until the budget is spent, and return True; or until a signal comes."""
    began, saved, coming = time.monotonic() - trainer.seconds, trainer.seconds, iter(feed)
    with stop_signals() as stop:
        while True:
            done, stopped = trainer.steps / args.steps if args.steps else trainer.seconds / args.seconds, stop.is_set()
            if distributed.is_initialized():  # every process must take the same steps at the same rate
                state = torch.tensor([done, stopped], device=trainer.device)
                distributed.all_reduce(state, distributed.ReduceOp.MAX)
                done, stopped = state.tolist()
            if done >= 1 or stopped:
                save()
                return not stopped
            if trainer.seconds - saved > CHECKPOINT_SECONDS[trainer.device.type]:
                save()
                saved = trainer.seconds
            with trainer.autocast():  # for the rounds of a deblurring
                batch = next(coming)
            rate = args.rate * min((trainer.steps + 1) / WARM_UP_STEPS, 1, (1 - done) / max(args.decay, 1e-9))
            trainer.step(batch, rate)
            trainer.seconds = time.monotonic() - began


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
    source = source_for(args, trainer.average)
    count, logged = worker_count(args, trainer.device), (trainer.seconds, 0)  # the time, and the batches made by then

    def save() -> None:
        nonlocal logged
        if rank > 0:
            return
        trainer.save(checkpoint)
        if steps := len(trainer.losses):
            pace = steps * args.batch * args.patch**2 / 1e6 / (trainer.seconds - logged[0])
            line = f"{trainer.seconds:.0f} s, step {trainer.steps}, loss {np.mean(trainer.losses):.4f}"
            uses = f", {steps / max(workers.made - logged[1], 1):.1f} uses of each batch" if count else ""
            print(f"{line}, {pace:.3g} megapixels a second{uses}", flush=True)
            trainer.losses.clear()
            logged = trainer.seconds, workers.made

    with closing(Workers(source, trainer.average, rng, count)) as workers:
        finished = take_steps(
            args, trainer, workers if count else batches.made_here(source, trainer.average, rng), save
        )
    if rank == 0:
        print(f"saved {checkpoint} after {trainer.steps} steps", flush=True)
        clean = evaluate.crops(args.photos, getattr(trainer.average, "size", evaluate.SIDE))
        if len(clean) and finished and args.noise != lessons.FACES and not args.aligned:
            print(evaluate.report(trainer.average, clean.to(trainer.device)))
    if distributed.is_initialized():
        distributed.barrier()  # Leaving while gloo's thread still holds a tensor would abort the process.
        distributed.destroy_process_group()
    return finished


def run(words: list[str] | None = None) -> int:
    """Returns the exit status of a run that has left a checkpoint, and exits after any other."""
    parser = flags.arguments(__doc__)
    try:
        return 0 if train(parser.parse_args(words)) else INTERRUPTED
    except (OSError, ValueError, FloatingPointError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    sys.exit(run())
