"""Build a network from its description, and read one back from a checkpoint or a model."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import onnx
import torch
from torch import nn

from . import storage
from .prior import TIMES, Prior
from .songunet import SongUNet

NETWORKS: dict[str, type[nn.Module]] = {"prior": Prior, "songunet": SongUNet}
RECIPE_KEY = "flowrestore.recipe"


class Trained(NamedTuple):
    """A network, how to build it again, and how long it has been trained."""

    net: nn.Module
    network: str
    options: dict[str, Any]
    seconds: float

    def recipe(self) -> dict[str, Any]:
        return {"network": self.network, "options": self.options, "seconds": self.seconds}


def build(network: str, options: dict[str, Any], seconds: float = 0.0) -> Trained:
    """A network with fresh weights. `options` are its constructor's arguments."""
    try:
        return Trained(NETWORKS[network](**options), network, options, seconds)
    except TypeError as error:
        raise ValueError(f"bad options for the {network} network: {error}") from error


def grown(start: Trained, options: dict[str, Any]) -> Trained:
    """A network with more blocks, levels, channels, inputs or heads, which at first computes just what `start` does."""
    larger = build(start.network, start.options | options, start.seconds)
    known, weights = start.net.state_dict(), larger.net.state_dict()
    for name, old in known.items():
        new = weights.get(name)
        widens = start.network == "prior"  # A normalisation would mix the new channels in.
        if new is None or not all(a == b or (widens and a < b) for a, b in zip(old.shape, new.shape, strict=True)):
            raise ValueError(f"--options cannot grow this network: {name} would not fit")
    for name, weight in weights.items():
        if name in known:  # New channels keep their fresh weights, and the old ones do not read them yet.
            weight[: len(known[name])].zero_()[tuple(map(slice, known[name].shape))] = known[name]
        elif ".second." in name or name.startswith("ups."):
            weight.zero_()
    return larger


def whitened(start: Trained) -> Trained:
    """A prior that does with white noise just what `start` does, and has lost what it needed for other damage."""
    white = build(start.network, start.options | {"white": True, "mixed": False, "finer_blocks": 0}, start.seconds)
    known = start.net.state_dict()
    known["embed.0.weight"] = known["embed.0.weight"][:, :TIMES]
    white.net.load_state_dict({name: known[name] for name in white.net.state_dict()})
    return white


def read(path: Path) -> Trained:
    """The averaged weights of a checkpoint, or the weights of a model that was exported here."""
    if path.suffix == ".onnx":
        model = onnx.load(path)
        metadata = {entry.key: entry.value for entry in model.metadata_props}
        if RECIPE_KEY not in metadata:
            raise ValueError(f"{path} was not exported from one of this trainer's checkpoints")
        trained = build(**json.loads(metadata[RECIPE_KEY]))
        stored = storage.weights(model.graph)
        weights = {name: torch.tensor(stored[f"net.{name}"]) for name in trained.net.state_dict()}
    else:
        checkpoint = torch.load(path, map_location="cpu")
        trained, weights = build(**checkpoint["recipe"]), checkpoint["average"]
    trained.net.load_state_dict(weights)
    trained.net.eval()
    return trained
