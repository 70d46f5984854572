"""The paper's experiments and baselines, on any flow map. docs/paper.md has the method."""
