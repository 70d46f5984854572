"""Train flow maps in PyTorch and export them to ONNX. See docs/training.md."""
