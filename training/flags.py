"""The command line of training.train."""

import argparse
import json
from pathlib import Path

from . import losses, networks
from .batches import NOISES
from .faces.lessons import FACES


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("photos", type=Path, help="searched with its subfolders; one photo in 16 is held out")
    add("run", type=Path, help="the folder for the checkpoint")
    add("--seconds", type=float, default=3600, help="the length of the whole run, resumed stretches included")
    add("--minutes", type=lambda text: 60 * float(text), dest="seconds", default=argparse.SUPPRESS, help="the same")
    add("--steps", type=int, help="the same in steps, in place of the time")
    add("--decay", type=float, default=0.5, help="the last share of the run, over which the rate falls to 0")
    add("--start-from", type=Path, help="take the network from this checkpoint or exported model")
    add("--teacher", type=Path, help="a better model of the same damage, whose answers at t=0 are to be learnt")
    add("--network", choices=networks.NETWORKS, default="prior")
    add(
        "--options",
        type=json.loads,
        default={},
        help="the network's arguments, as JSON; can add blocks or channels to --start-from",
    )
    add("--optimiser", choices=["muon", "adam"], default="muon")
    add("--rate", type=float, default=2.5e-3, help="the learning rate")
    add("--weight-decay", type=float, default=0.04, help="Muon's only")
    add("--batch", type=int, default=32, help="patches a step, in each process")
    add("--patch", type=int, default=64, help="their side, in pixels")
    add("--noise", choices=[*NOISES, FACES], default="mixed", help="the damage to learn; see docs/training.md")
    add("--no-augment", action="store_true", help="only turn and mirror the patches")
    add("--upright", action="store_true", help="never turn the patches, as for faces")
    add("--aligned", action="store_true", help="the photos are portraits: each patch is a whole face, cut out upright")
    add("--scenes", type=Path, help="with --noise faces: other photos, parts of which stand in for some of the faces")
    add("--diagonal", choices=losses.DIAGONAL, default="square", help="flow matching's error; square is the paper's")
    add("--off-diagonal", choices=losses.OFF_DIAGONAL, default="texture", help="the lookahead's loss")
    add("--taste", type=json.loads, default={}, help=f"the texture loss's weights, as JSON: {losses.Taste()}")
    add("--share", type=float, default=0.25, help="of each batch, for the lookahead's loss")
    add("--threads", type=int, help="CPU threads; PyTorch chooses if not given")
    add("--workers", type=int, help="processes that make batches; if not given, one a spare core with CUDA, else 0")
    add("--bfloat16", action=argparse.BooleanOptionalAction, help="if not given, it is used where it is fast")
    add("--no-graphs", action="store_true", help="do not replay the steps as CUDA graphs")
    add("--seed", type=int, default=0)
    return parser
