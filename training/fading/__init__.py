"""The network that says whether a picture has faded, and gives the curves that undo it."""
