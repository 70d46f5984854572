"""The C API through ctypes, for the Python package and the Krita plug-in alike.

Krita has no NumPy, and Krita 5.0 and 5.1 bundle Python 3.8. So this folder uses only that version's
standard library, and imports nothing from outside itself.
"""
