"""The quality tables, on any folder of photos. docs/quality.md has the method.

A case's pictures follow from the order in which it draws random numbers: a change to that changes its figures.
"""
