"""Vertical flow through a column of cells, for a vector of columns at a time."""
