"""Tries flowrestore on the GPUs of a machine that has only Python and NumPy. See docs/devices.md."""
