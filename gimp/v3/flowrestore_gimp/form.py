"""The widgets for a task's form."""

from functools import partial

from ._dialog import words
from ._dialog.form import Row, is_switch
from ._dialog.session import Session
from .editors import editor_for, menu, toggle
from .gtk import SPACING, Gtk, box, paragraph


class Line:
    def __init__(self, row: Row, session: Session) -> None:
        self.row, self._session = row, session
        self.label = Gtk.Label(label=f"{row.label}:", xalign=0, tooltip_text=row.tip)
        self._mode, self._estimate = menu(row.modes, partial(session.set_mode, row)), paragraph()
        self._mode.widget.set_tooltip_text(row.tip)
        self._editors = {p: editor_for(p, session.form.options(p), partial(session.set, p)) for p in row.params}
        self.widget = box(self._mode.widget)
        self.widget.set_hexpand(True)
        for widget in (self._estimate, *(editor.widget for editor in self._editors.values())):
            self.widget.pack_start(widget, True, True, 0)

    def sync(self) -> None:
        form, row, shown = self._session.form, self.row, self._session.shows(self.row)
        for widget in (self.widget, self.label):
            widget.set_visible(shown)
        self._mode.widget.set_visible(bool(row.modes))
        if row.modes:
            self._mode.show(row.mode)
        if self._estimate.get_text() != form.estimate(row):
            self._estimate.set_text(form.estimate(row))
        self._estimate.set_visible(row.chosen is None)
        for param, editor in self._editors.items():
            editor.widget.set_visible(param == row.chosen)
            editor.show(form.get(param))


class FormWidget(Gtk.Grid):  # type: ignore[misc]
    def __init__(self, session: Session) -> None:
        super().__init__(row_spacing=SPACING, column_spacing=SPACING)
        self.form, self._session = session.form, session
        self._lines, self._rows = [Line(row, session) for row in self.form.rows], 0
        self._draw = toggle(Gtk.ToggleButton(label=words.DRAW[0], tooltip_text=words.DRAW[1]), session.set_drawing)
        rings = toggle(Gtk.CheckButton(label=words.RINGS[0], tooltip_text=words.RINGS[1]), session.ring_marks)
        rings.show(session.canvas.rings_marks)
        check = Gtk.CheckButton(label="Ad_vanced", use_underline=True, tooltip_text=words.ADVANCED_TIP)
        toggle(check, session.set_advanced).show(session.settings.advanced)

        if session.can_draw:
            self._add(self._draw.widget)
        self._add_lines(advanced=False)
        if session.finds_marks:
            self._add(rings.widget)
        self._add(check)
        self._add_lines(advanced=True)
        self.show_all()

    def _add(self, *widgets: Gtk.Widget) -> None:
        for column, widget in enumerate(widgets):
            self.attach(widget, column, self._rows, 2 // len(widgets), 1)
        self._rows += 1

    def _add_lines(self, advanced: bool) -> None:
        for line in self._lines:
            if line.row.advanced == advanced:
                self._add(*[line.label, line.widget][is_switch(line.row.params[0]) :])

    def sync(self) -> None:
        self._draw.show(self._session.drawing)
        for line in self._lines:
            line.sync()
