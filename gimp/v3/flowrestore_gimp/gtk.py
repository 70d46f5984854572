"""The toolkit, which only an interactive run loads, and two ways of laying it out."""

import gi

gi.require_versions({"Gdk": "3.0", "GdkPixbuf": "2.0", "GimpUi": "3.0", "Gtk": "3.0"})
from gi.repository import Gdk, GdkPixbuf, GimpUi, Gtk, Pango  # noqa: E402

__all__ = ["Gdk", "GdkPixbuf", "GimpUi", "Gtk", "Pango", "box", "paragraph"]
SPACING = 6


def box(*children: Gtk.Widget, down: bool = False, wide: Gtk.Widget = None, spacing: int = SPACING) -> Gtk.Box:
    """A row, or a column. The child that is `wide` takes the spare room."""
    made = Gtk.Box(orientation=Gtk.Orientation.VERTICAL if down else Gtk.Orientation.HORIZONTAL, spacing=spacing)
    for child in children:
        made.pack_start(child, child is wide, True, 0)
    return made


def paragraph(bold: bool = False) -> Gtk.Label:
    """A label that wraps at the width that it is given."""
    label = Gtk.Label(xalign=0, wrap=True, wrap_mode=Pango.WrapMode.WORD_CHAR, max_width_chars=1, no_show_all=True)
    if bold:
        label.set_attributes(Pango.AttrList.from_string("0 -1 weight bold"))
    return label
