"""The C API through ctypes, for the Python package and the GIMP 3 and Krita plug-ins alike.

The editors have no NumPy, and Krita 5.0 and 5.1 bundle Python 3.8. So this folder uses only that version's
standard library, and imports nothing from outside itself.
"""
