"""A widget for each kind of parameter."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ._binding.table import Kind, Param
from ._dialog.form import NUMBERS, is_switch, step_of
from ._dialog.menus import Entry
from ._dialog.words import wording
from .gtk import Gdk, Gtk, Pango, box

Listener = Callable[[Any], None]


class Editor(NamedTuple):
    widget: Gtk.Widget
    show: Listener  # does not count as the user's doing


def watched(widget: Gtk.Widget, signal: str, get: Callable[[], Any], put: Listener, changed: Listener) -> Editor:
    handler, showing = widget.connect(signal, lambda _: changed(get())), [...]

    def show(value: Any) -> None:
        # Showing the same number again would undo what is being typed.
        if value != get() and not (value == showing[0] and widget.has_focus() and isinstance(widget, Gtk.Entry)):
            with widget.handler_block(handler):
                put(value)
        showing[0] = value

    return Editor(widget, show)


def menu(labels: Sequence[str], changed: Listener, narrow: bool = False) -> Editor:
    """Its value is an index. A narrow one does not let a long label widen the window."""
    widget = Gtk.ComboBoxText()
    for label in labels:
        widget.append_text(label)
    if narrow:
        widget.get_cells()[0].set_property("ellipsize", Pango.EllipsizeMode.MIDDLE)
    return watched(widget, "changed", widget.get_active, widget.set_active, changed)


def toggle(widget: Gtk.ToggleButton, changed: Listener) -> Editor:
    return watched(widget, "toggled", widget.get_active, widget.set_active, changed)


def button(text: tuple[str, str], pressed: Callable[[], None]) -> Gtk.Button:
    """text is a label, with & before its key, and a tip."""
    widget = Gtk.Button(label=text[0].replace("&", "_"), use_underline=True, tooltip_text=text[1])
    widget.connect("clicked", lambda _: pressed())
    return widget


def menu_button(text: tuple[str, str], sections: Callable[[], list[list[Entry]]]) -> Gtk.Button:
    popup = Gtk.Menu()
    keys: list[Gdk.Event] = []  # A menu needs the event that opens it, and a key clicks a button only a moment later.

    def drop() -> None:
        for old in popup.get_children():
            old.destroy()
        for section in sections():
            if popup.get_children():
                popup.append(Gtk.SeparatorMenuItem())
            for label, act in section:
                item = Gtk.MenuItem(label=label, sensitive=act is not None)
                item.connect("activate", lambda _, act=act: act())
                popup.append(item)
        popup.show_all()
        cause = Gtk.get_current_event() or keys.pop()
        popup.popup_at_widget(made, Gdk.Gravity.SOUTH_WEST, Gdk.Gravity.NORTH_WEST, cause)
        popup.select_first(True)

    made = button((f"{text[0]} ▾", text[1]), drop)
    made.connect("activate", lambda _: keys.append(Gtk.get_current_event()))
    popup.attach_to_widget(made)
    return made


def slider(minimum: float, maximum: float, changed: Listener) -> Editor:
    """It moves in hundredths."""
    widget = Gtk.Scale.new_with_range(Gtk.Orientation.HORIZONTAL, minimum, maximum, 0.01)
    widget.set_draw_value(False)
    return watched(widget, "value-changed", lambda: round(widget.get_value(), 2), widget.set_value, changed)


def editor_for(param: Param, options: Sequence[tuple[str, str | None]], changed: Listener) -> Editor:
    words = wording(param)
    if param.kind in NUMBERS:
        spin = Gtk.SpinButton.new_with_range(param.minimum, param.maximum, step_of(param))
        spin.set_digits(0 if param.kind is Kind.INTEGER else 2)
        spin.set_width_chars(5)
        spin.set_numeric(False)
        spin.get_accessible().set_name(words.label)
        show = watched(spin, "value-changed", spin.get_value, spin.set_value, changed).show
        editor = Editor(box(spin, Gtk.Label(label=words.unit), wide=spin), show)
    elif param.kind is Kind.TEXT:
        entry = Gtk.Entry(placeholder_text="Default")
        entry.connect("focus-out-event", lambda *_: changed(entry.get_text()))
        editor = watched(
            entry, "activate", lambda: entry.get_text() or None, lambda v: entry.set_text(v or ""), changed
        )
    elif is_switch(param):
        check = toggle(Gtk.CheckButton(label=words.label), lambda on: changed("yes" if on else "no"))
        editor = Editor(check.widget, lambda value: check.show(value == "yes"))
    else:
        values = [value for _, value in options]
        choice = menu([label for label, _ in options], lambda index: changed(values[index]), narrow=True)
        editor = Editor(choice.widget, lambda value: choice.show(values.index(value)))
    editor.widget.set_tooltip_text(words.tip)
    return editor
