"""The shim for GIMP 3: its procedures, pixels and widgets. GIMP's own Python has no NumPy, and may lack Cairo."""
