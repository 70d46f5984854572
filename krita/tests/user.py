"""What a user does: makes documents, opens the dialog from the menu, and works its controls."""

import time

from krita import Krita
from samples import Picture, painted

from flowrestore_krita._dialog.drawing import Checks
from flowrestore_krita.qt import Qt, QtCore, QtGui, QtWidgets

PATIENCE = 120  # seconds
PROFILES = {"RGBA": "sRGB-elle-V2-srgbtrc.icc", "GRAYA": "Gray-D50-elle-V2-srgbtrc.icc"}
LINEAR_PROFILES = {"RGBA": "sRGB-elle-V2-g10.icc", "GRAYA": "Gray-D50-elle-V2-g10.icc"}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    QtWidgets.QApplication.processEvents()
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
        QtWidgets.QApplication.processEvents()


def open_document(picture, profile=None, at=(0, 0)):
    """Shows a document of the picture's size, with the picture on the active layer, Photo."""
    space = picture.model, picture.depth, profile or PROFILES[picture.model]
    document = Krita.instance().createDocument(picture.width, picture.height, "Test", *space, 100.0)
    Krita.instance().activeWindow().addView(document)
    activate(document, add_layer(document, "Photo", picture, at))
    return document


def add_layer(document, name, picture, at=(0, 0), profile=None, parent=None):
    """With a profile, the layer has the picture's colour space and not the document's."""
    layer = document.createNode(name, "paintlayer")
    (parent or document.rootNode()).addChildNode(layer, None)
    if profile:
        layer.setColorSpace(picture.model, picture.depth, profile)
    layer.setPixelData(picture.to_krita(), *at, picture.width, picture.height)
    document.refreshProjection()
    return layer


def activate(document, node):
    """Krita's own choice of layer arrives through its event queue, and may overrule the first try."""

    def is_active():
        active = document.activeNode()
        if active is not None and active.uniqueId() == node.uniqueId():
            return True
        document.setActiveNode(node)
        return False

    wait_until(is_active)


def layer_names(document):
    """From the bottom, without the layer that a new document starts with, or the selection."""
    return [node.name() for node in document.topLevelNodes()[1:] if node.type() != "selectionmask"]


def pixels_of(layer):
    x, y, width, height = layer.bounds().getRect()
    return Picture.from_krita(layer.pixelData(x, y, width, height).data(), width, height, layer.colorDepth())


def use_menu(act):
    """Chooses Flow Restore, and returns what act(window) makes of the dialog or message that opens."""
    outcome = {}

    def meanwhile():
        window = QtWidgets.QApplication.activeModalWidget()
        if window is None:
            return
        timer.stop()
        try:
            outcome["value"] = act(window)
        except BaseException as error:
            outcome["error"] = error
        if window.isVisible():
            window.reject()

    timer = QtCore.QTimer()
    timer.timeout.connect(meanwhile)
    timer.start(10)
    action = Krita.instance().action("flowrestore")
    wait_until(action.isEnabled)
    action.trigger()
    timer.stop()
    if "error" in outcome:
        raise outcome["error"]
    return outcome["value"]


def control(dialog, name):
    return dialog.findChild(QtWidgets.QWidget, name)


def choose(dialog, **values):
    """Sets controls by name, in order."""
    for name, value in values.items():
        dialog.tick()
        wait_until(lambda: True)
        widget = control(dialog, name.replace("_", "-"))
        assert widget.isVisible(), f"{name} is not on show"
        if isinstance(widget, QtWidgets.QComboBox):
            widget.setCurrentText(value)
            assert widget.currentText() == value
        elif isinstance(widget, QtWidgets.QAbstractButton):
            widget.click()
        else:
            widget.setValue(value)
    dialog.tick()


def entries(dialog, name):
    """The actions in a button's menu, by their labels."""
    choose(dialog)
    menu = control(dialog, name).menu()
    menu.aboutToShow.emit()
    return {action.text().replace("&&", "&"): action for action in menu.actions() if not action.isSeparator()}


def pick(dialog, name, label):
    entries(dialog, name)[label].trigger()
    choose(dialog)


def drag(dialog, start, end, button=Qt.MouseButton.LeftButton, release=True):
    kinds = QtCore.QEvent.Type
    steps = (kinds.MouseButtonPress, start), (kinds.MouseMove, end), (kinds.MouseButtonRelease, end)
    for kind, point in steps[: 2 + release]:
        place = QtCore.QPointF(*point)
        event = QtGui.QMouseEvent(kind, place, place, button, button, Qt.KeyboardModifier.NoModifier)
        QtWidgets.QApplication.sendEvent(dialog.pane.viewport, event)


def key(widget, name, kind=QtCore.QEvent.Type.KeyPress):
    QtWidgets.QApplication.sendEvent(widget, QtGui.QKeyEvent(kind, name, Qt.KeyboardModifier.NoModifier))


def press_ok(dialog):
    dialog.ok.click()
    assert not dialog.isVisible(), dialog.message.text()


def restore(**values):
    """Opens the dialog, sets controls and presses OK."""
    use_menu(lambda dialog: (choose(dialog, **values), press_ok(dialog)))


def _picture(image, rect):
    return painted(rect.width, rect.height, lambda x, y: image.pixelColor(rect.x + x, rect.y + y).getRgb())


def preview_of(dialog):
    """The photo as it is shown, with its transparency and with nothing drawn over it."""
    wait_until(lambda: dialog.session.settled)
    canvas = dialog.session.canvas
    image = QtGui.QImage(*canvas.lens.screen[2:], QtGui.QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    painter = QtGui.QPainter(image)
    for item in canvas.photo():
        if not isinstance(item, Checks):
            painter.setClipRect(*item.clip)
            painter.drawImage(item.place.x, item.place.y, item.image)
    painter.end()
    return _picture(image, canvas.shown)


def screen_of(dialog, rect=None):
    """What the viewport really paints."""
    wait_until(lambda: dialog.session.settled)
    return _picture(dialog.pane.viewport.grab().toImage(), rect or dialog.session.canvas.shown)
