"""Pack what training needs for a machine with no network: python -m training.pack OUTPUT FOLDER...

The parts are tar files, which unpack in any order into one folder, `data`.
"""

import argparse
import tarfile
import tempfile
import zlib
from pathlib import Path

from . import features

MEGABYTE = 1_000_000
OVERHEAD = 4 * tarfile.BLOCKSIZE  # at most, for a file's headers and padding


def split(files: dict[str, Path], most: int) -> list[dict[str, Path]]:
    """The files, in their order, in parts whose archives hold at most so many bytes."""
    parts: list[dict[str, Path]] = []
    left = 0
    for name, path in files.items():
        size = path.stat().st_size + OVERHEAD
        if size > left:
            parts.append({})
            left = most - 2 * tarfile.RECORDSIZE  # for the archive's end
        if size > left:
            raise ValueError(f"{path} does not fit in a part: raise --megabytes")
        parts[-1][name], left = path, left - size
    return parts


def contents(folder: Path) -> dict[str, Path]:
    """All of a folder, credits too, by their names in the pack. Shuffled, so that each part is a fair sample."""
    files = {f"data/{folder.name}/{path.relative_to(folder)}": path for path in folder.rglob("*") if path.is_file()}
    if not files:
        raise ValueError(f"no files in {folder}")
    return dict(sorted(files.items(), key=lambda item: zlib.crc32(item[0].encode())))


def pack(output: Path, folders: list[Path], most: int) -> None:
    groups = {folder.name: contents(folder) for folder in map(Path.resolve, folders)}
    if len(groups) < len(folders):
        raise ValueError("two of the folders have the same name")
    if any(output.glob("*.tar")):
        raise ValueError(f"{output} holds parts already, which would be mixed up with the new ones")
    with tempfile.TemporaryDirectory() as scratch:
        features.save(stored := Path(scratch, "features.safetensors"))
        first = next(iter(groups))
        groups[first] = {f"data/{stored.name}": stored} | groups[first]
        parts = {f"{name}-{n}.tar": part for name in groups for n, part in enumerate(split(groups[name], most), 1)}
        output.mkdir(parents=True, exist_ok=True)
        for name, part in parts.items():
            with tarfile.open(output / name, "w", dereference=True) as archive:
                for inside, path in part.items():
                    archive.add(path, inside)
            print(f"{output / name}: {len(part)} files, {(output / name).stat().st_size / MEGABYTE:.1f} MB")


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the folder for the parts")
    parser.add_argument("folders", type=Path, nargs="+", help="of photos; the loss's features go with the first")
    parser.add_argument("--megabytes", type=float, default=30, help="the most in one part (default: 30)")
    args = parser.parse_args(words)
    try:
        pack(args.output, args.folders, int(args.megabytes * MEGABYTE))
    except (OSError, ValueError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
