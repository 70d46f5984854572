"""The procedures: the window's, one for scripts, and one for each task. Their names and arguments never change."""

import sys
from contextlib import suppress
from typing import Any

from ._binding.errors import Error
from ._binding.library import library
from ._binding.table import Step, tasks
from ._dialog.chain import USUAL_T, Chain, editors_task
from ._dialog.job import FAILURES, Job
from ._dialog.settings import FIRST_TASK, Settings
from .libgimp import Gegl, Gimp, GLib, GObject
from .memory import Memory
from .results import GimpResults
from .subject import GimpSubject

SCRIPT, WINDOW = "plug-in-flowrestore", "plug-in-flowrestore-window"
AUTHOR, YEAR = "The flowrestore authors", "2026"
HELP = (
    'Runs a task, or several with "then" between them: dust then upscale scale=2. A parameter that is an image '
    "takes the name of a layer or channel."
)
Mode = Gimp.RunMode
DONT_SERIALIZE = 2 << GObject.PARAM_USER_SHIFT  # Gimp.PARAM_DONT_SERIALIZE lacks the shift, and so means nothing.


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
                task = editors_task(name.removeprefix(f"{SCRIPT}-"))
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
    flags = GObject.ParamFlags(GObject.ParamFlags.READWRITE | DONT_SERIALIZE)
    procedure.add_string_argument(
        "task", "Task", "A task and its parameters, such as: denoise noise=20", "denoise", flags
    )
    procedure.add_double_argument("t", "Detail", "From 0 (faithful) to 1 (detailed)", 0, 1, USUAL_T, flags)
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
    results = GimpResults(GimpSubject(drawable))
    subject, chain = results.subject, None
    if name != WINDOW:
        text = config.get_property("task") or "" if name == SCRIPT else name.removeprefix(f"{SCRIPT}-")
        chain = Chain.parse(text, config.get_property("t") if name == SCRIPT else USUAL_T)
        if memory and (name != SCRIPT or mode == Mode.WITH_LAST_VALS):
            chain = _recall(chain, memory.settings, subject)
    elif memory and (mode == Mode.WITH_LAST_VALS or memory.was_last_on(subject.image)):
        # GIMP calls Re-Show just as it does the menu entry, so the image has to tell them apart.
        settings = memory.settings
        chain = settings.last_chain() if settings.last else _recall(Chain.parse(memory.last_task), settings, subject)
    if memory and mode == Mode.INTERACTIVE:
        from .window import show

        if not show(results, memory.settings, memory.presets, chain):
            return None
        memory.store(subject.image, results.image)
    else:
        _apply(results, chain or Chain.parse(FIRST_TASK))
    if memory:
        if results.image.get_id() != subject.image.get_id():
            with suppress(TypeError):  # GIMP has no interface.
                Gimp.Display.new(results.image)
        Gimp.displays_flush()
    return results.image


def _recall(chain: Chain, settings: Settings, subject: GimpSubject) -> Chain:
    """Puts what is stored for each step's task in its place. The first step's t counts for all."""
    steps = []
    for task, values in chain.steps:
        known = {*task.params, *(param.name for param in subject.switches(task))}
        stored = {name: value for name, value in settings.values_for(task).items() if name in known}
        steps.append(Step(task, stored if task.name in settings.tasks else values))
    first = steps[0].task
    return Chain(steps, settings.chain_for(first).t if first.name in settings.tasks else chain.t)


def _apply(results: GimpResults, chain: Chain) -> None:
    def proceed(done: float) -> bool:
        Gimp.progress_update(done)
        return True  # GIMP's own Cancel button ends this process.

    Gimp.progress_init(chain.label)
    try:
        job = Job(results.subject, chain)
        if warning := results.warning(job):
            Gimp.message(warning)
        results.apply(job, proceed)
    finally:
        Gimp.progress_end()


def main() -> None:
    sys.exit(Gimp.main(FlowRestore.__gtype__, sys.argv))
