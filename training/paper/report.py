"""The table, as Markdown, and the plots."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .experiments import CALLS, LOOKAHEADS, SECONDS, SETTINGS
from .metrics import FRECHET, KERNEL, LPIPS, PSNR, RMSE, Scores

COLUMNS = {PSNR: ".2f", LPIPS: ".3f", FRECHET: ".0f", KERNEL: ".3f", CALLS: ".0f", SECONDS: ".2f"}
STYLES = ("-o", "--s", ":^")  # for each model

Curves = Mapping[str, Mapping[str, list[Scores]]]  # by model, then by name: the scores at each lookahead


def table(cells: Mapping[tuple[str, str], Mapping[str, Any]]) -> str:
    """The best figure for each problem is bold."""
    lines = [["Problem", "Method", *COLUMNS, SETTINGS], ["---"] * (3 + len(COLUMNS))]
    for (problem, method), cell in cells.items():
        lines.append([problem, method])
        for column, form in COLUMNS.items():
            best = (max if column == PSNR else min)(other[column] for (p, _), other in cells.items() if p == problem)
            lines[-1].append(f"**{best:{form}}**" if cell[column] == best else f"{cell[column]:{form}}")
        lines[-1].append(", ".join(f"{name} {value:g}" for name, value in cell[SETTINGS].items()))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _panel(axes: Axes, models: Curves, perception: str) -> None:
    for (model, curves), style in zip(models.items(), STYLES, strict=False):
        for number, (name, scores) in enumerate(curves.items()):
            points = [(score[RMSE], score[perception]) for score in scores]
            axes.plot(*zip(*points, strict=True), style, color=f"C{number}", markersize=3, label=f"{model}, {name}")
            axes.plot(*points[-1], "*", color=f"C{number}", markersize=9)
    axes.set(xlabel="RMSE", ylabel=perception)


def plot_tradeoff(denoisers: Curves, solvers: Curves, path: Path) -> None:
    """Each model's denoiser on the left, and its Algorithm 1 on the right."""
    figure = Figure((11, 8.5), layout="constrained")
    figure.suptitle("Distortion and perception, from t=0 to t=1 (the star)")
    rows = figure.subplots(2, 2)
    for (left, right), perception in zip(rows, (LPIPS, FRECHET), strict=True):
        _panel(left, denoisers, perception)
        _panel(right, solvers, perception)
    for (upper, lower), title in zip(rows.T, ("One call of the denoiser", "Algorithm 1"), strict=True):
        upper.set_title(title)
        lower.legend(fontsize="small", ncols=len(solvers), loc="upper center", bbox_to_anchor=(0.5, -0.16))
    figure.savefig(path, dpi=90)


def plot_lipschitz(models: Mapping[str, Mapping[float, list[float]]], path: Path) -> None:
    figure = Figure((6.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for (model, curves), style in zip(models.items(), STYLES, strict=False):
        for number, (noise, constants) in enumerate(curves.items()):
            bounds = [(1 - noise) * constant for constant in constants]
            axes.plot(LOOKAHEADS, bounds, style, color=f"C{number}", markersize=3, label=f"{model}, noise {noise}")
    axes.axhline(1, color="grey")
    axes.set(xlabel="Lookahead t", ylabel="s times the denoiser's Lipschitz constant", ylim=0)
    axes.legend(fontsize="small", ncols=len(models), loc="lower center")
    figure.savefig(path, dpi=90)
