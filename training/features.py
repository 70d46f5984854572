"""A pretrained ResNet-18's early features, by which restored patches are compared with real ones."""

import os
from pathlib import Path

import torch
from huggingface_hub import hf_hub_download
from safetensors.torch import load_file, save_file
from torch import Tensor, nn
from torch.nn import functional

MODEL = "timm/resnet18.a1_in1k"
VARIABLE = "FLOWRESTORE_FEATURES"  # names a file from save(), for a machine that cannot download the model
WIDTHS = (64, 64, 128, 256)  # of the stem and the first three stages
MEAN, DEVIATION = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)  # ImageNet's


def _weights() -> dict[str, Tensor]:
    stored = load_file(os.environ.get(VARIABLE) or hf_hub_download(MODEL, "model.safetensors"))
    return {name: weight.float() for name, weight in stored.items() if not name.startswith(("layer4.", "fc."))}


def save(path: Path) -> None:
    """Write only the layers that are used, with their filters in half precision: an eighth of the model's file."""
    save_file({name: weight.half() if weight.ndim == 4 else weight for name, weight in _weights().items()}, path)


class _Layer(nn.Module):
    """A frozen convolution with its batch norm folded in. It stays out of checkpoints."""

    weight: Tensor
    bias: Tensor

    def __init__(self, stored: dict[str, Tensor], conv: str, norm: str, stride: int) -> None:
        super().__init__()
        gain = stored[f"{norm}.weight"] * (stored[f"{norm}.running_var"] + 1e-5).rsqrt()
        weight = stored[f"{conv}.weight"] * gain.reshape(-1, 1, 1, 1)
        self.register_buffer("weight", weight.contiguous(memory_format=torch.channels_last), persistent=False)
        self.register_buffer("bias", stored[f"{norm}.bias"] - gain * stored[f"{norm}.running_mean"], persistent=False)
        self.stride = stride

    def forward(self, h: Tensor) -> Tensor:
        return functional.conv2d(h, self.weight, self.bias, self.stride, self.weight.shape[-1] // 2)


class _Block(nn.Module):
    def __init__(self, stored: dict[str, Tensor], name: str) -> None:
        super().__init__()
        halves = f"{name}.downsample.0.weight" in stored
        self.first = _Layer(stored, f"{name}.conv1", f"{name}.bn1", 1 + halves)
        self.second = _Layer(stored, f"{name}.conv2", f"{name}.bn2", 1)
        self.skip = _Layer(stored, f"{name}.downsample.0", f"{name}.downsample.1", 2) if halves else nn.Identity()

    def forward(self, h: Tensor) -> Tensor:
        return functional.relu(self.second(functional.relu(self.first(h))) + self.skip(h))


class Features(nn.Module):
    """Gives a map for each of WIDTHS. Every feature vector has unit length, so faint texture counts as much as bold."""

    mean: Tensor
    deviation: Tensor

    def __init__(self) -> None:
        super().__init__()
        stored = _weights()
        for name, values in (("mean", MEAN), ("deviation", DEVIATION)):
            self.register_buffer(name, torch.tensor(values).reshape(3, 1, 1), persistent=False)
        self.stem = _Layer(stored, "conv1", "bn1", 2)
        self.stages = nn.ModuleList(
            nn.Sequential(*(_Block(stored, f"layer{n}.{i}") for i in (0, 1))) for n in (1, 2, 3)
        )

    def forward(self, images: Tensor) -> list[Tensor]:
        standard = (((images + 1) / 2 - self.mean) / self.deviation).contiguous(memory_format=torch.channels_last)
        maps = [functional.relu(self.stem(standard))]
        h = functional.max_pool2d(maps[0], 3, 2, 1)
        for stage in self.stages:
            maps.append(h := stage(h))
        return [m * (m.float().square().sum(1, keepdim=True) + 1e-6).rsqrt() for m in maps]
