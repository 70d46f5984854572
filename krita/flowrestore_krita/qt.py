"""The PyQt that this Krita was built with. Both may be installed, and Krita 6 refuses PyQt5.

Write enums in full, as in Qt.Orientation.Horizontal: that is the one form that both accept.
"""

from typing import TYPE_CHECKING

from krita import Krita

if TYPE_CHECKING or int(Krita.instance().version().split(".")[0]) >= 6:
    from PyQt6 import QtCore, QtGui, QtWidgets
else:
    from PyQt5 import QtCore, QtGui, QtWidgets

Qt = QtCore.Qt

__all__ = ["Qt", "QtCore", "QtGui", "QtWidgets"]
