"""A rigid indenter of any shape, on a grid of uniformly pressed cells."""
