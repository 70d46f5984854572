"""The window: widgets for a session."""

from ._dialog import words
from ._dialog.chain import Chain
from ._dialog.presets import Presets
from ._dialog.session import TICK_MILLISECONDS, Session
from ._dialog.settings import Settings
from .editors import slider
from .form import FormWidget
from .gtk import Gdk, GimpUi, Gtk, box, paragraph
from .libgimp import GLib
from .preview_pane import PreviewPane
from .results import GimpResults
from .steps_panel import StepsPanel
from .viewport import load

SIZE, PANEL_WIDTH, MARGIN = (1120, 640), 390, 12
RESET = 1  # a response


def show(results: GimpResults, settings: Settings, presets: Presets, given: Chain | None) -> bool:
    """Says whether a result is in place, or the window was cancelled."""
    GimpUi.init("flowrestore")
    results.subject.watch()
    window = Window(Session(results, settings, presets, load, given))
    try:
        return window.run()
    finally:
        window.close()


class Window:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._response: int | None = None
        self.dialog = GimpUi.Dialog(role="flowrestore", default_width=SIZE[0], default_height=SIZE[1])
        self.dialog.add_buttons("_Reset", RESET, "_Cancel", Gtk.ResponseType.CANCEL, "_OK", Gtk.ResponseType.OK)
        self.dialog.get_widget_for_response(RESET).set_tooltip_text(words.RESET_TIP)
        self.dialog.set_default_response(Gtk.ResponseType.OK)
        GimpUi.window_set_transient(self.dialog)
        self.dialog.connect("response", lambda _, response: setattr(self, "_response", response))
        self.dialog.connect("delete-event", lambda *_: self.dialog.response(Gtk.ResponseType.CANCEL) or True)
        self.dialog.connect("key-press-event", self._key, True)
        self.dialog.connect("key-release-event", self._key, False)
        self.dialog.connect("focus-out-event", lambda *_: session.compare(False))

        self._pane, self._form = PreviewPane(session), FormWidget(session)
        self._form_slot = Gtk.ScrolledWindow(hscrollbar_policy=Gtk.PolicyType.NEVER, overlay_scrolling=False)
        self._form_slot.add(self._form)
        self._form_slot.get_child().set_shadow_type(Gtk.ShadowType.NONE)
        self._help, self._report, self._message = paragraph(), paragraph(), paragraph()
        self._alarm, self._offer = paragraph(bold=True), Gtk.Button(use_underline=True, no_show_all=True)
        self._offer.connect("clicked", lambda _: session.accept_offer())
        self._progress = Gtk.ProgressBar(show_text=True, no_show_all=True)
        self._slider, self._steps = slider(0, 1, session.set_t), StepsPanel(session)
        self._detail = Gtk.Label(use_underline=True, mnemonic_widget=self._slider.widget)
        self._warnings = paragraph(bold=True)
        parts = self._steps.widget, self._help, self._slider_rows(), self._form_slot
        lines = self._report, self._warnings, self._alarm, self._offer, self._message
        self._controls = box(*parts, *lines, down=True, wide=self._form_slot, spacing=10)
        panel = box(self._controls, self._progress, down=True, wide=self._controls)
        panel.set_size_request(PANEL_WIDTH, -1)
        panel.set_hexpand(False)
        body = box(self._pane.widget, panel, wide=self._pane.widget, spacing=MARGIN)
        body.set_border_width(MARGIN)
        self.dialog.get_content_area().pack_start(body, True, True, 0)
        body.show_all()
        self._sync()
        self._slider.widget.grab_focus()
        self.dialog.show()
        self._timer = GLib.timeout_add(TICK_MILLISECONDS, lambda: GLib.SOURCE_CONTINUE)

    def _slider_rows(self) -> Gtk.Box:
        ends = box(Gtk.Label(label="Faithful"), self._detail, Gtk.Label(label="Detailed"), wide=self._detail)
        rows = box(self._slider.widget, ends, down=True, spacing=0)
        rows.set_tooltip_text(words.SLIDER_TIP)
        return rows

    def run(self) -> bool:
        """Signal handlers only take notes, and this acts on them, so that slow work is never entered twice."""
        while True:
            Gtk.main_iteration()
            _handle_events()
            response, self._response = self._response, None
            if response == RESET:
                self._session.steps.reset()
            elif response == Gtk.ResponseType.OK:
                if self._apply():
                    return True
            elif response is not None:
                return False
            self.tick()

    def tick(self) -> None:
        if self._session.tick():
            self._sync()

    def close(self) -> None:
        GLib.source_remove(self._timer)
        self.dialog.hide()
        self.dialog.get_display().flush()
        self._session.close()
        self.dialog.destroy()

    def _key(self, _: Gtk.Widget, event: Gdk.EventKey, pressed: bool) -> bool:
        focus = self.dialog.get_focus()
        typing = isinstance(focus, Gtk.Entry) and not isinstance(focus, Gtk.SpinButton)
        plain = not event.state & (Gdk.ModifierType.MOD1_MASK | Gdk.ModifierType.CONTROL_MASK)
        if event.keyval not in (Gdk.KEY_b, Gdk.KEY_B) or (pressed and (typing or not plain)):
            return False
        self._session.compare(pressed)
        return pressed

    def _sync(self) -> None:
        session, offer = self._session, self._session.offer
        if self._form.form is not session.form:
            holder = self._form.get_parent()
            self._form.destroy()
            self._form = FormWidget(session)
            holder.add(self._form)
        self._form.sync()
        self._steps.sync()
        self._pane.sync()
        self._slider.show(session.steps.t)
        self._detail.set_text_with_mnemonic(f"Detai_l {words.percent(session.steps.t)}")
        self.dialog.set_title(f"Flow Restore: {session.subject.name}")
        alarms = session.failure, offer.text if offer else "", session.message if session.refused else ""
        for label, text in (
            (self._help, session.form.task.help),
            (self._report, session.report),
            (self._warnings, session.warnings),
            (self._alarm, "\n".join(filter(None, dict.fromkeys(alarms)))),
            (self._message, "" if session.refused else session.message),
        ):
            if label.get_text() != text:
                label.set_text(text)
            label.set_visible(bool(text))
        self._offer.set_label(offer.button if offer else "")
        self._offer.set_visible(offer is not None)
        self.dialog.set_response_sensitive(Gtk.ResponseType.OK, not session.refused)

    def _apply(self) -> bool:
        # Losing the focus makes a number that was being typed count.
        self.dialog.get_widget_for_response(Gtk.ResponseType.CANCEL).grab_focus()
        self._set_running(True)
        done = self._session.run(self._proceed)
        self._set_running(False)
        self._response = None
        return done

    def _set_running(self, running: bool) -> None:
        for response in (RESET, Gtk.ResponseType.OK):
            self.dialog.set_response_sensitive(response, not running)
        for widget in (self._controls, self._pane.widget):
            widget.set_sensitive(not running)
        self._progress.set_visible(running)

    def _proceed(self, done: float, text: str) -> bool:
        """Cancel, Esc and the close button stop the run, and leave the window open."""
        self._progress.set_fraction(done)
        self._progress.set_text(text)
        _handle_events()
        return self._response is None


def _handle_events() -> None:
    while Gtk.events_pending():
        Gtk.main_iteration()
