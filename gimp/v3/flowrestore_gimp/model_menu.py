"""The menu of the models that suit a parameter."""

from ._binding.table import Param
from ._dialog import menus, words
from ._dialog.session import Session
from .editors import Editor, menu_button
from .gtk import Gtk, Pango, box


def model_menu(param: Param, session: Session) -> Editor:
    text = words.wording(param)
    made = menu_button(("", text.tip), lambda: menus.models(session, param, lambda: _ask_file(made.get_toplevel())))
    made.get_accessible().set_name(text.label)
    name = Gtk.Label(xalign=0, ellipsize=Pango.EllipsizeMode.MIDDLE, max_width_chars=1)
    made.remove(made.get_child())
    made.add(box(name, Gtk.Label(label="▾"), wide=name))
    return Editor(made, lambda _: name.set_text(session.model_label(param)))


def _ask_file(parent: Gtk.Window) -> str:
    chooser = Gtk.FileChooserNative.new(words.ADD_MODEL, parent, Gtk.FileChooserAction.OPEN, "_Add", None)
    for label, pattern in words.MODEL_FILES.items():
        shown = Gtk.FileFilter()
        shown.set_name(label)
        shown.add_pattern(pattern)
        chooser.add_filter(shown)
    file = chooser.get_filename() if chooser.run() == Gtk.ResponseType.ACCEPT else None
    chooser.destroy()
    return file or ""
