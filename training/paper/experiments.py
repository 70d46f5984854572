"""The runs behind the table and the plots. Each is kept on disk, so that a stopped study resumes."""

import hashlib
import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from torch import Tensor
from tqdm import tqdm

from . import denoiser, metrics
from .methods import Method, Model, Settings, algorithm_1, methods
from .metrics import Scorer, Scores
from .problems import problems

CALLS, SECONDS, SETTINGS = "Calls", "Seconds", "Settings"
LOOKAHEADS = (0, 0.25, 0.5, 0.75, 1)
NOISES = (0.1, 0.3, 0.5, 0.7)  # 1 - s, as in the paper
LIPSCHITZ_CROPS = 8


class Study:
    """One model on one set of crops. Settings are chosen on other crops than those that are scored."""

    def __init__(
        self, model: Model, clean: Tensor, tuning: Tensor, scorer: Scorer, folder: Path, names: list[str]
    ) -> None:
        self.model, self.clean, self.tuning, self.scorer = model, clean, tuning, scorer
        self.problems, self.trials = problems(clean, 0, names), problems(tuning, 1, names)
        inputs = model.file.read_bytes() + clean.numpy().tobytes() + tuning.numpy().tobytes()
        self.file = folder / f"runs-{hashlib.sha256(inputs).hexdigest()[:12]}.json"
        self.runs: dict[str, Any] = json.loads(self.file.read_text()) if self.file.exists() else {}

    def _kept(self, run: Callable[[], Any], *key: object) -> Any:
        if (name := json.dumps(key)) not in self.runs:
            self.runs[name] = run()
            self.file.with_suffix(".partial").write_text(json.dumps(self.runs))
            os.replace(self.file.with_suffix(".partial"), self.file)
        return self.runs[name]

    def _tuned(self, problem: str, name: str, method: Method) -> Settings:
        """The settings with the best sum of ranks in PSNR and in LPIPS. PSNR breaks a tie."""
        trial = self.trials[problem]

        def tried(settings: Settings) -> Scores:
            return self.scorer.pairwise(method.solve(self.model, trial, settings).images, self.tuning)

        grid = method.grid(trial.task)
        scores = [self._kept(partial(tried, settings), "trial", problem, name, settings) for settings in grid]
        faithful = np.argsort(np.argsort([-score[metrics.PSNR] for score in scores]))
        perceptual = np.argsort(np.argsort([score[metrics.LPIPS] for score in scores]))
        return grid[int(np.argmin(1.01 * faithful + perceptual))]

    def _solved(self, problem: str, name: str, method: Method, settings: Settings) -> dict[str, Any]:
        def run() -> dict[str, Any]:
            images, calls, seconds = method.solve(self.model, self.problems[problem], settings)
            return self.scorer.all(images, self.clean) | {CALLS: calls, SECONDS: seconds, SETTINGS: settings}

        return dict(self._kept(run, problem, name, settings))

    def table(self) -> dict[tuple[str, str], dict[str, Any]]:
        """The figures for each problem and method."""
        cells = tqdm([(problem, *row) for problem in self.problems for row in methods(self.model).items()], "table")
        return {(p, name): self._solved(p, name, method, self._tuned(p, name, method)) for p, name, method in cells}

    def solver_curves(self) -> dict[str, list[Scores]]:
        """For each problem, Algorithm 1's scores at each lookahead, with the steps that suit t=1."""
        curves = {}
        for problem in tqdm(self.problems, "solver's curves"):
            settings = self._tuned(problem, *algorithm_1(self.model, 1))
            curves[problem] = [self._solved(problem, *algorithm_1(self.model, t), settings) for t in LOOKAHEADS]
        return curves

    def _over_noises(self, name: str, measure: Callable[[float, float], Any]) -> dict[float, list[Any]]:
        return {
            noise: [self._kept(partial(measure, 1 - noise, t), name, noise, t) for t in LOOKAHEADS]
            for noise in tqdm(NOISES, name)
        }

    def denoiser_curves(self) -> dict[str, list[Scores]]:
        """For each noise, the denoiser's scores at each lookahead."""
        curves = self._over_noises(
            "denoiser's curves",
            lambda s, t: self.scorer.all(denoiser.denoised(self.model.net, self.clean, s, t), self.clean),
        )
        return {f"noise {noise}": scores for noise, scores in curves.items()}

    def lipschitz_curves(self) -> dict[float, list[float]]:
        """For each noise, the denoiser's Lipschitz constant at each lookahead."""
        return self._over_noises(
            "Lipschitz constants", partial(denoiser.lipschitz, self.model.net, self.clean[:LIPSCHITZ_CROPS])
        )
