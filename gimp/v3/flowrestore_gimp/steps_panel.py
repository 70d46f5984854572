"""The top of the window's panel: the task, the list of steps, and the presets."""

from ._dialog import menus, words
from ._dialog.session import Session
from .editors import button, menu, menu_button
from .gtk import Gdk, GimpUi, Gtk, box

MARGIN = 12


class StepsPanel:
    def __init__(self, session: Session) -> None:
        self._session, self._showing = session, False
        steps = session.steps
        self._task = menu([task.label for task in steps.tasks.values()], session.choose_task, narrow=True)
        self._task.widget.set_tooltip_text(words.TASK_TIP)
        label = Gtk.Label(label="_Task:", use_underline=True, mnemonic_widget=self._task.widget)
        add = menu_button(words.ADD_STEP, lambda: menus.next_steps(session))
        presets = menu_button(words.PRESETS, lambda: menus.presets(session, self._ask_name, _copy))

        self._rows = Gtk.ListStore(bool, str)
        self._view = Gtk.TreeView(model=self._rows, headers_visible=False, enable_search=False)
        self._view.set_tooltip_text(words.STEPS_TIP)
        self._view.get_accessible().set_name("Steps")
        tick = Gtk.CellRendererToggle()
        tick.connect("toggled", lambda _, path: steps.turn(int(path), not steps.forms[int(path)].on))
        self._view.append_column(Gtk.TreeViewColumn("On", tick, active=0))
        self._view.append_column(Gtk.TreeViewColumn("Step", Gtk.CellRendererText(), text=1))
        self._view.get_selection().connect("changed", self._selected)
        frame = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, shadow_type=Gtk.ShadowType.IN)
        frame.add(self._view)
        self._moves = {by: button(text, lambda by=by: steps.move(by)) for by, text in words.MOVES.items()}  # type: ignore[misc]
        buttons = box(*self._moves.values(), button(words.REMOVE_STEP, steps.remove), down=True, spacing=2)
        self._list = box(frame, buttons, wide=frame)
        self.widget = box(box(label, self._task.widget, add, presets, wide=self._task.widget), self._list, down=True)

    def sync(self) -> None:
        steps, selection = self._session.steps, self._view.get_selection()
        self._task.show(list(steps.tasks).index(steps.form.task.name))
        self._list.set_visible(len(steps.forms) > 1)
        self._showing = True
        if len(self._rows) != len(steps.forms):
            self._rows.clear()
            for _ in steps.forms:
                self._rows.append()
        for row, form in zip(self._rows, steps.forms, strict=True):
            if list(row) != [form.on, form.task.label]:
                row[0], row[1] = form.on, form.task.label
        if not selection.path_is_selected(path := Gtk.TreePath(steps.index)):
            self._view.set_cursor(path)
        self._showing = False
        for by, move in self._moves.items():
            move.set_sensitive(steps.can_move(by))

    def _selected(self, selection: Gtk.TreeSelection) -> None:
        steps = self._session.steps
        for path in selection.get_selected_rows()[1]:
            if not self._showing and path[0] < len(steps.forms):
                steps.select(path[0])

    def _ask_name(self) -> str:
        title, question = words.PRESET_NAME
        dialog = GimpUi.Dialog(title=title, role="flowrestore-preset", modal=True)
        dialog.set_transient_for(self.widget.get_toplevel())
        dialog.add_buttons("_Cancel", Gtk.ResponseType.CANCEL, "_Save", Gtk.ResponseType.OK)
        dialog.set_default_response(Gtk.ResponseType.OK)
        entry = Gtk.Entry(activates_default=True, width_chars=30)
        row = box(Gtk.Label(label=question), entry, wide=entry)
        row.set_border_width(MARGIN)
        dialog.get_content_area().add(row)
        row.show_all()
        name = entry.get_text() if Gtk.Dialog.run(dialog) == Gtk.ResponseType.OK else ""
        dialog.destroy()
        return name


def _copy(text: str) -> None:
    clipboard = Gtk.Clipboard.get(Gdk.SELECTION_CLIPBOARD)
    clipboard.set_text(text, -1)
    clipboard.store()  # so that it outlasts this process, where the desktop can keep it
