"""The colour guesser: a small head on a pretrained backbone, which says what colour things probably are."""
