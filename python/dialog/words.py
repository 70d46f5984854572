"""The library's table speaks to programmers. These are its words for photographers."""

from __future__ import annotations

import math
from typing import NamedTuple

from .._binding.table import Flag, Param
from .job import NOTHING_TO_FILL


class Wording(NamedTuple):
    label: str = ""
    unit: str = ""
    tip: str = ""
    advanced: bool = False


# What is left out comes from the table, so a new parameter needs no entry.
PARAMS = {
    "noise": Wording("Noise", "levels", "How strong the noise is: 3 is faint, 10 is plain and 30 is heavy."),
    "photons": Wording("Photon count", "photons", advanced=True),
    "gaussian": Wording("Softness", "px", "An even, overall softness. 1 is slight, and 3 is a lot."),
    "defocus": Wording("Missed focus", "px", "The radius of the disc that a point of light has become."),
    "motion": Wording("Streak", "px", "The length of the streak that a point of light has become."),
    "angle": Wording("Direction", "°", "The streak's direction, anticlockwise from level."),
    "kernel": Wording("Picture", "", "A small layer that shows how one point of light was spread."),
    "refine": Wording("Fine-tune", "", "Adjust your value a little, where the photo plainly fits better."),
    "look-at": Wording("Measure in", "", "Where to measure the blur: a layer that is white over the subject."),
    "scale": Wording("Times", "\N{MULTIPLICATION SIGN}"),
    "width": Wording(unit="px"),
    "height": Wording(unit="px"),
    "mask": Wording("Fill", "", "What to fill. On a layer, mark it in white on black, or paint on transparency."),
    "quality": Wording("Saved at", "of 100"),
    "hints": Wording("Strokes"),
    "lookahead-map": Wording(
        "Detail map", "", "A layer that scales the Detail slider at each pixel: black stays faithful.", advanced=True
    ),
    "solver": Wording("Method", "", "Fast suits photos. The published one is for researchers, and much slower."),
    "seed": Wording("Variation", "", "Another number invents other detail. The same one gives the same."),
    "edges": Wording(tip="For a texture that tiles, each edge can carry on from the opposite one."),
}
CHOICES = {"paper": "As published", "wrap": "Wrap round, for tiling", "directml": "DirectML", "coreml": "Core ML"}
CHOICES.update({name.lower(): name for name in ("CPU", "CUDA", "TensorRT", "WebGPU")})

# By the name that the settings store: a label, with & before its key, and a tip.
VIEWS = {
    "after": ("&After", "What OK will give."),
    "before": ("&Before", "The layer as it is."),
    "split": ("&Split", "Before on the left, after on the right. Drag the line."),
    "detail": ("Added &detail", "What the slider has added to the faithful result, amplified, on grey."),
}
SLIDER_TIP = "Faithful is smooth, and closest to the truth. Detailed has more texture, some of it invented."
COMPARE = "Hold to compare", "Shows the original while held. So do the B key, and the right mouse button."
DRAW = "Draw the streak on the preview", "Then drag along one streak, from end to end. Shift and drag does the same."
TASK_TIP = "What to do. Auto Restore suits most photos."
ZOOM_TIP = "The mouse wheel zooms too. Drag the picture, or use the arrow keys, to move it."
RINGS = "Ring what was found", "Draws a line round each mark that will be filled, on the preview only."
ADVANCED_TIP = "Settings that few photos need."
WORKING = "Working…"
RESET_TIP = "Go back to this task's defaults."


def wording(param: Param) -> Wording:
    own = PARAMS.get(param.name, Wording())
    advanced = own.advanced or Flag.ADVANCED in param.flags
    return Wording(own.label or param.label, own.unit, own.tip or param.help, advanced)


def choice_label(choice: str) -> str:
    return CHOICES.get(choice, choice.capitalize())


def sentence(message: str) -> str:
    """Makes a sentence of one of the library's messages."""
    if message.startswith("there is nothing to fill"):
        return NOTHING_TO_FILL
    message = message or "there is not enough memory"  # MemoryError says nothing
    return message[0].upper() + message[1:].rstrip(".") + "."


def size(width: int, height: int) -> str:
    megapixels = f" ({width * height / 1e6:.1f} megapixels)" if width * height >= 1e6 else ""
    return f"{width} \N{MULTIPLICATION SIGN} {height} pixels{megapixels}"


def progress(done: float, seconds: float) -> str:
    """Tells the time left, once there is enough to go by."""
    text = f"{math.floor(100 * done)}%"
    if seconds < 2 or not 0.02 < done < 1:
        return text
    left = seconds * (1 - done) / done
    if left > 90:
        return f"{text}, about {round(left / 60)} minutes left"
    return f"{text}, about {5 * math.ceil(left / 5)} seconds left"
