"""Broadcasts arguments, runs kernels over tiles, and labels the result."""
