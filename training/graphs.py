"""A training step as a CUDA graph. A step is thousands of small kernels, which Python is too slow to launch singly."""

from collections import Counter
from collections.abc import Callable

import torch
from torch import Tensor

from .losses import Batch

WARM_UP_STEPS = 3  # for each shape, in which cuDNN chooses its kernels and the optimisers make their state


class Replayed:
    """Records a step once for each shape of batch, and then replays it.

    The step must launch the same work every time, and copy nothing to or from the host.
    """

    def __init__(self, step: Callable[[Batch], Tensor]) -> None:
        self.step, self.stream = step, torch.cuda.Stream()
        self.calls: Counter[torch.Size] = Counter()
        self.recordings: dict[torch.Size, tuple[torch.cuda.CUDAGraph, Batch, Tensor]] = {}

    def __call__(self, batch: Batch) -> Tensor:
        shape = batch.clean.shape
        self.calls[shape] += 1
        if self.calls[shape] <= WARM_UP_STEPS:
            self.stream.wait_stream(torch.cuda.current_stream())
            with torch.cuda.stream(self.stream):
                result = self.step(batch)
            torch.cuda.current_stream().wait_stream(self.stream)
            return result
        if shape not in self.recordings:
            graph, inputs = torch.cuda.CUDAGraph(), Batch(*(field.clone() for field in batch))
            with torch.cuda.graph(graph, stream=self.stream):
                self.recordings[shape] = graph, inputs, self.step(inputs)
        graph, inputs, result = self.recordings[shape]
        for recorded, field in zip(inputs, batch, strict=True):
            recorded.copy_(field)
        graph.replay()
        return result.clone()
