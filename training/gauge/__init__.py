"""The gauge, which measures what is wrong with a photo."""
