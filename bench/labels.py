"""Whether an estimator's answer is right, by the picture's known damage."""

from typing import Any

import numpy as np

from .wide import Picture, score

Answer = dict[str, Any]  # as bench/evidence prints it
LEAST_GAIN = 0.3  # dB


def gain(picture: Picture, answer: Answer) -> float:
    """What undoing the answer's kernel gains, in dB."""
    box = answer["kernel"]["Rect"]
    kernel = np.array(answer["kernel"]["Pix"], np.float32).reshape(box["Max"]["Y"] - box["Min"]["Y"], -1)
    kernel = np.pad(kernel, [((max(kernel.shape) - side) // 2,) * 2 for side in kernel.shape])
    grey, truth = picture.pixels @ score.LUMA, picture.truth @ score.LUMA
    return score.aligned_psnr(score.deconvolved(grey, kernel), truth) - score.aligned_psnr(grey, truth)


def labelled(picture: Picture, answer: Answer) -> Answer:
    """Adds `right`, which is None where the fault is too faint for either answer to matter."""
    faults, size = picture.faults, answer["size"]
    right: bool | None
    match answer["question"]:
        case "noise":
            right = faults.noise > 0.4 * size if faults.noise == 0 or faults.noise > 1.5 else None
        case "softness" | "soft edges":
            right = faults.blur > 0.6 * size
        case "compression":
            right = faults.quality < 100 if faults.quality < 90 or faults.quality == 100 else None
        case "jpeg tables":
            right = faults.quality < 100 and abs(faults.quality - size) < 15
        case "screen":  # The strongest wave may run along the dots' diagonal.
            right = 0.65 * faults.period < size < 1.5 * faults.period
        case _:
            answer["gain"] = gain(picture, answer) if faults.blur else -10
            right = answer["gain"] > LEAST_GAIN and picture.damage in ("shake", "streak", "defocus")
    answer.pop("kernel", None)
    return {**answer, "right": right, "kind": picture.kind, "damage": picture.damage}
