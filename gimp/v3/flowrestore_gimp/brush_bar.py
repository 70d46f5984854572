"""The brush's controls, under the preview."""

from ._dialog import words
from ._dialog.brush import SIZES
from ._dialog.session import Session
from .editors import button, menu, toggle
from .gtk import Gdk, Gtk, box


class BrushBar:
    def __init__(self, session: Session) -> None:
        self._session, brush = session, session.brush
        self._labels: list[str] = []
        self._what = menu([], self._chosen)
        self._what.widget.set_tooltip_text(words.PAINT[1])
        label = Gtk.Label(label=words.PAINT[0].replace("&", "_"), use_underline=True, mnemonic_widget=self._what.widget)
        size = Gtk.SpinButton.new_with_range(*SIZES, 1)
        size.set_value(brush.size)
        size.set_tooltip_text(words.BRUSH_SIZE[1])
        size.connect("value-changed", lambda _: setattr(brush, "size", size.get_value_as_int()))
        eraser = Gtk.CheckButton(label=words.ERASER[0], tooltip_text=words.ERASER[1])
        toggle(eraser, lambda on: setattr(brush, "erases", on))
        first = Gdk.RGBA(*(level / 255 for level in brush.colour.to_bytes(3, "big")))
        self._colour = Gtk.ColorButton(rgba=first, title=words.BRUSH_COLOUR[0], tooltip_text=words.BRUSH_COLOUR[1])
        self._colour.connect("color-set", self._coloured)
        self._undo = button(words.UNDO_STROKE, session.undo_stroke)
        self._tools = box(Gtk.Label(label=f"{words.BRUSH_SIZE[0]}:"), size, self._colour, eraser, self._undo)
        self.widget = box(label, self._what.widget, self._tools)

    def sync(self) -> None:
        brushes, brush = self._session.brushes, self._session.brush
        self.widget.set_visible(bool(brushes))
        if (labels := words.brush_labels(brushes)) != self._labels:
            self._labels = labels
            self._what.widget.remove_all()
            for label in labels:
                self._what.widget.append_text(label)
        self._what.show([None, *brushes].index(brush.param))
        self._tools.set_visible(brush.param is not None)
        self._colour.set_visible(brush.has_colour)
        self._undo.set_sensitive(bool(brush.strokes))

    def _chosen(self, index: int) -> None:
        if index >= 0:  # and not a menu that is being emptied
            self._session.choose_brush(index)

    def _coloured(self, _: Gtk.Widget) -> None:
        rgba = self._colour.get_rgba()
        levels = bytes(round(255 * level) for level in (rgba.red, rgba.green, rgba.blue))
        self._session.brush.colour = int.from_bytes(levels, "big")
