"""Take the weights out of the pack's library, or put them back: python3 -m gpucheck.weights out|in FOLDER.

They are most of the pack, and a machine that has the checkout has them already, in internal/network/weights.
"""

import argparse
import hashlib
import json
from pathlib import Path

LIBRARY = Path("flowrestore/_binding/lib/libflowrestore.so.1")


def _list_of(library: Path) -> Path:
    return library.with_name("weights.json")


def take_out(library: Path, folder: Path) -> None:
    """Write zeros, which take no room once packed, over each model, and note where it was."""
    whole = library.read_bytes()
    thin, places = bytearray(whole), {}
    for file in sorted(folder.glob("*.onnx")):
        model = file.read_bytes()
        places[file.name] = start = whole.index(model)
        thin[start : start + len(model)] = bytes(len(model))
    _list_of(library).write_text(json.dumps({"sha256": hashlib.sha256(whole).hexdigest(), "places": places}))
    library.write_bytes(thin)


def put_back(library: Path, folder: Path) -> None:
    whole, noted = bytearray(library.read_bytes()), json.loads(_list_of(library).read_text())
    for name, start in noted["places"].items():
        model = (folder / name).read_bytes()
        whole[start : start + len(model)] = model
    if hashlib.sha256(whole).hexdigest() != noted["sha256"]:
        raise ValueError(f"the weights in {folder} are not those that this pack was built with")
    library.write_bytes(whole)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("way", choices=["out", "in"])
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    try:
        (take_out if args.way == "out" else put_back)(LIBRARY, args.folder)
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
