"""Flow Restore for Krita 5 and 6. Like _binding, it keeps to Python 3.8's standard library."""

from krita import Krita

from .extension import FlowRestore

Krita.instance().addExtension(FlowRestore(Krita.instance()))
