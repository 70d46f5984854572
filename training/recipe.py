"""Repeat the built-in model's training: python -m training.recipe RELEASED.onnx PHOTOS RUN.

RELEASED.onnx is version 0.1's model. Running the same command again resumes. Each stage leaves its
model in RUN, and a stage whose model is there already is passed over.
"""

import argparse
import subprocess
import sys
from pathlib import Path

SIZES = ("steps", "batch", "patch")
COMMON = ("--batch", "24", "--diagonal", "root")
# Each stage starts from the one before.
STAGES = (
    ("--options", '{"blocks": [1, 2, 3, 1, 1]}', "--steps", "3900", "--rate", "1.5e-3", "--decay", "0.35"),
    ("--steps", "5400", "--rate", "1.3e-3", "--decay", "0.4"),
    ("--steps", "6900", "--rate", "1.1e-3", "--decay", "0.66"),
    ("--steps", "2250", "--rate", "1.1e-3", "--decay", "0"),
    ("--options", '{"finer_blocks": 1}', "--steps", "11800", "--rate", "1.1e-3", "--decay", "0.65"),
)


def run(module: str, *words: object) -> None:
    if status := subprocess.run([sys.executable, "-m", f"training.{module}", *map(str, words)], check=False).returncode:
        sys.exit(status)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("released", "photos", "run"):
        parser.add_argument(name, type=Path)
    for name in SIZES:
        parser.add_argument(f"--{name}", type=int, help="in place of the recipe's own, for a trial")
    args = parser.parse_args()
    flags = [f"--{name}={getattr(args, name)}" for name in SIZES if getattr(args, name)]
    model = args.released
    for number, stage in enumerate(STAGES, 1):
        start, folder, model = model, args.run / f"stage{number}", args.run / f"stage{number}.onnx"
        if not model.exists():
            run("train", args.photos, folder, "--start-from", start, "--seed", number - 1, *COMMON, *stage, *flags)
            run("export", folder / "checkpoint.pt", model, "--half")
    run("quantise", model, args.photos, args.run / "int8.onnx", *flags)


if __name__ == "__main__":
    main()
