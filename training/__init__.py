"""Train flow maps in PyTorch and export them to ONNX. See docs/training.md."""

import os

# NumPy only damages small patches here. With a pool of threads in each worker process, they would fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
