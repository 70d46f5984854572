"""Finding faces, and training the flow map that restores them."""
