"""The toolkit-free half of the window in GIMP 3 and Krita. Each takes it in as _dialog, beside _binding.

An editor supplies a Subject, which holds its pixels; Results, which puts new ones in place; and widgets that show a
Session. Like _binding, this keeps to Python 3.8's standard library.
"""
