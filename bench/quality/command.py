"""Runs the command on a case's samples, through files, as a user would."""

import subprocess
import zlib
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from PIL import Image

from ..wide.canvas import Values, to_bytes
from .cases import Sample, read


@dataclass(frozen=True)
class Call:
    words: list[str]
    file: Path


def written(sample: Sample, number: int, folder: Path) -> Call:
    """Saves a sample's pictures."""

    def word(value: str | Values) -> str:
        if isinstance(value, str):
            return value
        Image.fromarray(to_bytes(value)).save(path := folder / f"given-{zlib.crc32(value.tobytes()):08x}.png")
        return str(path)

    if isinstance(sample.damaged, Path):
        file = sample.damaged
    elif sample.quality is None:
        Image.fromarray(to_bytes(sample.damaged)).save(file := folder / f"{number:02}.png")
    else:
        Image.fromarray(to_bytes(sample.damaged)).save(file := folder / f"{number:02}.jpg", quality=int(sample.quality))
    return Call([word(value) for value in sample.words], file)


def restored(command: Path, flags: list[str], calls: list[Call], t: float, folder: Path) -> list[Values]:
    """Files that have the same words go in one run."""
    (results := folder / f"t{t}").mkdir(exist_ok=True)
    for (task, *words), batch in groupby(calls, lambda call: call.words):
        line = [str(command), task, *(str(call.file) for call in batch), *words, *flags]
        line += ["-t", str(t), "-o", f"{results}/", "--format", "png", "--force"]
        if (done := subprocess.run(line, capture_output=True, text=True)).returncode:
            raise ValueError(done.stderr.strip())
    return [read(results / f"{call.file.stem}.png") for call in calls]
