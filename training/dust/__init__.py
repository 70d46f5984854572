"""The dust finder: a small network that says how likely each pixel is to be a speck, a hair, a scratch or a crack."""
