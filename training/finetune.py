"""Train a model from a built-in one, in minutes on a large GPU: python -m training.finetune MODEL PHOTOS RUN.

The model ends up as RUN/MODEL.onnx, even if the run is stopped early. Running the same command again resumes.
Any other flag goes to training.train, in place of the recipe's own.
"""

import argparse
import shlex
from pathlib import Path
from typing import NamedTuple

from . import export, train

WEIGHTS = Path(__file__).resolve().parents[1] / "internal/network/weights"
WIDER = """--options '{"widths": [128, 192, 256]}'"""  # twice the built-in widths, so four times the compute
# Two more levels, which see the whole face, and a sense of place in each.
DEEPER = """--options '{"widths": [64, 96, 128, 128, 128], "blocks": [1, 2, 3, 1, 1, 1, 1, 1, 1], "size": 64}'"""
FACE = (
    """--options '{"widths": [96, 128, 128, 128, 128], "blocks": [2, 2, 3, 1, 1, 1, 1, 2, 2],"""
    """ "finer_blocks": 3, "size": 96}'"""
)
LSD = "--noise white --off-diagonal lsd --diagonal square"


class Recipe(NamedTuple):
    start: str  # the built-in model
    flags: str
    restore_model: str = ""


# The rates and the shares are those of the built-in pair's longest stages. The batches are sized for a GPU.
RECIPES = {
    "large": Recipe(
        "prior.onnx",
        f"{WIDER} --noise noisy --share 0.19 --patch 128 --batch 64 --rate 9e-4 --seconds 420",
        "large-restore.onnx",
    ),
    "large-restore": Recipe(
        "mender.onnx", f"{WIDER} --noise lossy --share 0.25 --patch 96 --batch 96 --rate 9e-4 --seconds 420"
    ),
    "faces": Recipe("faces.onnx", f"{FACE} --noise faces --share 0.33 --patch 96 --batch 48 --rate 8e-4 --seconds 240"),
    # These two are sized for one core.
    "flow": Recipe("prior.onnx", f"{LSD} --share 0.5 --batch 16 --rate 6e-4 --seconds 3000"),
    "flow-of-faces": Recipe(
        "prior.onnx", f"{LSD} {DEEPER} --aligned --share 0.3 --batch 20 --rate 1.2e-3 --seconds 2400"
    ),
}
COMMON = "--diagonal root --decay 0.8"


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("model", choices=RECIPES)
    parser.add_argument("photos", type=Path)
    parser.add_argument("run", type=Path, help="the folder for the models and their checkpoints")
    args, flags = parser.parse_known_args(words)
    recipe, folder = RECIPES[args.model], args.run / args.model
    own = [str(args.photos), str(folder), f"--start-from={WEIGHTS / recipe.start}"]
    status = train.run([*own, *shlex.split(f"{COMMON} {recipe.flags}"), *flags])
    export.main([str(folder / "checkpoint.pt"), f"{folder}.onnx", "--half", f"--restore-model={recipe.restore_model}"])
    parser.exit(status)


if __name__ == "__main__":
    main()
