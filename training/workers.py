"""Worker processes that make batches side by side, so that a GPU does not wait for one thread of NumPy."""

import gc
import itertools
import math
import mmap
import multiprocessing
import signal
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait

import numpy as np
import torch
from torch import Tensor, nn

from .batches import Maker
from .conditioning import ENTRIES
from .losses import Batch

MOST_USES = 8  # of a batch, on average: a square has so many symmetries
KEPT = 128  # batches that wait on the device, so that the uses of one lie far apart


def _shared(*shape: int) -> Tensor:
    """Memory that a forked child shares. PyTorch's own is in /dev/shm, of which a container may have only 64 MB."""
    return torch.frombuffer(mmap.mmap(-1, 4 * math.prod(shape)), dtype=torch.float32).reshape(shape)


class _Worker:
    """One process, and the memory through which it hands over one batch at a time."""

    def __init__(self, source: Maker, rng: np.random.Generator, number: int) -> None:
        size, side = source.size, source.side
        x, s, conditioning = _shared(size, side, side, 3).permute(0, 3, 1, 2), _shared(size), _shared(size, ENTRIES)
        self.slots = {  # by the clean patches' side
            n: Batch(_shared(size, n, n, 3).permute(0, 3, 1, 2), x, s, conditioning) for n in (side, 2 * side)
        }
        self.answers = _shared(size, side, side, 3)[: source.rounds].numpy()
        context = multiprocessing.get_context("fork")  # which shares the photos too
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=self._work, args=(source, rng, number, theirs))
        self.process.start()
        theirs.close()

    def _work(self, source: Maker, rng: np.random.Generator, number: int, pipe: Connection) -> None:
        gc.freeze()  # Collecting one of the parent's CUDA tensors here would abort.
        for name in (signal.SIGINT, signal.SIGTERM):  # The trainer saves first, and then ends its workers.
            signal.signal(name, signal.SIG_IGN)
        torch.set_num_threads(1)
        self.pipe.close()
        batches, answers = source.batches(rng, number), None
        with suppress(EOFError, ConnectionError):  # The trainer was killed.
            while True:
                batch = batches.send(answers)
                side = batch.clean.shape[-1]
                for slot, field in zip(self.slots[side], batch, strict=True):
                    slot.copy_(field)
                pipe.send(side)
                answers = self.answers.copy() if pipe.recv() else None

    def take(self, source: Maker, net: nn.Module) -> Batch:
        """Copy the batch to the network's device, answer its rounds, and start the worker on the next."""
        device = next(net.parameters()).device
        try:
            slot = self.slots[self.pipe.recv()]
        except EOFError:
            raise ChildProcessError("a worker process has stopped; run the same command again to resume") from None
        # From pinned memory the copy is queued behind the step that the GPU is taking, and does not wait for it.
        own = (field.pin_memory() if device.type == "cuda" else field.clone() for field in slot)
        batch = Batch(*(field.to(device, non_blocking=True) for field in own))
        answers = source.answers(net, batch)
        if answers is not None:
            self.answers[:] = answers
        self.pipe.send(answers is not None)
        return batch


def turned(batch: Batch, way: int, upright: bool) -> Batch:
    """One of a batch's eight symmetries, or two if it must stay upright. Each is damage of the same description."""

    def turn(images: Tensor) -> Tensor:
        images = images.flip(3) if way % 2 else images
        return images.rot90(0 if upright else way // 2, (2, 3)).contiguous(memory_format=torch.channels_last)

    return batch._replace(clean=turn(batch.clean), x=turn(batch.x))


class Workers:
    """Endless batches on the network's device. While no new one is ready, a recent one is turned and used again."""

    def __init__(self, source: Maker, net: nn.Module, rng: np.random.Generator, count: int) -> None:
        self.source, self.net, self.rng = source, net, rng
        self.workers = deque(_Worker(source, own, number) for number, own in enumerate(rng.spawn(count), 1))
        self.made = 0

    def __iter__(self) -> Iterator[Batch]:
        recent: deque[Batch] = deque(maxlen=KEPT)
        for used in itertools.count():
            ready = wait([each.pipe for each in self.workers], 0 if used < MOST_USES * self.made else None)
            if ready:
                worker = next(each for each in self.workers if each.pipe in ready)
                self.workers.remove(worker)
                self.workers.append(worker)  # so that each has its turn
                recent.append(worker.take(self.source, self.net))
                self.made += 1
                yield recent[-1]
            else:
                yield turned(recent[self.rng.integers(len(recent))], int(self.rng.integers(8)), self.source.upright)

    def close(self) -> None:
        for worker in self.workers:
            worker.process.kill()
            worker.process.join()
