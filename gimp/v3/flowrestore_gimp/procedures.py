"""The procedures: the window's, one for scripts, and one for each task. Their names and arguments never change."""

import sys
from contextlib import suppress
from typing import Any

from . import task_string
from ._binding.errors import Error
from ._binding.library import library
from ._binding.table import Task, tasks
from ._dialog.job import Job
from ._dialog.session import FAILURES
from ._dialog.settings import FIRST_TASK, USUAL_T
from .libgimp import Gegl, Gimp, GLib, GObject
from .memory import Memory
from .subject import GimpSubject

SCRIPT, WINDOW = "plug-in-flowrestore", "plug-in-flowrestore-window"
AUTHOR, YEAR = "The flowrestore authors", "2026"
HELP = (
    "Restores automatically, denoises, deblurs, upscales, fills, removes JPEG artifacts, dust or a halftone, or "
    "colorizes, as the task says. A parameter that is an image takes the name of a layer or channel."
)
Mode = Gimp.RunMode


class FlowRestore(Gimp.PlugIn):  # type: ignore[misc]
    def do_set_i18n(self, _name: str) -> bool:
        return False

    def do_query_procedures(self) -> list[str]:
        try:
            _load_library()
        except Error as error:
            # GIMP asks a plug-in that registered nothing again at its next start, so a repair takes effect.
            Gimp.message(str(error))
            return []
        return [SCRIPT, WINDOW, *(f"{SCRIPT}-{task.name}" for task in tasks().values() if not task.hidden)]

    def do_create_procedure(self, name: str) -> Gimp.Procedure:
        procedure = Gimp.ImageProcedure.new(self, name, Gimp.PDBProcType.PLUGIN, _run, None)
        procedure.set_image_types("RGB*, GRAY*")
        procedure.set_sensitivity_mask(Gimp.ProcedureSensitivityMask.DRAWABLE)
        procedure.set_attribution(AUTHOR, AUTHOR, YEAR)
        if name == SCRIPT:
            procedure.set_documentation("Restore a photo", HELP, None)
            _add_arguments(procedure)
            return procedure
        label, blurb = "Flow Restore...", "Restore a photo: find what is wrong with it, and undo that"
        if name != WINDOW:
            # With a label and no menu, a procedure can still be searched for, and keeps its shortcut.
            try:
                task = task_string.editors_task(name.removeprefix(f"{SCRIPT}-"))
                label, blurb = f"Flow Restore: {task.label}...", task.help
            except Error:  # Running it will say what is wrong.
                pass
        procedure.set_documentation(blurb, f"Opens the window. To pass parameters from a script, call {SCRIPT}.", None)
        procedure.set_menu_label(label)
        if name == WINDOW:
            procedure.add_menu_path("<Image>/Filters/Enhance")
        return procedure


def _add_arguments(procedure: Gimp.Procedure) -> None:
    # If libgimp stored these, it would put the stored values in place of an interactive call's own.
    flags = GObject.ParamFlags(GObject.ParamFlags.READWRITE | Gimp.PARAM_DONT_SERIALIZE)
    procedure.add_string_argument(
        "task", "Task", "A task and its parameters, such as: denoise noise=20", "denoise", flags
    )
    procedure.add_double_argument("t", "Lookahead", "From 0 (faithful) to 1 (detailed)", 0, 1, USUAL_T, flags)
    about = "The image that holds the result: a new one after upscaling"
    procedure.add_image_return_value("result", "Result", about, False, GObject.ParamFlags.READWRITE)


def _load_library() -> None:
    try:
        library()
    except Error as error:
        why = error.__cause__
        raise Error(
            f"Flow Restore cannot load its library. Install the whole flowrestore folder again. ({why})"
        ) from why


def _run(
    procedure: Gimp.Procedure,
    mode: Gimp.RunMode,
    _image: Gimp.Image,
    drawables: list[Gimp.Drawable],
    config: Any,
    _data: None,
) -> Gimp.ValueArray:
    def answer(status: Gimp.PDBStatusType, message: str = "") -> Gimp.ValueArray:
        error = GLib.Error.new_literal(GLib.quark_from_string("flowrestore"), message, 0) if message else None
        return procedure.new_return_values(status, error)

    if len(drawables) != 1:
        return answer(Gimp.PDBStatusType.CALLING_ERROR, "Flow Restore works on one layer or channel at a time.")
    try:
        _load_library()
        Gegl.init(None)
        image = _restore(procedure.get_name(), mode, drawables[0], config)
    except FAILURES as error:
        return answer(Gimp.PDBStatusType.EXECUTION_ERROR, str(error) or "There is not enough memory.")
    if image is None:
        return answer(Gimp.PDBStatusType.CANCEL)
    values = answer(Gimp.PDBStatusType.SUCCESS)
    if procedure.get_name() == SCRIPT:
        values.remove(1)
        values.insert(1, GObject.Value(Gimp.Image, image))
    return values


def _restore(name: str, mode: Gimp.RunMode, drawable: Gimp.Drawable, config: Any) -> Gimp.Image | None:
    """Returns the image that holds the result, unless the window was cancelled."""
    memory = None if mode == Mode.NONINTERACTIVE else Memory()
    text, t = name.removeprefix(f"{SCRIPT}-"), USUAL_T
    if name == SCRIPT:
        text, t = config.get_property("task") or "", config.get_property("t")
    elif name == WINDOW:
        text = memory.last_task if memory and mode == Mode.WITH_LAST_VALS else FIRST_TASK
    task, values = task_string.parse(text)
    subject = GimpSubject(drawable)
    if memory and mode == Mode.INTERACTIVE:
        from .window import show

        memory.settings.task = task.name
        if not (chosen := show(subject, memory.settings, {"t": t, **values} if name == SCRIPT else None)):
            return None
        memory.store(chosen)
    else:
        if memory and task.name in memory.settings.tasks:
            t, values = _recall(memory.settings.values_for(task), task, subject)
        _apply(subject, task, values, t)
    if memory:
        if subject.result_image.get_id() != subject.image.get_id():
            with suppress(TypeError):  # GIMP has no interface.
                Gimp.Display.new(subject.result_image)
        Gimp.displays_flush()
    return subject.result_image


def _recall(stored: dict[str, Any], task: Task, subject: GimpSubject) -> tuple[float, dict[str, str]]:
    known = {*task.params, *(param.name for param in subject.switches(task))}
    try:
        t = float(stored["t"])
    except ValueError:
        t = USUAL_T
    return t, {name: value for name, value in stored.items() if name in known}


def _apply(subject: GimpSubject, task: Task, values: dict[str, str], t: float) -> None:
    def proceed(done: float) -> bool:
        Gimp.progress_update(done)
        return True  # GIMP's own Cancel button ends this process.

    subject.check(task)
    Gimp.progress_init(task.label)
    try:
        subject.apply(Job(subject, task, values, t), proceed)
    finally:
        Gimp.progress_end()


def main() -> None:
    sys.exit(Gimp.main(FlowRestore.__gtype__, sys.argv))
