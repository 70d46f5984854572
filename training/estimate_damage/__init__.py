"""The damage estimator, which measures what is wrong with a photo."""
