"""The benchmarks of docs/speed.md. Run them with `make bench`, on an idle machine."""

import os

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
