"""Paints the session's canvas into a pixbuf, and passes the mouse and the arrow keys on."""

from ._dialog.drawing import CHECK_GREYS, CHECK_SIZE, Box, Checks, Picture, Tag
from ._dialog.geometry import overlap
from ._dialog.session import Session
from .gtk import Gdk, GdkPixbuf, Gtk
from .libgimp import GLib

ARROWS = {Gdk.KEY_Left: (-1, 0), Gdk.KEY_Right: (1, 0), Gdk.KEY_Up: (0, -1), Gdk.KEY_Down: (0, 1)}
CURSORS = {"pan": "grab", "split": "col-resize", "streak": "crosshair", "paint": "crosshair", "navigate": "pointer"}
RGB, NEAREST, SURROUND = GdkPixbuf.Colorspace.RGB, GdkPixbuf.InterpType.NEAREST, 0x3A3A3AFF
TAG_STYLE = b"label { background-color: rgba(0, 0, 0, 0.6); color: white; padding: 2px 6px; }"


def load(rgba: bytes, size: tuple[int, int], shown: tuple[int, int], smooth: bool) -> GdkPixbuf.Pixbuf:
    image = GdkPixbuf.Pixbuf.new_from_bytes(GLib.Bytes.new(rgba), RGB, True, 8, *size, 4 * size[0])
    return image if size == shown else image.scale_simple(*shown, GdkPixbuf.InterpType.BILINEAR if smooth else NEAREST)


class Viewport(Gtk.Layout):  # type: ignore[misc]
    def __init__(self, session: Session) -> None:
        super().__init__(can_focus=True, width_request=320, height_request=240)
        self._session, self._image, self._turned = session, Gtk.Image(), 0.0
        self._tags: dict[str, Gtk.Label] = {}
        self.put(self._image, 0, 0)
        self.get_accessible().set_name("Preview")
        mask = Gdk.EventMask
        self.add_events(mask.BUTTON_PRESS_MASK | mask.BUTTON_RELEASE_MASK | mask.POINTER_MOTION_MASK)
        self.add_events(mask.SCROLL_MASK | mask.SMOOTH_SCROLL_MASK)
        self.connect("size-allocate", lambda _, room: session.resize(room.width, room.height))
        self.connect("button-press-event", self._pressed)
        self.connect("button-release-event", self._released)
        self.connect("motion-notify-event", self._moved)
        self.connect("scroll-event", self._scrolled)
        self.connect("key-press-event", self._typed)

    def sync(self) -> None:
        screen = self._session.canvas.lens.screen
        frame = GdkPixbuf.Pixbuf.new(RGB, True, 8, screen.width, screen.height)
        frame.fill(SURROUND)
        items = self._session.canvas.items()
        for item in items:
            if isinstance(item, Picture) and (clip := overlap(item.clip, screen)):
                x, y = item.place[:2]
                if item.opaque:
                    item.image.copy_area(clip.x - x, clip.y - y, clip.width, clip.height, frame, clip.x, clip.y)
                else:
                    item.image.composite(frame, *clip, x, y, 1, 1, NEAREST, 255)
            elif isinstance(item, Checks) and (clip := overlap(item.place, screen)):
                clear = load(bytes(4), (1, 1), (1, 1), False)
                checks = clear.composite_color_simple(clip.width, clip.height, NEAREST, 0, CHECK_SIZE, *CHECK_GREYS)
                checks.copy_area(0, 0, clip.width, clip.height, frame, clip.x, clip.y)
            elif isinstance(item, Box) and (clip := overlap(item.place, screen)):
                frame.new_subpixbuf(*clip).fill(item.rgb << 8 | 0xFF)
        self._image.set_from_pixbuf(frame)
        self._place_tags([item for item in items if isinstance(item, Tag)])

    def _place_tags(self, tags: list[Tag]) -> None:
        for text, label in self._tags.items():
            label.set_visible(any(tag.text == text for tag in tags))
        for tag in tags:
            if tag.text not in self._tags:
                label, style = Gtk.Label(label=tag.text, visible=True), Gtk.CssProvider()
                style.load_from_data(TAG_STYLE)
                label.get_style_context().add_provider(style, Gtk.STYLE_PROVIDER_PRIORITY_USER + 2)
                self._tags[tag.text] = label
                self.put(label, 0, 0)
            label = self._tags[tag.text]
            self.move(label, tag.x - label.get_preferred_width()[1] * tag.leftwards, tag.y)

    def _pressed(self, _: Gtk.Widget, event: Gdk.EventButton) -> bool:
        self.grab_focus()
        if event.button == Gdk.BUTTON_SECONDARY:
            self._session.compare(True)
        else:
            self._session.pointer.press(event.x, event.y, _shifted(event))
        return True

    def _released(self, _: Gtk.Widget, event: Gdk.EventButton) -> bool:
        if event.button == Gdk.BUTTON_SECONDARY:
            self._session.compare(False)
        else:
            self._session.pointer.move(event.x, event.y)
            self._session.pointer.release()
        return True

    def _moved(self, _: Gtk.Widget, event: Gdk.EventMotion) -> bool:
        if event.state & (Gdk.ModifierType.BUTTON1_MASK | Gdk.ModifierType.BUTTON2_MASK):
            self._session.pointer.move(event.x, event.y)
        else:
            tool = self._session.pointer.tool_at(event.x, event.y, _shifted(event))
            self.get_window().set_cursor(Gdk.Cursor.new_from_name(self.get_display(), CURSORS[tool]))
        return True

    def _scrolled(self, _: Gtk.Widget, event: Gdk.EventScroll) -> bool:
        """A touchpad sends fractions of a notch."""
        notches = {Gdk.ScrollDirection.UP: -1, Gdk.ScrollDirection.DOWN: 1, Gdk.ScrollDirection.SMOOTH: event.delta_y}
        self._turned += notches.get(event.direction, 0)
        if abs(self._turned) >= 1:
            self._session.pointer.wheel(self._turned < 0, event.x, event.y)
            self._turned = 0
        return True

    def _typed(self, _: Gtk.Widget, event: Gdk.EventKey) -> bool:
        if event.keyval in ARROWS:
            self._session.pointer.nudge(*ARROWS[event.keyval])
        return event.keyval in ARROWS


def _shifted(event: Gdk.Event) -> bool:
    return bool(event.state & Gdk.ModifierType.SHIFT_MASK)
