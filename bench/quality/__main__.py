"""Print the quality tables, as Markdown. Flags after -- go to the command."""

import argparse
import sys
from pathlib import Path

from ..common import print_table
from .cases import Sources
from .tables import TABLES, Trial

FOLDERS = {
    "photos": "clean photos, of at least 448x448",
    "portraits": "the same, each with a face in its middle, whose eyes are 64 pixels apart",
    "cracks": "grey PNG files, white where a real print is cracked",
    "captures": "levin/ and lens/, each with pairs NAME_real.png and NAME_sharp.png",
    "camera-noise": "pairs NAME_real.png and NAME_mean.png",
}
CASES = {name: case for table in TABLES for name, case in table.cases.items()}


def _arguments(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.quality", description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES), help=" ".join(CASES))
    for name, holds in FOLDERS.items():
        parser.add_argument(f"--{name}", dest=name, type=Path, metavar="FOLDER", help=holds, required=name == "photos")
    parser.add_argument("--count", type=int, default=12, help="photos to use, evenly spread (default 12)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--command", type=Path, default="build/bin/flowrestore", help="the build to score")
    parser.add_argument("--keep", type=Path, default="build/quality", help="where inputs, results and sheets go")
    args = parser.parse_intermixed_args(words)
    if unknown := set(args.cases) - set(CASES):
        parser.error(f"no case {unknown.pop()!r}; there are: {' '.join(CASES)}")
    if args.count < 1:
        parser.error("--count must be 1 or more")
    return args


def main(words: list[str]) -> None:
    cut = words.index("--") if "--" in words else len(words)
    args = _arguments(words[:cut])
    folders = {name: folder for name in FOLDERS if (folder := vars(args)[name])}
    trial = Trial(Sources(folders, args.count), args.seed, args.command, words[cut + 1 :], args.keep)
    lacking = {name: [need for need in CASES[name].needs if need not in folders] for name in args.cases}
    for table in TABLES:
        if names := [name for name, needs in lacking.items() if name in table.cases and not needs]:
            print_table(trial.rows(table, names))
    for name, needs in lacking.items():
        if needs:
            print(f"{name} was passed over: it needs --{needs[0]} FOLDER")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (ValueError, OSError) as error:
        sys.exit(f"quality: {error}")
