"""Repeat the built-in model's training: python -m training.recipe RELEASED.onnx PHOTOS RUN.

RELEASED.onnx is version 0.1's model. Running the same command again resumes. Each stage leaves its
model in RUN, and a stage whose model is there already is passed over. The four files to ship end up there too,
and are made again if the last stage's model is newer.
"""

import argparse
import shlex
import sys
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

from . import export, quantise, train

SIZES = ("steps", "batch", "patch")
COMMON = "--batch 24 --diagonal root"
# Each stage starts from the one before. After the shared ones, the denoise and the restore model part ways.
SHARED = (
    """--options '{"blocks": [1, 2, 3, 1, 1]}' --steps 3900 --rate 1.5e-3 --decay 0.35""",
    "--steps 5400 --rate 1.3e-3 --decay 0.4",
    "--steps 6900 --rate 1.1e-3 --decay 0.66",
    "--steps 2250 --rate 1.1e-3 --decay 0",
    """--options '{"finer_blocks": 1}' --steps 11800 --rate 1.1e-3 --decay 0.65""",
)
DENOISE = (
    "--share 0.17 --steps 1230 --rate 6e-4 --decay 0.9",
    "--share 0.17 --patch 96 --batch 12 --steps 810 --rate 5e-4 --decay 0.95",
    "--share 0.19 --patch 96 --batch 16 --steps 10800 --rate 9e-4 --decay 0.75",
    "--share 0.19 --patch 96 --batch 16 --steps 14500 --rate 8e-4 --decay 0.8",
    "--share 0.19 --patch 96 --batch 16 --steps 12650 --rate 7e-4 --decay 0.85",
)
RESTORE = (
    "--steps 1240 --rate 6e-4 --decay 0.9",
    "--share 0.28 --batch 32 --steps 6200 --rate 9e-4 --decay 0.75",
    "--share 0.28 --batch 32 --steps 13000 --rate 9e-4 --decay 0.8",
    "--share 0.28 --batch 32 --steps 11550 --rate 9e-4 --decay 0.8",
    "--share 0.25 --batch 32 --steps 3500 --rate 4e-4 --decay 0.85",
    "--share 0.25 --batch 48 --steps 8000 --rate 8e-4 --decay 0.85",
)


def run(command: Callable[[list[str]], int | None], *words: object) -> None:
    if status := command(list(map(str, words))):
        sys.exit(status)


def is_stale(made: Path, source: Path) -> bool:
    return not made.exists() or made.stat().st_mtime < source.stat().st_mtime


def train_stages(args: argparse.Namespace, start: Path, name: str, stages: Sequence[str], flags: list[str]) -> Path:
    """Run the stages that are not done yet, and return the last one's model."""
    for number, stage in enumerate(stages, 1):
        folder, model = args.run / f"{name}{number}", args.run / f"{name}{number}.onnx"
        if not model.exists():
            seed, words = zlib.crc32(folder.name.encode()), shlex.split(f"{COMMON} {stage}")
            run(train.run, args.photos, folder, "--start-from", start, "--seed", seed, *words, *flags)
            run(export.main, folder / "checkpoint.pt", model)
        start = model
    return start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("released", "photos", "run"):
        parser.add_argument(name, type=Path)
    for name in SIZES:
        parser.add_argument(f"--{name}", type=int, help="in place of the recipe's own, for a trial")
    args = parser.parse_args()
    flags = [f"--{name}={getattr(args, name)}" for name in SIZES if getattr(args, name)]
    shared = train_stages(args, args.released, "shared", SHARED, flags)
    for name, stages, noise, link in (("prior", DENOISE, "noisy", "mender.onnx"), ("mender", RESTORE, "lossy", "")):
        own = [*flags, f"--noise={noise}"]
        model = train_stages(args, shared, name, stages, own)
        if is_stale(small := args.run / f"{name}.onnx", model):
            run(export.main, model, small, "--quarter", "--restore-model", link)
        if is_stale(quick := args.run / f"{name}-int8.onnx", model):
            run(quantise.main, model, args.photos, quick, *own, "--restore-model", link)


if __name__ == "__main__":
    main()
