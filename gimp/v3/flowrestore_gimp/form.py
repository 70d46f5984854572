"""The widgets for a task's form."""

from functools import partial

from ._binding.models import is_model
from ._binding.table import Param
from ._dialog import words
from ._dialog.form import Row, is_switch
from ._dialog.session import Session
from .editors import Editor, editor_for, menu, slider, toggle
from .gtk import SPACING, Gtk, box, paragraph
from .model_menu import model_menu


def _editor(param: Param, session: Session) -> Editor:
    if is_model(param):
        return model_menu(param, session)
    return editor_for(param, session.form.options(param), partial(session.set, param))


class Line:
    def __init__(self, row: Row, session: Session) -> None:
        self.row, self._session = row, session
        self.label = Gtk.Label(label=f"{row.label}:", xalign=0, tooltip_text=row.tip)
        self._mode, self._estimate = menu(row.modes, partial(session.set_mode, row)), paragraph()
        self._mode.widget.set_tooltip_text(row.tip)
        self._editors = {param: _editor(param, session) for param in row.params}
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


class SliderLine:
    def __init__(self, param: Param, session: Session) -> None:
        self._param, self._form, text = param, session.form, words.wording(param)
        self._slider = slider(param.minimum, param.maximum, partial(session.set, param))
        self._number = Gtk.Label(width_chars=5, xalign=1)
        self.label = Gtk.Label(label=f"{text.label}:", xalign=0, mnemonic_widget=self._slider.widget)
        self.widget = box(self._slider.widget, self._number, wide=self._slider.widget)
        self.widget.set_hexpand(True)
        for widget in (self.label, self.widget):
            widget.set_tooltip_text(text.tip)

    def sync(self) -> None:
        self._slider.show(self._form.get(self._param))
        self._number.set_text(words.percent(self._form.get(self._param)))


class FormWidget(Gtk.Grid):  # type: ignore[misc]
    def __init__(self, session: Session) -> None:
        super().__init__(row_spacing=SPACING, column_spacing=SPACING)
        self.form, self._session = session.form, session
        self._lines, self._rows = [Line(row, session) for row in self.form.rows], 0
        self._sliders = [SliderLine(param, session) for param in self.form.sliders]
        self._draw = toggle(Gtk.ToggleButton(label=words.DRAW[0], tooltip_text=words.DRAW[1]), session.set_drawing)
        self._rings = toggle(Gtk.CheckButton(label=words.RINGS[0], tooltip_text=words.RINGS[1]), session.ring_marks)
        self._rings.show(session.canvas.rings_marks)
        check = Gtk.CheckButton(label="Ad_vanced", use_underline=True, tooltip_text=words.ADVANCED_TIP)
        toggle(check, session.set_advanced).show(session.settings.advanced)

        for each in self._sliders:
            self._add(each.label, each.widget)
        if session.can_draw:
            self._add(self._draw.widget)
        self._add_lines(advanced=False)
        self._add(self._rings.widget)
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
        self._rings.widget.set_visible(self._session.finds_marks)
        for each in self._sliders:
            each.sync()
        for line in self._lines:
            line.sync()
