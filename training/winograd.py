"""Quicker 3x3 convolutions for training in float32 on a CPU, where PyTorch has no Winograd method."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn

CHUNK = 96  # tiles at a time: enough to reuse the filters, few enough to stay in the cache
FLAGS = ("-O3", "-march=native", "-ffp-contract=fast", "-fopenmp", "-shared", "-fPIC", "-Wall", "-Wextra", "-Werror")

_LINE = torch.tensor([[6, 0, 0], [-4, -4, -4], [-4, 4, -4], [1, 2, 4], [1, -2, 4], [0, 0, 24]]) / 24
TO_POINTS = torch.kron(_LINE, _LINE)  # from a filter's 9 taps to its 36 transformed ones


@cache
def _library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/winograd.so"
        subprocess.run(["cc", *FLAGS, Path(__file__).with_suffix(".c"), "-o", built], check=True, capture_output=True)
        library = ctypes.CDLL(built)
    library.scratch_floats.restype = ctypes.c_size_t
    return library


def _call(name: str, x: Tensor, outputs: int, *others: Tensor | None) -> None:
    images, inputs, height, width = x.shape
    shape = (ctypes.c_int * 6)(images, height, width, inputs, outputs, CHUNK)
    tensors = (x, *others, torch.empty(_library().scratch_floats(shape)))
    getattr(_library(), name)(shape, *(None if t is None else ctypes.c_void_p(t.data_ptr()) for t in tensors))


def _channels_last(images: Tensor) -> Tensor:
    return images.contiguous(memory_format=torch.channels_last)


class _Convolve(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        x = _channels_last(x)
        context.save_for_backward(x, weight)
        y = torch.empty(len(x), len(weight), *x.shape[2:], memory_format=torch.channels_last)
        _call("forward", x, len(weight), TO_POINTS @ weight.permute(2, 3, 1, 0).reshape(9, -1), bias, y)
        return y

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor | None, Tensor]:
        (x, weight), dy = context.saved_tensors, _channels_last(gradients[0])
        turned = TO_POINTS @ weight.permute(2, 3, 0, 1).reshape(9, -1)
        dx = torch.zeros_like(x)
        d_filters = torch.empty_like(turned) if context.needs_input_grad[1] else None
        _call("backward", x, len(weight), turned, dy, dx, d_filters)
        if d_filters is not None:
            d_filters = (TO_POINTS.T @ d_filters).reshape(3, 3, -1, len(weight)).permute(3, 2, 0, 1)
        return dx, d_filters, dy.permute(0, 2, 3, 1).flatten(0, 2).sum(0)


class _Conv2d(nn.Conv2d):
    def forward(self, input: Tensor) -> Tensor:
        out: Tensor = _Convolve.apply(input, self.weight, self.bias)
        return out


def speed_up(net: nn.Module) -> bool:
    """Switch the layers that suit, unless there is no C compiler with OpenMP."""
    try:
        _library()
    except (OSError, subprocess.CalledProcessError):
        return False
    for layer in net.modules():
        if type(layer) is nn.Conv2d and layer.bias is not None and layer.padding_mode == "zeros":
            form = (layer.kernel_size, layer.stride, layer.padding, layer.dilation, layer.groups)
            if form == ((3, 3), (1, 1), (1, 1), (1, 1), 1) and layer.in_channels % 16 == layer.out_channels % 16 == 0:
                layer.__class__ = _Conv2d
    return True
