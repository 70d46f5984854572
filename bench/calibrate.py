"""Fit the estimators' confidences on the wide set: python -m bench.calibrate PHOTOS [ESTIMATOR ...]."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, special

from . import wide
from .labels import Answer, labelled
from .wide.canvas import Values

WEIGHTS, EVIDENCE = Path("internal/estimate/confidence/weights.json"), "build/bench/evidence"
# How many pictures with each damage an estimator is shown.
SHOWN = {
    "reading": {"none": 300, "noise": 140, "jpeg": 120, "soft": 50, "mixed": 50},
    "jpeg": {"none": 60, "jpeg": 70, "mixed": 10},
    "screen": {"none": 500, "noise": 60, "jpeg": 60, "soft": 40, "screen": 140},
    "blur": {"streak": 50, "defocus": 60, "shake": 140, "none": 300}
    | {"soft": 50, "enlarged": 50, "mixed": 20, "jpeg": 20, "noise": 20},
}
# The kinds that mislead an estimator most. Of these it is shown more, undamaged.
MISLEADING = {
    "reading": ("pixel art",),
    "jpeg": ("pixel art",),
    "blur": ("shallow focus",),
    "screen": ("document", "pattern", "screenshot", "map"),
}
RIDGE, FOLDS = 0.5, 5


def _noise(picture: wide.Picture, number: int) -> float:
    """The noise, about as roughly as it is read. Reading it would take as long as all the evidence for a blur."""
    return float(picture.faults.noise * np.random.default_rng(number).uniform(0.3, 1.3))


def measured(photos: list[Path], estimator: str) -> Iterator[Answer]:
    """The estimator's answers, labelled. They are kept beside the pictures."""
    shown = [(harm, number) for harm, count in SHOWN[estimator].items() for number in range(count)]
    further = range(SHOWN[estimator]["none"], wide.THUMBNAILS)
    shown += [("none", number) for number in further if wide.kind_of(number) in MISLEADING.get(estimator, ())]
    if estimator == "reading":
        shown += [(harm, wide.THUMBNAILS + n) for harm in ("none", "jpeg", "noise") for n in range(100)]
    with subprocess.Popen(EVIDENCE, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as program:
        assert program.stdin and program.stdout
        for harm, number in shown:
            path = wide.written(photos, "calibration", number, harm)
            if not (kept := path.with_suffix(f".{estimator}.answers")).exists():
                picture = wide.read(path)
                request = {"picture": str(path), "estimator": estimator, "guesses": str(path.with_suffix(".guesses"))}
                print(json.dumps({**request, "noise": _noise(picture, number)}), file=program.stdin, flush=True)
                kept.write_text(json.dumps([labelled(picture, a) for a in json.loads(program.stdout.readline())]))
            yield from ({**answer, "number": number} for answer in json.loads(kept.read_text()))


def fitted(answers: list[Answer]) -> dict[str, Any]:
    """A logistic regression, as the library's package `confidence` reads it."""
    names, right = sorted(answers[0]["evidence"]), np.array([answer["right"] for answer in answers])
    values = np.array([[answer["evidence"][name] for name in names] for answer in answers])
    low, high = np.quantile(values, [0.005, 0.995], axis=0)
    values = values.clip(low, high)
    centre, spread = values.mean(axis=0), values.std(axis=0) + 1e-6
    inputs = np.column_stack([(values - centre) / spread, np.ones(len(values))])

    def loss(weights: Values) -> tuple[float, Values]:
        odds = inputs @ weights
        cost = (np.logaddexp(0, odds) - right * odds).sum() + RIDGE * weights @ weights / 2
        return cost, inputs.T @ (special.expit(odds) - right) + RIDGE * weights

    *weights, bias = optimize.minimize(loss, np.zeros(len(names) + 1), jac=True, method="L-BFGS-B").x
    terms = zip(names, *np.round([weights / spread, low, high], 4), strict=True)
    return {
        "bias": round(bias - weights / spread @ centre, 4),
        "terms": [dict(zip(("name", "weight", "low", "high"), term, strict=True)) for term in terms],
    }


def chance(regression: dict[str, Any], answer: Answer) -> float:
    terms = (t["weight"] * min(max(answer["evidence"][t["name"]], t["low"]), t["high"]) for t in regression["terms"])
    return float(special.expit(regression["bias"] + sum(terms)))


def cross_validated(answers: list[Answer]) -> Values:
    """Each answer's chance, by a regression that has not seen its picture."""
    folds = [answer["number"] // 3 % FOLDS for answer in answers]
    fits = [fitted([a for a, fold in zip(answers, folds, strict=True) if fold != out]) for out in range(FOLDS)]
    return np.array([chance(fits[fold], answer) for answer, fold in zip(answers, folds, strict=True)])


def reliability(answers: list[Answer]) -> str:
    """How many of the answers in each range of confidence were right."""
    edges, right = [0.1, 0.5, 0.9], np.array([answer["right"] for answer in answers])
    ranges = np.digitize(cross_validated(answers), edges)
    return ", ".join(
        f"from {e}: {right[ranges == i].sum()} of {(ranges == i).sum()}" for i, e in enumerate([0, *edges])
    )


def main(folder: str, *estimators: str) -> None:
    photos, regressions = wide.photos_of(Path(folder), "calibration"), json.loads(WEIGHTS.read_text())
    for estimator in estimators or SHOWN:
        answers = [answer for answer in measured(photos, estimator) if answer["right"] is not None]
        for question in sorted({answer["question"] for answer in answers}):
            asked = [answer for answer in answers if answer["question"] == question]
            regressions[question] = fitted(asked)
            print(f"{question}: right {reliability(asked)}", flush=True)
        WEIGHTS.write_text(json.dumps(regressions, indent=1, sort_keys=True) + "\n")


if __name__ == "__main__":
    if len(sys.argv) < 2 or set(sys.argv[2:]) - set(SHOWN):
        sys.exit(f"give a folder of photos, and any of: {' '.join(SHOWN)}")
    try:
        main(*sys.argv[1:])
    except ValueError as error:
        sys.exit(str(error))
