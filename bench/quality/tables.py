"""Scores cases, into the rows of a table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ..common import Row, psnr
from ..lpips import lpips
from ..wide.canvas import Values, to_bytes
from . import command, measures, told, untold
from .cases import Case, Sources, read

BEST_PSNR = 60  # in dB; a photo that comes back exactly counts for this


@dataclass(frozen=True)
class Table:
    cases: dict[str, Case]
    lookaheads: tuple[float, ...]
    look_name: str
    look: Callable[[Values, Values], float]  # how unlike its truth a picture looks
    enlarging: Image.Resampling  # of a small input, so that it can be scored


TABLES = (
    Table(told.CASES, (0, 0.5, 1), "Texture", measures.texture, Image.Resampling.BICUBIC),
    Table(untold.CASES, (0, 1), "LPIPS", lpips, Image.Resampling.LANCZOS),
)


@dataclass(frozen=True)
class Trial:
    sources: Sources
    seed: int
    command: Path
    flags: list[str]
    folder: Path  # for inputs, results and sheets

    def rows(self, table: Table, names: list[str]) -> Iterator[Row]:
        columns = " / ".join(["input", *(f"t={t}" for t in table.lookaheads)])
        yield "Case", "Task", "Damage", f"PSNR, {columns}", f"{table.look_name}, {columns}", "Least gain"
        for name in names:
            yield self._row(table, name)

    def _row(self, table: Table, name: str) -> Row:
        case, folder = table.cases[name], self.folder / name
        folder.mkdir(parents=True, exist_ok=True)
        samples = list(case.samples(np.random.default_rng(self.seed), self.sources))
        calls = [command.written(sample, number, folder) for number, sample in enumerate(samples)]
        truths = [to_bytes(sample.truth).astype(float) for sample in samples]
        inputs = [_like(truth, read(call.file), table.enlarging) for call, truth in zip(calls, truths, strict=True)]
        columns = [inputs, *(command.restored(self.command, self.flags, calls, t, folder) for t in table.lookaheads)]
        _save_sheet([*columns, truths], folder / "sheet.png")

        pairs = [list(map(case.scored, column, truths)) for column in columns]
        decibels = np.array([[min(psnr(*pair), BEST_PSNR) for pair in column] for column in pairs])
        looks = [np.mean([table.look(*pair) for pair in column]) for column in pairs]
        return (
            name,
            f"`{calls[0].words[0]}`",
            case.damage,
            " / ".join(f"{mean:.2f}" for mean in decibels.mean(axis=1)),
            " / ".join(f"{look:.3f}" for look in looks),
            f"{(decibels[1] - decibels[0]).min():.2f}",
        )


def _like(truth: Values, pixels: Values, resample: Image.Resampling) -> Values:
    return np.asarray(Image.fromarray(to_bytes(pixels)).resize((truth.shape[1], len(truth)), resample), float)


def _save_sheet(columns: list[list[Values]], path: Path) -> None:
    """A row for every third photo. Real shots may differ in size."""
    rows = [np.hstack(row) for row in list(zip(*columns, strict=True))[::3]]
    width = max(row.shape[1] for row in rows)
    padded = [np.pad(row, ((0, 0), (0, width - row.shape[1]), (0, 0))) for row in rows]
    Image.fromarray(to_bytes(np.vstack(padded))).save(path)
