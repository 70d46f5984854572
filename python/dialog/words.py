"""The library's table speaks to programmers. These are its words for photographers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._binding.table import Flag, Param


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
    "kernel": Wording("From a layer", "", "A small layer that shows how one point of light was spread."),
    "refine": Wording("Fine-tune", "", "Adjust your value a little, where the photo plainly fits better."),
    "look-at": Wording("Measure in", "", "Where to measure the blur: a layer that is white over the subject."),
    "scale": Wording("Enlarge by", "\N{MULTIPLICATION SIGN}"),
    "width": Wording(unit="px"),
    "height": Wording(unit="px"),
    "mask": Wording("Fill", "", "What to fill. On a layer, mark it in white on black, or paint on transparency."),
    "spare": Wording("Spare", "", "No mark is mended there, and a face whose nose is there is restored like the rest."),
    "quality": Wording("Saved at", "of 100"),
    "hints": Wording("Strokes"),
    "lookahead-map": Wording(
        tip="A layer that scales the Detail slider at each pixel: black stays faithful.", advanced=True
    ),
    "detail-model": Wording(tip="Someone else's model, as the detailed end of the slider. The faithful end stays."),
    "face-model": Wording(tip="Someone else's face restorer, as the detailed end of the slider in faces."),
    "solver": Wording("Method", "", "Fast suits photos. The published one is for researchers, and much slower."),
    "seed": Wording("Random seed", "", "Another number invents other detail. The same one gives the same."),
    "steps": Wording("Passes", "", "How many times the photo goes through the network. More take longer."),
    "mask-fills": Wording("Marked in", "", "Which part of a picked layer counts as marked. Auto suits most."),
    "edges": Wording(
        "Repeats as a tile", "", "For a texture that tiles, each edge can carry on from the opposite one."
    ),
}
CHOICES = {"paper": "As published", "plain": "No", "wrap": "Yes", "directml": "DirectML", "coreml": "Core ML"}
CHOICES.update({name.lower(): name for name in ("CPU", "CUDA", "TensorRT", "WebGPU")})
# What a brush paints, by the parameter that it gives. Others go by their labels.
BRUSHES = {
    "mask": "What to fill",
    "marks": "More to mend",
    "spare": "Marks or faces to spare",
    "hints": "Colours",
    "look-at": "Where to measure",
}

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
TASK_TIP = "What to do. The window opens on the task that the photo seems to need."
ADD_STEP = "T&hen", "Add a step, which works on the result of those before it."
PRESETS = "Pr&esets", "Take ready-made steps, save yours, or copy them as a command."
PRESET_NAME = "Save as a preset", "Name:"
STEPS_TIP = "The steps run from the top. Choose one to see its settings, and untick one to leave it out."
MOVES = {-1: ("Earlier", "Run this step sooner."), 1: ("Later", "Run this step later.")}
REMOVE_STEP = "Remove", "Take this step off the list."
PAINT = "Pai&nt:", "What a drag on the preview paints. Shift and drag then moves the picture."
BRUSH_SIZE = "Size", "How wide the brush is, in the photo's pixels."
BRUSH_COLOUR = "Colour", "The colour that the brush gives to the thing under it."
ERASER = "Eraser", "Makes the brush take away what it has painted."
UNDO_STROKE = "&Undo", "Take back the last stroke."
NO_MODEL, ADD_MODEL = "Built in", "Add a model"
# For a file chooser. A file of another format is refused, with how to convert it.
MODEL_FILES = {"ONNX models": "*.onnx", "All files": "*"}
LOOKING = "Looking at the photo…"
NOTHING_TO_FILL = "There is nothing to fill. Select the scratch or object first, paint over it, or pick a layer."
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


def brush_labels(brushes: Sequence[Param]) -> list[str]:
    return ["Nothing", *(BRUSHES.get(param.name, wording(param).label) for param in brushes)]


def trying(file_name: str) -> str:
    return f"Trying {file_name}…"


def percent(share: float) -> str:
    return f"{round(100 * share)}%"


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
