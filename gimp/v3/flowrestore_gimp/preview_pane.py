"""The window's left side: the preview, and the choice of what it shows."""

from ._dialog import words
from ._dialog.lens import ZOOMS, zoom_label
from ._dialog.session import Session
from .brush_bar import BrushBar
from .editors import menu
from .gtk import Gtk, box
from .viewport import Viewport


class PreviewPane:
    def __init__(self, session: Session) -> None:
        self._session, self.viewport = session, Viewport(session)
        views: list[Gtk.RadioButton] = []
        for name, (label, tip) in words.VIEWS.items():
            button = Gtk.RadioButton.new_with_mnemonic_from_widget(next(iter(views), None), label.replace("&", "_"))
            button.set_tooltip_text(tip)
            button.set_active(name == session.canvas.view)
            button.connect("toggled", lambda button, name=name: session.set_view(name) if button.get_active() else None)
            views.append(button)
        compare = Gtk.Button(label=words.COMPARE[0], tooltip_text=words.COMPARE[1])
        compare.connect("pressed", lambda _: session.compare(True))
        compare.connect("released", lambda _: session.compare(False))
        self._zoom = menu([zoom_label(zoom) for zoom in ZOOMS], lambda index: session.set_zoom(ZOOMS[index]))
        self._zoom.widget.set_tooltip_text(words.ZOOM_TIP)
        self._status = Gtk.Label(label=words.WORKING, xalign=1)
        bar = box(*views, self._status, compare, self._zoom.widget, wide=self._status)
        self._brush = BrushBar(session)
        self.widget = box(self.viewport, self._brush.widget, bar, down=True, wide=self.viewport)

    def sync(self) -> None:
        self._zoom.show(ZOOMS.index(self._session.canvas.lens.choice))
        self._status.set_opacity(int(self._session.busy))
        self._brush.sync()
        self.viewport.sync()
