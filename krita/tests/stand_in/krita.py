"""As much of Krita 6 as the dialog's tests need, on PyQt6: 8-bit sRGB paint layers, and no selection."""

import uuid

from PyQt6.QtCore import QByteArray, QObject, QRect
from PyQt6.QtGui import QAction, QImage
from PyQt6.QtWidgets import QApplication, QMainWindow

APPLICATION = QApplication([])
Extension = QObject


def constant(value):
    return lambda *_: value


class Srgb:
    colorModel, colorDepth, colorProfile = constant("RGBA"), constant("U8"), constant("sRGB-elle-V2-srgbtrc.icc")


class Node(Srgb):
    type = constant("paintlayer")
    opacity, blendingMode = constant(255), constant("normal")
    channels, inheritAlpha = constant([]), constant(False)
    setOpacity = setLocked = constant(None)

    def __init__(self, name):
        self._name, self._id, self._parent, self._children, self._pixels = name, uuid.uuid4(), None, [], {}

    def name(self):
        return self._name

    def setName(self, name):
        self._name = name

    def uniqueId(self):
        return self._id

    def parentNode(self):
        return self._parent

    def childNodes(self):
        return list(self._children)

    def addChildNode(self, child, above):
        child._parent = self
        self._children.insert(self._children.index(above) + 1 if above else len(self._children), child)

    def bounds(self):
        columns, rows = zip(*(place for place, pixel in self._pixels.items() if pixel[3]))
        return QRect(min(columns), min(rows), max(columns) + 1 - min(columns), max(rows) + 1 - min(rows))

    def pixelData(self, x, y, width, height):
        places = ((x + i, y + j) for j in range(height) for i in range(width))
        return QByteArray(b"".join(self._pixels.get(place, bytes(4)) for place in places))

    def setPixelData(self, data, x, y, width, height):
        self._pixels.update({(x + i % width, y + i // width): data[4 * i : 4 * i + 4] for i in range(width * height)})


class Document(Srgb):
    selection = waitForDone = refreshProjection = constant(None)

    def __init__(self, width, height, resolution):
        self._root, self._active, self._modified = Node("root"), None, False
        self._root.addChildNode(Node("Background"), None)
        self.rootNode, self.topLevelNodes, self.xRes = constant(self._root), self._root.childNodes, constant(resolution)
        self.resizeImage(0, 0, width, height)

    def resizeImage(self, _x, _y, width, height):
        self.width, self.height = constant(width), constant(height)

    def createNode(self, name, _type):
        return Node(name)

    def nodeByName(self, name):
        return next(node for node in self.topLevelNodes() if node.name() == name)

    def activeNode(self):
        return self._active

    def setActiveNode(self, node):
        self._active = node

    def modified(self):
        return self._modified

    def setModified(self, modified):
        self._modified = modified

    def projection(self, x, y, width, height):
        data = self.topLevelNodes()[0].pixelData(x, y, width, height).data()
        return QImage(data, width, height, QImage.Format.Format_ARGB32).copy()

    def close(self):
        KRITA._documents.remove(self)


class Window:
    def __init__(self):
        self.qwindow, self.shown, self.actions = constant(QMainWindow()), None, {}

    def createAction(self, name, text, _menu):
        return self.actions.setdefault(name, QAction(text))

    def addView(self, document):
        self.shown = document


class Krita(QObject):
    version = constant("6.0.0")

    def __init__(self):
        super().__init__()
        self._window, self._documents, self._settings, self._extensions = Window(), [], {}, []
        self.activeWindow, self.action, self.documents = (
            constant(self._window),
            self._window.actions.get,
            self._documents.copy,
        )

    @staticmethod
    def instance():
        return KRITA

    def addExtension(self, extension):
        self._extensions.append(extension)
        extension.setup()
        extension.createActions(self._window)

    def activeDocument(self):
        return self._window.shown

    def createDocument(self, width, height, _name, _model, _depth, _profile, resolution):
        self._documents.append(Document(width, height, resolution))
        return self._documents[-1]

    def readSetting(self, group, name, default):
        return self._settings.get((group, name), default)

    def writeSetting(self, group, name, value):
        self._settings[group, name] = value


KRITA = Krita()
