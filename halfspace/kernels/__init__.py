"""The vector language that formulas are written in, its compiler and cache, and the loop over tiles."""
