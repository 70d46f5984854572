"""Runs the tests inside Krita."""

import importlib
import sys
from pathlib import Path

TESTS = Path(__file__).resolve().parent
sys.path.insert(0, str(TESTS.parents[1] / "build/krita-tests/site"))
sys.modules["numpy"] = None  # a distribution's Krita could import the system's, but Krita's own builds have none
files = [str(TESTS / f"test_{name}.py") for name in ("dialog", "steps", "models", "layers", "settings")]
options = ["-q", "--tb=short", "--capture=sys", "-p", "no:faulthandler", "-p", "no:cacheprovider"]
sys.exit(importlib.import_module("pytest").main([*options, *files, *sys.argv[1:]]))
